/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* One plane of a drawn layer, and the blurring of it. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#include "base/pool.h"
#include "sensor/kernels.h"

/* Kernels may read and write this many pixels before and after each row. */
#define PLANE_MARGIN 64

struct plane {
	int16_t *pixels;
	ptrdiff_t stride;
	int width;
	int height;
};

/* Zeroed. Returns 0 or -ENOMEM. plane_free() also accepts a zeroed or freed plane. */
int plane_alloc(struct plane *plane, int width, int height);
void plane_free(struct plane *plane);

/* Rows beyond the edge repeat the nearest one. */
static inline int16_t *plane_row(const struct plane *plane, int y)
{
	return plane->pixels + plane->stride * (y < 0		    ? 0
						: y < plane->height ? y
								    : plane->height - 1);
}

struct blur;

/* NULL when out of memory. */
struct blur *blur_create(const struct sensor_kernels *kernels, struct pool *pool);
void blur_destroy(struct blur *blur);

/* Make room to blur planes of this size. Returns 0 or -ENOMEM. */
int blur_reserve(struct blur *blur, int width, int height);

/*
 * Blur with a bell-shaped kernel of exactly `variance` square pixels along each
 * axis. A wide kernel runs on a reduced copy, so the cost does not grow with it.
 */
void blur_plane(struct blur *blur, const struct plane *out, const struct plane *in,
		double variance);

#define BLUR_RADIUS 6

/* One pass over a plane: down the columns into a row of scratch, then along that row. */
struct blur_pass {
	enum {
		BLUR_FILTER,
		BLUR_HALVE,
		BLUR_ENLARGE
	} kind;
	struct plane in;
	int16_t weights[2 * BLUR_RADIUS + 1];
	int taps;
};

/*
 * The same blur in two parts, for want of room for its result. The last pass reads `in`, or
 * `half`, which is half as wide and high, rounded up. blur_row() gives one row of the result.
 */
struct blur_pass blur_all_but_last(struct blur *blur, const struct plane *half,
				   const struct plane *in, double variance);
void blur_row(const struct blur *blur, const struct blur_pass *pass, int16_t *out, int y,
	      int thread);
