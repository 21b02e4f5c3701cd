/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The inside of a burst: the running mean, and the frame that is being added to it. */
#pragma once

#include "merge/align.h"
#include "merge/burst.h"
#include "merge/noise-map.h"
#include "merge/tone.h"

/* A cell counts less and less as its brightest pixel goes from here to there. */
#define CLIP_BEGIN (0.85f * CORRECTED_WHITE)
#define CLIP_END (0.97f * CORRECTED_WHITE)

/* The most that red or blue is taken to be against green. */
#define MAX_TINT 1.5f

/* Rows that a kernel may use, each of `pitch` + 1 floats or more. */
#define SCRATCH_ROWS 22
/* burst_finish_row() uses this one and those after it. */
#define FINISH_FIRST_ROW 16

enum block_flag {
	/* Part of it is clipped in either frame, or outside one. */
	BLOCK_CLIPPED = 1 << 0,
	BLOCK_PARTIAL = 1 << 1,
	/* A shorter frame is too dark for some of what the mean has clipped, or for all of it. */
	BLOCK_DARKENED = 1 << 2,
	BLOCK_COVERED = 1 << 3,
	/* It is to be painted over, it waits for its colour, and it has one. */
	BLOCK_HIDDEN = 1 << 4,
	BLOCK_QUEUED = 1 << 5,
	BLOCK_COLOURED = 1 << 6,
};

/* How a block of the new frame compares with the mean. */
struct block {
	/* The mean differences of red, green and blue, in standard deviations. */
	float offsets[3];
	/* The square of green's level, in the same unit. */
	float signal;
	/* The squared differences, over what noise would give. */
	float energy;
	/* The new frame's variance over the reference's. */
	float variance;
	/* From 0 to 1. */
	float trust;
	/* Of its highlights in the new frame, by place. */
	int16_t colour[PLACES];
	uint8_t flags;
};

/* Over a block, for the edges of the mean. */
struct edge_sums {
	/* Their products with what the reference has more, and with themselves. */
	float lack;
	float energy;
	/* The variance that noise gives to `lack`. */
	float chance;
};

struct burst {
	struct pool *pool;
	unsigned int cpu;
	struct simcam_size cells;
	/* The last may be partial. */
	struct simcam_size blocks;
	/* Cells from one row to the next: whole tiles. */
	int pitch;
	float *scratch;

	bool begun;
	struct raw_frame reference;
	struct simcam_noise reference_noise;
	struct noise_map reference_map;
	/* The places of red, of the greens and of blue. Monochrome is laid out as RGGB. */
	int red, greens[2], blue;
	/* Red and blue against green, over the whole reference, by place. */
	float tints[PLACES];

	/* In the reference's codes, up to `ceiling` times white. */
	float *mean;
	float ceiling;
	/*
	 * By cell: the mean's variance over the reference's, and from 0 to
	 * 255 how clipped it is.
	 */
	float *variance;
	uint8_t *lost;

	const struct raw_frame *frame;
	struct noise_map frame_map;
	/* To the reference's brightness. */
	float frame_gain;
	/* It shows highlights that no frame before it did. */
	bool shortest;
	/* The level up to which the frame and the mean can be compared. */
	float common_white;
	struct align align;
	/* The aligned frame, and in the end the result. */
	struct raw_frame output;
	/* By cell of the aligned frame: 255, down to 0 where it is clipped or out of view. */
	uint8_t *usable;
	struct block *comparison;
	/* How much more variance the frames have than their noise models say. */
	float noise_scale;
	int32_t *queue;

	/* For finishing: the median of `variance`, and figures by block and by corner. */
	float typical_variance;
	struct edge_sums *edges;
	float *sharpening;
	struct tone tone;
};

static inline float *mean_row(const struct burst *burst, int cell_y, int place)
{
	return burst->mean + ((ptrdiff_t)cell_y * PLACES + place) * burst->pitch;
}

static inline float *scratch_row(const struct burst *burst, int thread, int row)
{
	return burst->scratch + (ptrdiff_t)(thread * SCRATCH_ROWS + row) * (burst->pitch + TILE);
}

/* The sum across a block of a scratch row. */
static inline float block_sum(const struct burst *burst, int thread, int row, int block_x)
{
	const float *sums = scratch_row(burst, thread, row) + BLOCK * block_x;

	return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

/* From 0 to 255, for a cell whose brightest pixel is `peak`. */
static inline int clipping_of(float peak)
{
	return (int)(255 * ramp(peak, CLIP_BEGIN, CLIP_END) + 0.5f);
}

/* By rows of cells. */
DECLARE_KERNEL(burst_load);
DECLARE_KERNEL(burst_guide);
DECLARE_KERNEL(burst_store);
/* By rows of tiles: fills `output` and `usable`. */
DECLARE_KERNEL(burst_warp);
/* By rows of blocks. */
DECLARE_KERNEL(burst_compare);
DECLARE_KERNEL(burst_blend);
DECLARE_KERNEL(burst_measure_edges);
/* By rows of corners. */
DECLARE_KERNEL(burst_fit_edges);

/* From the comparison, decide each block's trust. */
void burst_judge(struct burst *burst);

/* Take out of the shortest frame what has moved in front of the mean's highlights. */
void burst_paint_occlusions(struct burst *burst);

/* Get ready for burst_finish_row(), which gives one place of a row of finished cells. */
void burst_prepare_finish(struct burst *burst);
void KERNEL(burst_finish_row)(float *restrict out, const struct burst *burst, int thread, int y,
			      int place);
