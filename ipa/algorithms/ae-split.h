/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Sharing an exposure out between time and analogue gain. */
#pragma once

#include "algorithm.h"

/* Time grows to `exposure_ns` first, and then gain to `gain`, before either goes further. */
struct split_knee {
	double exposure_ns;
	double gain;
};

struct split_tuning {
	struct split_knee knees[SIMCAM_AE_EXPOSURE_LONG + 1];
	/* Frames grow longer than this only once the gain is spent. */
	double preferred_frame_ns;
};

void split_read_tuning(struct split_tuning *tuning, struct conf *node);

/* The shortest exposure, as time times gain, that shows no bands. 0 unless flicker is known. */
double split_least_unbanded_s(const struct stream *stream, const struct simcam_controls *controls);

/*
 * Set the exposure time, analogue gain and frame duration that come nearest to
 * `exposure_s` (time times gain). Manual values of 0 are taken from `held`.
 */
void split_exposure(const struct split_tuning *tuning, const struct stream *stream,
		    const struct simcam_controls *controls, const struct simcam_settings *held,
		    double exposure_s, struct simcam_settings *settings);
