/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* From developed rows to one output: colour encoding, crop, scaling and packing. */
#pragma once

#include "p2/axis.h"

/* Planes that have the same rows. 4:2:0 has two such groups, and other formats one. */
struct p2_group {
	int first_plane;
	int end_plane;
	struct p2_axis vertical;
};

/* What all threads share. */
struct p2_plan {
	const struct p2_kernels *kernels;
	struct p2_output output;
	bool is_yuv;
	struct p2_yuv yuv;
	/* The cells that the crop touches. */
	int first_cell;
	int cells;
	int group_count;
	struct p2_group groups[2];
	/* For planes of full width, and for Cb and Cr. */
	struct p2_axis horizontal[2];
};

/* Input rows from `top` up to, but not including, `bottom`. */
struct p2_rows {
	int top;
	int bottom;
};

#define P2_NO_ROWS ((struct p2_rows){ INT32_MAX, 0 })

/* The least range that holds both. */
static inline struct p2_rows p2_rows_join(struct p2_rows a, struct p2_rows b)
{
	return (struct p2_rows){ MIN(a.top, b.top), MAX(a.bottom, b.bottom) };
}

/* One thread's rows. */
struct p2_writer;

/* Returns 0 or -ENOMEM. p2_plan_free() also accepts a zeroed plan. */
int p2_plan_alloc(struct p2_plan *plan, const struct p2_kernels *kernels,
		  struct simcam_size max_output);
void p2_plan_free(struct p2_plan *plan);
void p2_plan_configure(struct p2_plan *plan, const struct p2_output *output);

/* NULL when out of memory. Release it with free(). */
struct p2_writer *p2_writer_create(int max_input_width, int max_output_width);

/*
 * Take on the output rows whose first input row lies in `strip`. Returns the input
 * rows that they need, which may be none.
 */
struct p2_rows p2_write_begin(struct p2_writer *writer, const struct p2_plan *plan,
			      struct p2_rows strip);

/* Offer input rows in order. `picture` starts at `first_cell`. Rows not needed are ignored. */
void p2_write_row(struct p2_writer *writer, const struct p2_picture *picture, int first_cell,
		  int y);
