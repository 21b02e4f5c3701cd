/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What one frame says about the focus, in the part of the view that AF attends to. */
#pragma once

#include "algorithm.h"

enum af_scale {
	AF_FINE,
	AF_COARSE,
	AF_SCALES,
};

/* The fine scale is also measured in each cell of 2x2 zones, which tells depths apart. */
#define AF_CELLS (SIMCAM_PHASE_ZONES_X * SIMCAM_PHASE_ZONES_Y)

struct af_sample {
	double lens_dioptres;
	double level;
	/*
	 * Contrast less `floor`, which is what noise adds to it, and the standard deviation
	 * of that. All are relative to the level squared, so exposure does not move them.
	 */
	double contrast[AF_SCALES + AF_CELLS];
	double error[AF_SCALES + AF_CELLS];
	/* How much each cell counts. */
	float attention[AF_CELLS];
	double floor;
	/* The phase shift of the main subject, and its error: INFINITY when there is none. */
	double shift;
	double shift_error;
};

/* `spread` is for zones_weigh(), and applies where the application gives no windows. */
struct af_sample af_measure(const struct stream *stream, const struct frame *frame, double spread);
