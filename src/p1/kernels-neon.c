/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * P1's kernels for AArch64 NEON. Vector stores may alias anything, so each kernel
 * first copies what its arguments point to.
 */
#include "p1/fixed-neon.h"
#include "p1/kernels.h"

/* vld2 of 32-bit lanes, for an address that is aligned to 16 bits only. */
static inline uint16x8x2_t deal_pairs(const uint16_t *codes)
{
	uint32x4x2_t pairs = vuzpq_u32(vreinterpretq_u32_u16(vld1q_u16(codes)),
				       vreinterpretq_u32_u16(vld1q_u16(codes + NEON_LANES)));

	return (uint16x8x2_t){ { vreinterpretq_u16_u32(pairs.val[0]),
				 vreinterpretq_u16_u32(pairs.val[1]) } };
}

static inline int16x8_t level_of(uint16x8_t codes, const struct p1_levels *l)
{
	int16x8_t code = vreinterpretq_s16_u16(vminq_u16(codes, vdupq_n_u16(l->white)));
	int16x8_t above = vsubq_s16(vmaxq_s16(code, vdupq_n_s16(l->low)), vdupq_n_s16(l->black));

	above = vsubq_s16(vshlq_s16(above, vdupq_n_s16(l->shift)), vdupq_n_s16(l->fraction));
	return vqrdmulhq_n_s16(above, l->scale_q15);
}

static void unpack(int16_t *even, int16_t *odd, const uint16_t *codes, bool pairs,
		   const struct p1_levels *levels, int count)
{
	const struct p1_levels l = *levels;

	for (ptrdiff_t i = 0; i < count; i += NEON_LANES) {
		uint16x8x2_t planes = pairs ? deal_pairs(codes + 2 * i) : vld2q_u16(codes + 2 * i);

		vst1q_s16(even + i, level_of(planes.val[0], &l));
		vst1q_s16(odd + i, level_of(planes.val[1], &l));
	}
}

static void mend(int16_t *out, const int16_t *const rows[3], const struct noise_limit *limit,
		 int count)
{
	const struct noise_limit noise = *limit;
	const int16_t *above = rows[0], *in = rows[1], *below = rows[2];

	for (ptrdiff_t i = 0; i < count; i += NEON_LANES) {
		int16x8_t left = vld1q_s16(in + i - 1), right = vld1q_s16(in + i + 1);
		int16x8_t low = vminq_s16(left, right), high = vmaxq_s16(left, right);

		for (int dx = -1; dx <= 1; dx++) {
			int16x8_t up = vld1q_s16(above + i + dx), down = vld1q_s16(below + i + dx);

			low = vminq_s16(low, vminq_s16(up, down));
			high = vmaxq_s16(high, vmaxq_s16(up, down));
		}

		int16x8_t pixel = vld1q_s16(in + i);
		int16x8_t nearest = clamp(pixel, low, high);
		uint16x8_t outlier =
			vcgtq_s16(vabdq_s16(pixel, nearest), noise_lanes_at(&noise, nearest));

		vst1q_s16(out + i, vbslq_s16(outlier, nearest, pixel));
	}
}

static void shade(int16_t *out, const int16_t *in, const int16_t *above, const int16_t *below,
		  int16_t share_q15, int count)
{
	for (ptrdiff_t i = 0; i < count; i += NEON_LANES) {
		int16x8_t pixel = vld1q_s16(in + i), gain = vld1q_s16(above + i);
		int16x8_t rise = vqrdmulhq_n_s16(vsubq_s16(vld1q_s16(below + i), gain), share_q15);
		int32x4x2_t product = wide_product(pixel, vaddq_s16(gain, rise));
		int16x8_t level = WIDE_ROUND(product, P1_GAIN_BITS);
		uint16x8_t saturated = vcgtq_s16(pixel, vdupq_n_s16(P1_SATURATED));

		vst1q_s16(out + i, vbslq_s16(saturated, vdupq_n_s16(CORRECTED_WHITE),
					     clamp_n(level, CORRECTED_MIN, CORRECTED_WHITE)));
	}
}

static void blend(int16_t *out, const int16_t *const *rows, const int16_t *weights, int taps,
		  int count)
{
	const int16_t *in[P1_MAX_TAPS] = { rows[0] };
	int16x8_t factors[P1_MAX_TAPS] = { vdupq_n_s16(weights[0]) };

	/* Bounded by a constant, these loops unroll and the arrays stay in registers. */
	for (int tap = 1; tap < P1_MAX_TAPS && tap < taps; tap++) {
		in[tap] = rows[tap];
		factors[tap] = vdupq_n_s16(weights[tap]);
	}

	for (ptrdiff_t i = 0; i < count; i += NEON_LANES) {
		int32x4x2_t total = wide_product(vld1q_s16(in[0] + i), factors[0]);

		for (int tap = 1; tap < P1_MAX_TAPS && tap < taps; tap++)
			total = wide_add_product(total, vld1q_s16(in[tap] + i), factors[tap]);
		vst1q_s16(out + i, WIDE_ROUND(total, P1_WEIGHT_BITS));
	}
}

static void split(int16_t *even, int16_t *odd, const int16_t *in, int count)
{
	for (ptrdiff_t i = 0; i < count; i += NEON_LANES) {
		int16x8x2_t planes = vld2q_s16(in + 2 * i);

		vst1q_s16(even + i, planes.val[0]);
		vst1q_s16(odd + i, planes.val[1]);
	}
}

static void mean(int16_t *out, const int16_t *a, const int16_t *b, int count)
{
	for (ptrdiff_t i = 0; i < count; i += NEON_LANES)
		vst1q_s16(out + i, vhaddq_s16(vld1q_s16(a + i), vld1q_s16(b + i)));
}

static inline void accumulate(int32_t *sums, int16x8_t lanes)
{
	vst1q_s32(sums, vaddw_s16(vld1q_s32(sums), vget_low_s16(lanes)));
	vst1q_s32(sums + 4, vaddw_high_s16(vld1q_s32(sums + 4), lanes));
}

static void sum(const struct p1_columns *columns, const int16_t *const cells[4], int count)
{
	const struct p1_columns to = *columns;
	const int16_t *reds = cells[0], *greens[] = { cells[1], cells[2] }, *blues = cells[3];

	for (ptrdiff_t i = 0; i < count; i += NEON_LANES) {
		int16x8_t red = vld1q_s16(reds + i), blue = vld1q_s16(blues + i);
		int16x8_t first = vld1q_s16(greens[0] + i), second = vld1q_s16(greens[1] + i);
		int16x8_t top = vmaxq_s16(vmaxq_s16(red, blue), vmaxq_s16(first, second));
		int16x8_t clipped = vreinterpretq_s16_u16(vcgtq_s16(top, vdupq_n_s16(P1_CLIPPED)));

		accumulate(to.sums[0] + i, vbicq_s16(red, clipped));
		accumulate(to.sums[1] + i, vbicq_s16(vaddq_s16(first, second), clipped));
		accumulate(to.sums[2] + i, vbicq_s16(blue, clipped));
		accumulate(to.sums[3] + i, vnegq_s16(clipped));
	}
}

static void focus(float *energy, const int16_t *green, const int16_t *a, const int16_t *b,
		  int count)
{
	for (ptrdiff_t i = 0; i < count; i += NEON_LANES) {
		int16x8_t here = vld1q_s16(green + i);
		int16x8_t from_a = vsubq_s16(here, vld1q_s16(a + i));
		int16x8_t from_b = vsubq_s16(here, vld1q_s16(b + i));
		int32x4x2_t squares =
			wide_add_product(wide_product(from_a, from_a), from_b, from_b);

		for (ptrdiff_t half = 0; half < 2; half++) {
			float *at = energy + i + 4 * half;

			vst1q_f32(at, vaddq_f32(vld1q_f32(at), vcvtq_f32_s32(squares.val[half])));
		}
	}
}

void p1_kernels_override_neon(struct p1_kernels *kernels)
{
	kernels->unpack = unpack;
	kernels->mend = mend;
	kernels->shade = shade;
	kernels->blend = blend;
	kernels->split = split;
	kernels->mean = mean;
	kernels->sum = sum;
	kernels->focus = focus;
}
