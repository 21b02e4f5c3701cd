/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The loops over pixels are plain C, built once for each instruction set.
 *
 * They give the same bits in every build because they use only the operations that
 * IEEE 754 defines exactly, and add in an order that the source fixes.
 */
#pragma once

#include <math.h>
#include <stdint.h>

#include "base/cpu.h"
#include "base/pool.h"
#include "base/util.h"
#include "p1/corrected.h"

#ifdef KERNELS_FOR_AVX2
#define KERNEL(name) name##_avx2
#else
#define KERNEL(name) name##_c
#endif

#define DECLARE_KERNEL(name) pool_job name##_c, name##_avx2

#if HAVE_AVX2
#define PICK_KERNEL(name, cpu) ((cpu)&CPU_AVX2 ? name##_avx2 : name##_c)
#else
#define PICK_KERNEL(name, cpu) name##_c
#endif

/* The four pixels of a cell are its places, numbered along the rows. */
#define PLACES 4

/* Decisions are made for square blocks of this many cells, and fade between their corners. */
#define BLOCK 4

static inline int16_t *place_row(const struct raw_frame *frame, int cell_y, int place)
{
	return corrected_plane(frame, 2 * cell_y + place / 2, place % 2);
}

static inline float least(float a, float b)
{
	return a < b ? a : b;
}

static inline float most(float a, float b)
{
	return a > b ? a : b;
}

static inline float mix(float from, float to, float share)
{
	return from + (to - from) * share;
}

/* 0 at `from`, 1 at `to`, and level beyond them. */
static inline float ramp(float value, float from, float to)
{
	return least(most((value - from) * (1 / (to - from)), 0), 1);
}

static inline int16_t to_corrected(float value)
{
	float limited = least(most(value, CORRECTED_MIN), CORRECTED_WHITE);

	return (int16_t)((int)(limited + (0.5f - CORRECTED_MIN)) + CORRECTED_MIN);
}

/* From values at the `blocks` + 1 corners along a row, to one for each cell. */
static inline void spread_corners(float *restrict cells, const float *restrict corners, int blocks)
{
	for (int i = 0; i < blocks; i++)
		for (int n = 0; n < BLOCK; n++)
			cells[BLOCK * i + n] = mix(corners[i], corners[i + 1], (n + 0.5f) / BLOCK);
}

/* The weights of four samples, for a point `share` of the way from the second to the third. */
static inline void cubic_weights(float weights[4], float share)
{
	/* Catmull-Rom's is -0.5, which would soften the finest detail more. */
	const float slope = -0.7f;
	float rest = 1 - share;

	weights[0] = slope * share * rest * rest;
	weights[3] = slope * share * share * rest;
	weights[2] = share * share * (3 - 2 * share) - weights[0];
	weights[1] = 1 - weights[0] - weights[2] - weights[3];
}
