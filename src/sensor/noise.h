/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Random samples cheap enough to draw for every pixel of every frame.
 *
 * A block of pixels reads its samples from a run of a shuffled table of exact
 * quantiles. One hash per block picks the run and flips the sign of each sample,
 * which leaves no correlation between any two pixels.
 */
#pragma once

#include <stdint.h>

#define NOISE_SAMPLES 32768
#define NOISE_RUN 16
/* A normal sample of 1. */
#define NOISE_NORMAL_SHIFT 11

/* Below this mean, shot noise comes from the Poisson distribution itself. */
#define POISSON_MAX_MEAN 16
#define POISSON_MEAN_STEPS 16
#define POISSON_QUANTILES 1024

struct noise_tables {
	int16_t normal[NOISE_SAMPLES + NOISE_RUN];
	uint16_t uniform[NOISE_SAMPLES + NOISE_RUN];
	/* Counts by mean and quantile, with room to read a word at the last. */
	uint8_t poisson[(POISSON_MAX_MEAN * POISSON_MEAN_STEPS + 1) * POISSON_QUANTILES + 3];
};

/* Release with free(). NULL when out of memory. */
struct noise_tables *noise_tables_create(void);

/* Each half of a block's hash gives where a run starts, and 16 bits to scramble it. */
static inline uint32_t noise_run_start(uint32_t half)
{
	return half % NOISE_SAMPLES;
}

static inline uint16_t noise_scramble(uint32_t half)
{
	return half >> 16;
}
