/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* How natural the surfaces in view would be under each of many lights. */
#pragma once

#include "awb-evidence.h"

#define AWB_CANDIDATES 248

/* In arrays that the compiler can vectorise. */
struct awb_candidates {
	/* From a sensor colour to its warmth, tint and brightness in sRGB under that light. */
	float axes[9][AWB_CANDIDATES];
};

/* `matrix` takes sensor RGB, balanced for `light`, to linear sRGB. */
void awb_set_candidate(struct awb_candidates *all, int index, struct chroma light,
		       const double matrix[9]);

/* `mixed` runs from 0 for a view of one colour to 1. The scale of the result is arbitrary. */
void awb_likelihoods(const struct awb_candidates *all, const struct awb_evidence *evidence,
		     double mixed, double likelihoods[AWB_CANDIDATES]);
