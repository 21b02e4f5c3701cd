/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * fixed.h for 8 lanes at once.
 *
 * vqrdmulh is mul_q15() unless both factors are INT16_MIN, which no coefficient is.
 */
#pragma once

#include <arm_neon.h>

#include "p1/fixed.h"

#define NEON_LANES 8

static inline int16x8_t clamp(int16x8_t value, int16x8_t low, int16x8_t high)
{
	return vminq_s16(vmaxq_s16(value, low), high);
}

static inline int16x8_t clamp_n(int16x8_t value, int16_t low, int16_t high)
{
	return clamp(value, vdupq_n_s16(low), vdupq_n_s16(high));
}

static inline int16x8_t not_negative(int16x8_t value)
{
	return vmaxq_s16(value, vdupq_n_s16(0));
}

static inline int16x8_t noise_lanes_at(const struct noise_limit *limit, int16x8_t level)
{
	int16x8_t positive = not_negative(level);
	int16x8_t lines[NOISE_LINES];

	for (int i = 0; i < NOISE_LINES; i++)
		lines[i] = vqaddq_s16(vdupq_n_s16(limit->offset[i]),
				      vqrdmulhq_n_s16(positive, limit->slope_q15[i]));
	for (int i = 1; i < NOISE_LINES; i++)
		lines[0] = vminq_s16(lines[0], lines[i]);
	return lines[0];
}

/* Sums of products, for which each of the 8 lanes needs 32 bits. */
static inline int32x4x2_t wide_product(int16x8_t a, int16x8_t b)
{
	return (int32x4x2_t){ { vmull_s16(vget_low_s16(a), vget_low_s16(b)),
				vmull_high_s16(a, b) } };
}

static inline int32x4x2_t wide_add_product(int32x4x2_t sum, int16x8_t a, int16x8_t b)
{
	return (int32x4x2_t){ { vmlal_s16(sum.val[0], vget_low_s16(a), vget_low_s16(b)),
				vmlal_high_s16(sum.val[1], a, b) } };
}

/* Back to 16 bits: divide by 2^bits, round and saturate. The instruction needs a constant. */
#define WIDE_ROUND(sum, bits)                                                                      \
	vqrshrn_high_n_s32(vqrshrn_n_s32((sum).val[0], bits), (sum).val[1], bits)
