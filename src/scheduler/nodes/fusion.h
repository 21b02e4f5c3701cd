/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The monochrome half of a dual camera, from its raw to the colour frame's development. */
#pragma once

#include "merge/dual.h"
#include "scheduler/nodes/outputs.h"

/* Zeroed, it does nothing, which suits a camera with one sensor. */
struct fusion {
	const struct topology *topology;
	struct p1 *p1;
	struct dual *dual;
	/* From the last run of `p1`. */
	const struct raw_frame *corrected;
};

/* Returns 0 or -ENOMEM. Needs fusion_close() after either. */
int fusion_open(struct fusion *fusion, const struct topology *topology, struct pool *pool);
void fusion_close(struct fusion *fusion);

/* `mono` is the frame of `corrected`. */
void fusion_apply(const struct fusion *fusion, const struct frame *mono,
		  struct development *development);
