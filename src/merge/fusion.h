/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The inside of the dual camera's fusion.
 *
 * Around each corner of the blocks, each colour is fitted as a straight line of the
 * monochrome frame. What the line leaves unexplained is removed as far as it is noise.
 */
#pragma once

#include "merge/dual.h"
#include "merge/noise-map.h"

/* Samples before and after each row of `plain`. */
#define PLAIN_MARGIN 4
/* The fixed point of the resampling weights. */
#define WEIGHT_BITS 14
#define FUSION_SCRATCH_ROWS 16

/* Sums over a block of one place, of the colour and monochrome pixels. */
enum moment {
	MOMENT_C,
	MOMENT_M,
	MOMENT_CC,
	MOMENT_CM,
	MOMENT_MM,
	MOMENT_COUNT,
};

/* A pixel loses TERM_C * c - TERM_M * m - TERM_OFFSET, up to TERM_LIMIT either way. */
enum term {
	TERM_C,
	TERM_M,
	TERM_OFFSET,
	TERM_LIMIT,
	TERM_COUNT,
};

/* Colour pixel n has its centre at start + n * step, where sample n of `plain` is at n. */
struct mapping {
	double start;
	double step;
};

struct dual {
	struct pool *pool;
	unsigned int cpu;
	struct simcam_size max_colour;
	struct simcam_size max_mono;
	ptrdiff_t scratch_pitch;
	float *scratch;

	const struct raw_frame *colour;
	const struct raw_frame *mono;
	struct noise_map colour_map;
	struct noise_map mono_map;
	struct simcam_size cells;
	struct simcam_size blocks;

	/* The monochrome frame in the order of its columns, as means of `binning` squared. */
	int16_t *plain;
	struct simcam_size plain_size;
	int binning;
	struct mapping across;
	struct mapping down;
	/* For the even columns, then the odd ones: the first of four samples, and their weights. */
	int32_t *firsts;
	int16_t *weights;

	/* The monochrome frame on the colour frame's pixels, and in the end the result. */
	struct raw_frame output;
	float *moments;
	float *terms;
	/* By row of corners: the sum of the shares of green's variance that remain. */
	float *remaining;
};

static inline int16_t *plain_row(const struct dual *dual, int y)
{
	return dual->plain + (ptrdiff_t)y * (dual->plain_size.width + 2 * PLAIN_MARGIN) +
	       PLAIN_MARGIN;
}

/* It has an entry before the first block and one after the last. */
static inline float *moment_row(const struct dual *dual, int block_y, int place, int moment)
{
	return dual->moments + 1 +
	       (ptrdiff_t)((block_y * PLACES + place) * MOMENT_COUNT + moment) *
		       (dual->blocks.width + 2);
}

static inline float *term_row(const struct dual *dual, int corner_y, int place, int term)
{
	return dual->terms + (ptrdiff_t)((corner_y * PLACES + place) * TERM_COUNT + term) *
				     (dual->blocks.width + 1);
}

static inline float *fusion_scratch(const struct dual *dual, int thread, int row)
{
	return dual->scratch + (thread * FUSION_SCRATCH_ROWS + row) * dual->scratch_pitch;
}

/* The first of the four samples around a position among `size`, and their weights. */
static inline int locate_samples(double position, int size, float weights[4])
{
	double inside = CLAMP(position, 0, size - 1);

	cubic_weights(weights, (float)(inside - (int)inside));
	return (int)inside - 1;
}

/* By rows of `plain`, of blocks, of corners and of blocks. */
DECLARE_KERNEL(fusion_flatten);
DECLARE_KERNEL(fusion_measure);
DECLARE_KERNEL(fusion_fit);
DECLARE_KERNEL(fusion_apply);
