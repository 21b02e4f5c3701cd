/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * P1's inner loops. Every variant gives the same bits.
 *
 * A kernel may read and write up to the next multiple of FIXED_LANES past `count`.
 * Levels are those of corrected.h.
 */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "p1/corrected.h"
#include "p1/fixed.h"

#define P1_GAIN_BITS 12
#define P1_WEIGHT_BITS 8
#define P1_MAX_TAPS 6

/* Above the first, the sensor has clipped. Above the second, statistics say so. */
#define P1_SATURATED (CORRECTED_WHITE - 4)
#define P1_CLIPPED (CORRECTED_WHITE * 98 / 100)

/* level = ((clamp(code, low, white) - black) * 2^shift - fraction) * scale */
struct p1_levels {
	int16_t low;
	int16_t white;
	int16_t black;
	int16_t shift;
	int16_t fraction;
	int16_t scale_q15;
};

/* Sums down each column of cells. */
struct p1_columns {
	/* Red, both greens and blue of the unclipped cells, then the number of clipped ones. */
	int32_t *sums[4];
};

struct p1_kernels {
	/* Deal a row of codes out to two planes of levels, singly or (quad Bayer) in pairs. */
	void (*unpack)(int16_t *even, int16_t *odd, const uint16_t *codes, bool pairs,
		       const struct p1_levels *levels, int count);

	/* Pull outliers of `rows[1]` back into the range of their eight neighbours. */
	void (*mend)(int16_t *out, const int16_t *const rows[3], const struct noise_limit *limit,
		     int count);

	/* Multiply by gains that lie `share_q15` of the way from `above` to `below`. */
	void (*shade)(int16_t *out, const int16_t *in, const int16_t *above, const int16_t *below,
		      int16_t share_q15, int count);

	/* A weighted sum of an even number of rows. */
	void (*blend)(int16_t *out, const int16_t *const *rows, const int16_t *weights, int taps,
		      int count);

	/* Deal 2 * `count` entries out to two planes. */
	void (*split)(int16_t *even, int16_t *odd, const int16_t *in, int count);

	/* The mean of two planes, rounded down. */
	void (*mean)(int16_t *out, const int16_t *a, const int16_t *b, int count);

	/* Add a row of cells, given as red, green, green and blue, to the columns. */
	void (*sum)(const struct p1_columns *columns, const int16_t *const cells[4], int count);

	/* Add (green - a)^2 + (green - b)^2 to `energy`. */
	void (*focus)(float *energy, const int16_t *green, const int16_t *a, const int16_t *b,
		      int count);
};

/* Fill the table with the best kernels that the `cpu` flags allow. */
void p1_kernels_init(struct p1_kernels *kernels, unsigned int cpu);
void p1_kernels_override_avx2(struct p1_kernels *kernels);
void p1_kernels_override_avx512(struct p1_kernels *kernels);
void p1_kernels_override_neon(struct p1_kernels *kernels);
