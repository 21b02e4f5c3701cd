/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The dual camera: a monochrome frame takes noise out of a colour frame of the same
 * moment and viewpoint.
 *
 * Their exposures need not be known. No pixel moves by much more than its noise, so
 * where the monochrome frame is blurrier or shows something else, the colour frame
 * stands. Nothing is allocated after dual_create().
 */
#pragma once

#include <simcam/geometry.h>

#include "base/pool.h"
#include "merge/merge.h"

/*
 * What the whole colour frame shows, in pixels of the monochrome corrected raw, from
 * its top left corner. It may reach outside. Do not round it: half a pixel matters.
 */
struct dual_view {
	double x;
	double y;
	double width;
	double height;
};

struct dual;

/* For frames up to these sizes, using kernels of the `cpu` flags. NULL when out of memory. */
struct dual *dual_create(struct simcam_size max_colour, struct simcam_size max_mono,
			 struct pool *pool, unsigned int cpu);
void dual_destroy(struct dual *dual);

/*
 * Fuse two frames that are mirrored alike. Everything may change from one run to the
 * next. If they cannot be fused, because a frame is too large, `mono` has colours or
 * the view is empty, the result is `colour` itself.
 */
struct merge_result dual_run(struct dual *dual, const struct merge_frame *colour,
			     const struct merge_frame *mono, const struct dual_view *view);
