/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What the files of P1 share. */
#pragma once

#include <simcam/geometry.h>

#include "p1/kernels.h"
#include "p1/p1.h"
#include "p1/tile.h"

/* Spare entries on both sides of each scratch plane. */
#define P1_MARGIN 64

#define P1_UNPACKED_ROWS 5
#define P1_CORRECTED_ROWS 16
#define P1_FOCUS_COARSE 4
#define P1_GREEN_ROWS (P1_FOCUS_COARSE + 1)
#define P1_HISTOGRAMS 8

/* One entry of a cache of rows. */
struct p1_row {
	int y;
	int16_t *planes[2];
};

/* One thread's memory. */
struct p1_worker {
	const struct p1 *p1;
	void *memory;

	/* Rows from `direct_top` up to `direct_bottom` are corrected straight into the output. */
	int direct_top;
	int direct_bottom;
	struct p1_row unpacked[P1_UNPACKED_ROWS];
	struct p1_row corrected[P1_CORRECTED_ROWS];
	int16_t *spare[P1_CORRECTED_ROWS][2];
	int16_t *mended;

	/* A row being resized, split by its column modulo 2, 4 and 8. */
	int16_t *phases[2 + 4 + 8];

	/* For the remosaic: the corrected rows of one row of tiles, with their halo. */
	int16_t *band;
	struct tile *tile;

	int16_t *greens[P1_GREEN_ROWS];
	struct p1_columns columns;
	float *energy[2];
	int measured_rows;
	/* The histogram's bin for each cell of a row. */
	uint16_t *bins;
	/* Neighbours count in different copies, so that equal levels do not wait for each other. */
	uint32_t histograms[P1_HISTOGRAMS][SIMCAM_HISTOGRAM_BINS];
};

struct p1_shading {
	/* The grid as the frame lies, after flips. */
	int16_t grid[3][SIMCAM_SHADING_Y][SIMCAM_SHADING_X];
	/* Each row of the grid at every cell, for the four places in a cell. */
	int16_t *rows;
};

struct p1 {
	struct raw_format format;
	struct simcam_size cells;
	/* Entries from one scratch plane to the next. */
	ptrdiff_t pitch;
	struct pool *pool;
	struct p1_kernels kernels;
	void (*remosaic_band)(struct p1_worker *worker, int top);
	struct p1_shading shading;
	struct raw_frame output;
	/* The summed green of each measured row of cells. */
	int32_t *row_sums;
	struct p1_worker workers[POOL_MAX_THREADS];

	/* The current run. */
	const struct raw_frame *raw;
	struct simcam_statistics *statistics;
	struct p1_levels levels;
	bool mend_defects;
	struct noise_limit defect_limit;
	int shrink;
	int strips;
	float gains[3];
	float pedestal;
};

/* correct.c */

/* Returns 0 or -ENOMEM. */
int p1_shading_alloc(struct p1 *p1);
void p1_correct_configure(struct p1 *p1, const struct simcam_p1_params *params);
/* Forget the cached rows. */
void p1_correct_begin(struct p1_worker *worker, int direct_top, int direct_bottom);

/*
 * Row `y` after defects, black level and shading. It lasts while the rows asked
 * for stay within P1_CORRECTED_ROWS of it. Quad Bayer has the middle two of every
 * four rows and columns swapped, which gives it the colours of plain Bayer.
 */
const struct p1_row *p1_correct_row(struct p1_worker *worker, int y);

/* resize.c */

/* Make row `y` of the output, when it is shrunk or comes from quad Bayer. */
void p1_resize_row(struct p1_worker *worker, int y);

/* remosaic.c */

/* Make up to TILE_HEIGHT rows of the output, from `top` on. */
void p1_remosaic_band_c(struct p1_worker *worker, int top);
void p1_remosaic_band_avx2(struct p1_worker *worker, int top);

static inline ptrdiff_t p1_band_pitch(const struct p1 *p1)
{
	return ALIGN_UP(p1->format.width, 32) + 2 * TILE_HALO;
}

/* measure.c */

/* The first row of cells of the `index`th row of zones, both counted down the frame. */
int p1_zone_top(const struct p1 *p1, int index);
/* Call for each row of cells in turn, from P1_FOCUS_COARSE above the first that `counts`. */
void p1_measure_row(struct p1_worker *worker, int row, bool counts);
void p1_measure_close_zones(struct p1_worker *worker, int index);
void p1_measure_finish(struct p1 *p1);
