/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The 16-bit arithmetic of the P1 and P2 kernels. AVX2 and NEON have each operation. */
#pragma once

#include <math.h>
#include <stdint.h>

#include "base/util.h"

/* Kernels work on whole groups of this many entries, so they may run past `count`. */
#define FIXED_LANES 32

#define NOISE_LINES 3

/* Some standard deviations of noise as a function of the level: the least of a few lines. */
struct noise_limit {
	int16_t offset[NOISE_LINES];
	int16_t slope_q15[NOISE_LINES];
};

static inline int16_t min16(int16_t a, int16_t b)
{
	return MIN(a, b);
}

static inline int16_t max16(int16_t a, int16_t b)
{
	return MAX(a, b);
}

static inline int16_t clamp16(int16_t value, int16_t low, int16_t high)
{
	return min16(max16(value, low), high);
}

static inline int16_t saturate16(int value)
{
	return CLAMP(value, INT16_MIN, INT16_MAX);
}

static inline int16_t mul_q15(int16_t a, int16_t b)
{
	return (int16_t)((a * b + 0x4000) >> 15);
}

static inline int16_t to_fixed(double value, double one)
{
	double scaled = value * one;

	return (int16_t)lrint(CLAMP(scaled, -INT16_MAX, INT16_MAX));
}

static inline int16_t noise_limit_at(const struct noise_limit *limit, int16_t level)
{
	int16_t least = INT16_MAX;

	for (int i = 0; i < NOISE_LINES; i++) {
		int16_t rise = mul_q15(max16(level, 0), limit->slope_q15[i]);

		least = min16(least, saturate16(limit->offset[i] + rise));
	}
	return least;
}

/*
 * Fit `sigmas` * sqrt(`constant` + `slope` * level) for levels from 0 to 1, which
 * are 0 to `white` in fixed point. The lines are tangents, a decade apart, and
 * lie at most 17 % above the curve between them.
 */
static inline struct noise_limit noise_limit_fit(double sigmas, double constant, double slope,
						 int white)
{
	struct noise_limit limit;
	double level = 0.4;

	for (int i = 0; i < NOISE_LINES; i++) {
		/* A tangent steeper than 1 does not fit, so it moves up the curve. */
		double sigma = fmax(sqrt(constant + slope * level), sigmas * slope / 2) + 1e-9;

		limit.offset[i] = to_fixed(sigmas * (sigma + constant / sigma) / 2, white);
		limit.slope_q15[i] = to_fixed(sigmas * slope / (2 * sigma), 1 << 15);
		level /= 10;
	}
	return limit;
}
