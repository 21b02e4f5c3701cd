/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The samples of one scan, and what can be fitted to them. */
#pragma once

#include "af-measure.h"

#define AF_CURVE_SAMPLES 64

struct af_curve {
	struct af_sample samples[AF_CURVE_SAMPLES];
	int count;
};

struct af_peak {
	/* False when the contrast varies no more than noise could make it. */
	bool found;
	double dioptres;
	/* The best sample, at the scale that was used. */
	enum af_scale scale;
	double contrast;
};

/* A full curve ignores further samples. */
void af_curve_add(struct af_curve *curve, const struct af_sample *sample);

struct af_peak af_curve_peak(const struct af_curve *curve);

/* The phase shift per dioptre, or 0 unless the samples lie on a clear line. */
double af_curve_phase_slope(const struct af_curve *curve);

/*
 * A subject and a background whose peaks merge give one between them, where neither is
 * sharp. This finds the subject, if it is within `reach_dioptres` in front of that peak.
 */
double af_curve_subject(const struct af_curve *curve, double peak_dioptres, double reach_dioptres);
