/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * From the corrected raw to encoded RGB, one row at a time.
 *
 * Each block keeps only the few rows that the next ones need, so all that passes
 * between them stays in the cache.
 */
#pragma once

#include "p2/settings.h"

/* What all threads share. */
struct p2_source {
	const struct p2_kernels *kernels;
	const struct p2_settings *settings;
	const struct raw_frame *frame;
	/* P1's gains, as the pixel array lies. Only the still path reads them. */
	const float (*shading)[SIMCAM_SHADING_X];
	/* The columns to develop, in cells. */
	int first_cell;
	int cells;
};

/* One thread's rows. */
struct p2_developer;

/* For frames up to `max_width`. NULL when out of memory. */
struct p2_developer *p2_developer_create(int max_width, bool still, unsigned int cpu);
void p2_developer_destroy(struct p2_developer *developer);

/* Start on the rows from `y` up to `bottom`. `source` must last until the next start. */
void p2_develop_begin(struct p2_developer *developer, const struct p2_source *source, int y,
		      int bottom);

/*
 * The next row, from `first_cell` on. It lasts until the next call, and may be
 * read for FIXED_LANES past its end.
 */
struct p2_picture p2_develop_row(struct p2_developer *developer);
