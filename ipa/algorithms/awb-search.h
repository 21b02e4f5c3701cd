/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Estimating the colour of the light from one frame's evidence. */
#pragma once

#include "awb-evidence.h"

struct awb_query {
	const struct locus *locus;
	/* The colour matrices, or NULL if none was measured. */
	const struct table *matrices;
	/* The lowest and highest temperature to consider. */
	const double *range_k;
	/* How far lamps usually stray from the locus towards green or magenta, in chroma. */
	double tint;
	double lux;
};

struct chroma awb_search_locus(const struct awb_evidence *evidence, const struct awb_query *query);

/* For a sensor whose locus is unknown. */
struct chroma awb_search_freely(const struct awb_evidence *evidence);
