/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The still node's work on pixels: P1, merging and P2 still, one frame at a time. */
#pragma once

#include "scheduler/nodes/fusion.h"
#include "scheduler/nodes/still.h"

struct darkroom;

/* Its worker threads have the priority of the caller. NULL with `error` set on failure. */
struct darkroom *darkroom_create(const struct topology *topology, int threads, struct error *error);
void darkroom_destroy(struct darkroom *darkroom);

/* Take in a shot's frame, which is not needed afterwards. `reference` lasts until the finish. */
int darkroom_add(struct darkroom *darkroom, const struct still_shot *shot,
		 const struct frame *reference, struct error *error);

/* Make the picture of what was added, in the request's buffers. */
int darkroom_finish(struct darkroom *darkroom, const struct still_shot *shot, struct error *error);
