/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* fixed.h for 16 lanes at once. */
#pragma once

#include <immintrin.h>

#include "p1/fixed.h"

/* Packing and unpacking work within 128-bit halves. This order of quarters undoes that. */
#define QUARTERS_IN_ORDER 0xd8

struct noise_lanes {
	__m256i offset[NOISE_LINES];
	__m256i slope_q15[NOISE_LINES];
};

static inline __m256i load(const void *from)
{
	__m256i lanes = _mm256_loadu_si256(from);

	/* Or the compiler loads again for each use, and most loads here cross a cache line. */
	__asm__("" : "+x"(lanes));
	return lanes;
}

static inline void store(void *to, __m256i lanes)
{
	_mm256_storeu_si256(to, lanes);
}

/* The same 16 bytes in both halves, as a table for _mm256_shuffle_epi8(). */
static inline __m256i load_table(const void *from)
{
	return _mm256_broadcastsi128_si256(_mm_loadu_si128(from));
}

static inline __m256i splat(int16_t value)
{
	return _mm256_set1_epi16(value);
}

static inline __m256i add(__m256i a, __m256i b)
{
	return _mm256_add_epi16(a, b);
}

static inline __m256i sub(__m256i a, __m256i b)
{
	return _mm256_sub_epi16(a, b);
}

static inline __m256i halve(__m256i a)
{
	return _mm256_srai_epi16(a, 1);
}

static inline __m256i distance(__m256i a, __m256i b)
{
	return _mm256_abs_epi16(sub(a, b));
}

static inline __m256i least(__m256i a, __m256i b)
{
	return _mm256_min_epi16(a, b);
}

static inline __m256i most(__m256i a, __m256i b)
{
	return _mm256_max_epi16(a, b);
}

static inline __m256i clamp(__m256i value, __m256i low, __m256i high)
{
	return least(most(value, low), high);
}

static inline __m256i times_q15(__m256i a, __m256i b)
{
	return _mm256_mulhrs_epi16(a, b);
}

/* Divide by 2^bits, rounding to nearest. */
static inline __m256i round_shift(__m256i a, int bits)
{
	return times_q15(a, splat((int16_t)(1 << (15 - bits))));
}

/* a > b ? yes : no */
static inline __m256i if_greater(__m256i a, __m256i b, __m256i yes, __m256i no)
{
	return _mm256_blendv_epi8(no, yes, _mm256_cmpgt_epi16(a, b));
}

static inline struct noise_lanes noise_lanes_load(const struct noise_limit *limit)
{
	struct noise_lanes lanes;

	for (int i = 0; i < NOISE_LINES; i++) {
		lanes.offset[i] = splat(limit->offset[i]);
		lanes.slope_q15[i] = splat(limit->slope_q15[i]);
	}
	return lanes;
}

static inline __m256i noise_lanes_at(const struct noise_lanes *lanes, __m256i level)
{
	__m256i positive = most(level, _mm256_setzero_si256());
	__m256i limit =
		_mm256_adds_epi16(lanes->offset[0], times_q15(positive, lanes->slope_q15[0]));

	for (int i = 1; i < NOISE_LINES; i++)
		limit = least(limit, _mm256_adds_epi16(lanes->offset[i],
						       times_q15(positive, lanes->slope_q15[i])));
	return limit;
}
