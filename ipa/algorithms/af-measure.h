/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What one frame says about the focus, in the part of the view that AF attends to. */
#pragma once

#include "algorithm.h"

enum af_scale {
	AF_FINE,
	AF_COARSE,
	AF_SCALES,
};

struct af_sample {
	double lens_dioptres;
	double level;
	/*
	 * Contrast less `floor`, which is what noise adds to it, and the standard deviation
	 * of that. All are relative to the level squared, so exposure does not move them.
	 */
	double contrast[AF_SCALES];
	double error[AF_SCALES];
	double floor;
	/* The phase shift of the main subject, and its error: INFINITY when there is none. */
	double shift;
	double shift_error;
};

/* `spread` is for zones_weigh(), and applies where the application gives no windows. */
struct af_sample af_measure(const struct stream *stream, const struct frame *frame, double spread);
