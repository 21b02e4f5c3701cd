/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The sensor's inner loops. Each works on one row, in whole blocks of
 * SENSOR_BLOCK pixels: it reads and writes up to the end of the last block.
 * All versions give the same bits.
 *
 * Reflectance and coverage are 15-bit fractions. Charge is in 1/256 electron.
 */
#pragma once

#include <stdint.h>

#include "sensor/noise.h"

#define SENSOR_BLOCK 16
#define FILTER_ONE 16384
#define FILTER_MAX_TAPS 132
#define CHARGE_ONE 256
#define CHARGE_MAX (1 << 29)

/* From a layer's planes to charge. Arrays of 4 repeat along the row, as the mosaic does. */
struct shade_params {
	/* At most FILTER_ONE in size. */
	int16_t weights[3][4];
	/* The weighted sum is limited to 0 to `cap`, shifted left, then rounded right. */
	int32_t cap;
	int left;
	int right;
};

/* From charge to codes. */
struct convert_params {
	const struct noise_tables *tables;
	/* Choose the random numbers: one changes with every frame and row, one with the row. */
	uint64_t temporal_key;
	uint64_t fixed_key;

	/*
	 * The parts of r^2, 15-bit fractions, and lens_shading()'s terms, 13-bit fractions.
	 * `x_squared` may be read one block further than the row.
	 */
	const int16_t *x_squared;
	int16_t y_squared;
	int16_t shading[3][4];
	/* A pixel's own gain is off by its normal sample times this, over 2^30. */
	int16_t response_spread;

	int32_t dark_charge;
	int32_t max_mean;
	int32_t read_variance; /* in 1/256 electron^2 */
	int32_t full_well;
	int32_t offset_spread;

	/* Charge within +-`range` is shifted left, scaled by `gain` / 2^15, and rounded right. */
	int32_t range;
	int left;
	int32_t gain;
	int right;
	int32_t black_level;
	int32_t white_level;
};

static inline int32_t mul_round15(int32_t a, int32_t b)
{
	return (a * b + (1 << 14)) >> 15;
}

/* The share of the light that the lens lets reach a pixel of the row, of FILTER_ONE. */
static inline int32_t shading_at(const struct convert_params *p, int x)
{
	int32_t r2 = p->x_squared[x] + p->y_squared;
	int32_t sum = 0;

	for (int term = 2; term >= 0; term--)
		sum = mul_round15(r2, sum + p->shading[term][x & 3]);
	return FILTER_ONE + 2 * sum;
}

struct sensor_kernels {
	/* The sum of rows, with weights that are not negative and add up to FILTER_ONE. */
	void (*filter)(int16_t *out, const int16_t *const *rows, const int16_t *weights, int taps,
		       int width);
	/* Filter by 1 3 3 1 and drop every other pixel. `width` is the output's. */
	void (*halve)(int16_t *out, const int16_t *in, int width);
	/* The reverse, by linear interpolation. `width` is the input's. */
	void (*enlarge)(int16_t *out, const int16_t *in, int width);
	/* Lay a layer over `charge`. With a NULL `coverage` it replaces it. */
	void (*shade)(int32_t *charge, const int16_t *const planes[3], const int16_t *coverage,
		      const struct shade_params *params, int width);
	/* Shading, fixed patterns, shot and read noise, full well, gain and quantisation. */
	void (*convert)(uint16_t *codes, const int32_t *charge, const struct convert_params *params,
			int width);
};

void sensor_kernels_init(struct sensor_kernels *kernels, unsigned int cpu);
void sensor_kernels_init_avx2(struct sensor_kernels *kernels);
void sensor_kernels_init_avx512(struct sensor_kernels *kernels);
void sensor_kernels_init_neon(struct sensor_kernels *kernels);
