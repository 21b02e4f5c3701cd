/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * What night mode, HDR (burst.h) and the dual camera (dual.h) take and give.
 *
 * Each makes one corrected raw out of several, for P2 to develop with the same
 * `shrink`. The result depends only on the input, not on the number of threads
 * or the instruction set.
 */
#pragma once

#include <simcam/parameters.h>

#include "base/raw.h"

/* One run of P1. Nothing that it points to is needed after the call that takes it. */
struct merge_frame {
	/* What p1_run() returned, and the `params` and `shrink` that it was given. */
	const struct raw_frame *raw;
	const struct simcam_p1_params *p1;
	int shrink;
	/* The sensor's at this frame's gain, as in the frame's own P2 parameters. */
	struct simcam_noise noise;
};

struct merge_result {
	/* It lasts until the next call on what made it. */
	const struct raw_frame *raw;
	/* Over most of the picture, in the terms of struct simcam_p2_params. */
	struct simcam_noise noise;
	/* How much the shadows were brightened. It is meant: P2's gains stay as they are. */
	float gain;
};

/* Fit the reference or colour frame's denoising and sharpening to the result's noise. */
void merge_adapt_p2(const struct merge_result *result, struct simcam_p2_params *params);
