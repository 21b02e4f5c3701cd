/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Estimating the colour of the light from one frame. */
#pragma once

#include "algorithm.h"
#include "awb-locus.h"

struct awb_query {
	const struct locus *locus;
	/* The lowest and highest temperature to consider. */
	const double *range_k;
	/* How far lamps stray from the locus, as a standard deviation of chroma. */
	double tint;
	double lux;
};

/* Both return false when too little of the frame is usable, neither clipped nor black. */
bool awb_search_locus(const struct simcam_statistics *statistics, const struct awb_query *query,
		      struct chroma *light);
/* For a sensor whose locus is unknown. */
bool awb_search_freely(const struct simcam_statistics *statistics, struct chroma *light);
