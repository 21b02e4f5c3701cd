/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * P2's kernels from white balance to sharpening, for AArch64 NEON. Vector stores may
 * alias anything, so each kernel first copies what its arguments point to.
 */
#include "p1/fixed-neon.h"
#include "p2/kernels.h"

static void balance(int16_t *out, const int16_t *in, const struct p2_gain *gain, int count)
{
	const struct p2_gain g = *gain;

	for (ptrdiff_t i = 0; i < count; i += NEON_LANES) {
		int16x8_t pixel = clamp_n(vld1q_s16(in + i), g.low, g.high);
		int16x8_t level =
			vqrdmulhq_n_s16(vshlq_s16(pixel, vdupq_n_s16(g.shift)), g.gain_q15);

		if (g.ramp_q15) {
			int16x8_t top = not_negative(vsubq_s16(pixel, vdupq_n_s16(P2_RAMP_START)));

			top = vshlq_n_s16(top, P2_RAMP_SHIFT);
			level = vaddq_s16(level, vqrdmulhq_n_s16(top, g.ramp_q15));
		}
		vst1q_s16(out + i, vminq_s16(level, vdupq_n_s16(P2_WHITE)));
	}
}

static void estimate(int16_t *out, const int16_t *const line[5], int count)
{
	const int16_t *in[] = { line[0], line[1], line[2], line[3], line[4] };

	for (ptrdiff_t i = 0; i < count; i += NEON_LANES) {
		int16x8_t outer = vhaddq_s16(vld1q_s16(in[0] + i), vld1q_s16(in[4] + i));
		int16x8_t greens = vaddq_s16(vld1q_s16(in[1] + i), vld1q_s16(in[3] + i));
		int16x8_t colours = vaddq_s16(outer, vld1q_s16(in[2] + i));

		vst1q_s16(out + i, vrshrq_n_s16(vsubq_s16(colours, greens), 1));
	}
}

static inline int16x8_t distance(const int16_t *a, const int16_t *b)
{
	return vabdq_s16(vld1q_s16(a), vld1q_s16(b));
}

static inline int16x8_t variation(const int16_t *before, const int16_t *here, const int16_t *after,
				  int16x8_t side_a, int16x8_t side_b)
{
	return vqaddq_s16(vqaddq_s16(distance(before, here), distance(after, here)),
			  vqaddq_s16(side_a, side_b));
}

static void choose(int16_t *difference, int16_t *green, const int16_t *colour,
		   const struct p2_estimates *estimates, int count)
{
	const struct p2_estimates e = *estimates;
	const int16_t *const *h = e.across, *const *v = e.down;

	for (ptrdiff_t i = 0; i < count; i += NEON_LANES) {
		int16x8_t across = variation(h[0] + i - 1, h[0] + i, h[0] + i + 1,
					     distance(h[1] + i, h[1] + i + 1),
					     distance(h[2] + i, h[2] + i + 1));
		int16x8_t down =
			variation(v[3] + i, v[0] + i, v[4] + i, distance(v[1] + i, v[2] + i),
				  distance(v[1] + i + 1, v[2] + i + 1));
		uint16x8_t only_down = vcgtq_s16(vshrq_n_s16(across, 1), down);
		uint16x8_t only_across = vcgtq_s16(vshrq_n_s16(down, 1), across);
		int16x8_t of_row = vld1q_s16(h[0] + i), of_column = vld1q_s16(v[0] + i);
		int16x8_t chosen = vhaddq_s16(vbslq_s16(only_down, of_column, of_row),
					      vbslq_s16(only_across, of_row, of_column));

		vst1q_s16(difference + i, chosen);
		vst1q_s16(green + i, vsubq_s16(vld1q_s16(colour + i), chosen));
	}
}

static void limit(int16_t *out, const int16_t *const pixels[4], const struct noise_limit *noise,
		  int count)
{
	const int16_t *in[] = { pixels[0], pixels[1], pixels[2], pixels[3] };
	const struct noise_limit lines = *noise;

	for (ptrdiff_t i = 0; i < count; i += NEON_LANES) {
		int16x8_t level = vmaxq_s16(vmaxq_s16(vld1q_s16(in[0] + i), vld1q_s16(in[1] + i)),
					    vmaxq_s16(vld1q_s16(in[2] + i), vld1q_s16(in[3] + i)));

		vst1q_s16(out + i,
			  vminq_s16(noise_lanes_at(&lines, level), vdupq_n_s16(P2_MAX_LIMIT)));
	}
}

static void smooth(int16_t *out, const int16_t *in, const int16_t *const around[8],
		   const int16_t *limits, int16_t share_q15, int count)
{
	const int16_t *others[8];

	memcpy(others, around, sizeof(others));
	for (ptrdiff_t i = 0; i < count; i += NEON_LANES) {
		int16x8_t here = vld1q_s16(in + i);
		int16x8_t reach = vqrdmulhq_n_s16(vld1q_s16(limits + i), share_q15);
		int16x8_t low = vsubq_s16(here, reach), high = vaddq_s16(here, reach);
		/* The sum wraps on its way, but ends within range. */
		uint16x8_t pull = vmulq_n_u16(vreinterpretq_u16_s16(here), -8);

		for (int n = 0; n < 8; n++) {
			int16x8_t other = clamp(vld1q_s16(others[n] + i), low, high);

			pull = vaddq_u16(pull, vreinterpretq_u16_s16(other));
		}

		int16x8_t step = vqrdmulhq_n_s16(vreinterpretq_s16_u16(pull), (1 << 15) / 9);

		vst1q_s16(out + i, vaddq_s16(here, step));
	}
}

static inline void mix(int16_t *out, ptrdiff_t pitch, const struct p2_matrix *matrix,
		       int16x8_t green, int16x8_t own, int16x8_t other)
{
	for (ptrdiff_t c = 0; c < 3; c++) {
		const int16_t *q15 = matrix->q15[c];
		int16x8_t grey = vqrdmulhq_n_s16(vaddq_s16(green, green), q15[0]);
		int16x8_t differences =
			vqaddq_s16(vqrdmulhq_n_s16(own, q15[1]), vqrdmulhq_n_s16(other, q15[2]));

		vst1q_s16(out + c * pitch, vqaddq_s16(grey, differences));
	}
}

static void colour(int16_t *out, const struct p2_mosaic *mosaic, const struct p2_matrix *matrix,
		   int count)
{
	const struct p2_matrix q15 = *matrix;
	const struct p2_mosaic m = *mosaic;
	/* Where the other neighbour in the row is: this far for green, the reverse for a colour. */
	const ptrdiff_t side = 1 - 2 * m.phase;

	for (ptrdiff_t i = 0; i < count; i += NEON_LANES) {
		int16x8_t own = vld1q_s16(m.own + i), next = vld1q_s16(m.own + i + side);
		int16x8_t above = vld1q_s16(m.above + i), below = vld1q_s16(m.below + i);
		int16x8_t other = vaddq_s16(above, below);
		int16x8_t beside =
			vhaddq_s16(vld1q_s16(m.above + i - side), vld1q_s16(m.below + i - side));

		mix(out + 3 * m.phase * count + i, count, &q15, vld1q_s16(m.green[m.phase] + i),
		    vaddq_s16(own, own), vsraq_n_s16(beside, other, 1));
		mix(out + 3 * !m.phase * count + i, count, &q15, vld1q_s16(m.green[!m.phase] + i),
		    vaddq_s16(own, next), other);
	}
}

static inline uint16x8_t tone_position(const struct p2_tone *curve, int16x8_t level)
{
	uint16x8_t positive = vreinterpretq_u16_s16(not_negative(level));
	uint16x8_t position = vdupq_n_u16(0);

	for (int n = 0; n < P2_TONE_TERMS; n++)
		position = vmlaq_n_u16(position, vminq_u16(positive, vdupq_n_u16(curve->limits[n])),
				       curve->weights[n]);
	return position;
}

/* 16 entries of a table that is held as low bytes and high bytes. */
static inline int16x8x2_t look_up(const uint8x16x2_t table[2], uint8x16_t knots)
{
	uint8x16x2_t words = vzipq_u8(vqtbl2q_u8(table[0], knots), vqtbl2q_u8(table[1], knots));

	return (int16x8x2_t){ { vreinterpretq_s16_u8(words.val[0]),
				vreinterpretq_s16_u8(words.val[1]) } };
}

static inline int16x8_t interpolate(int16x8_t start, int16x8_t rise, uint16x8_t position)
{
	uint16x8_t share_q15 = vshrq_n_u16(vshlq_n_u16(position, 16 - P2_TONE_SHARE_BITS), 1);

	return vaddq_s16(start, vqrdmulhq_s16(rise, vreinterpretq_s16_u16(share_q15)));
}

static void tone(int16_t *levels, const struct p2_tone *curve, int count)
{
	const struct p2_tone c = *curve;
	const uint8x16x2_t starts[] = { vld1q_u8_x2(c.levels[0]), vld1q_u8_x2(c.levels[1]) };
	const uint8x16x2_t rises[] = { vld1q_u8_x2(c.rises[0]), vld1q_u8_x2(c.rises[1]) };

	for (int16_t *at = levels; at < levels + count; at += 2 * NEON_LANES) {
		uint16x8_t a = tone_position(&c, vld1q_s16(at));
		uint16x8_t b = tone_position(&c, vld1q_s16(at + NEON_LANES));
		uint8x16_t high_bytes = vuzp2q_u8(vreinterpretq_u8_u16(a), vreinterpretq_u8_u16(b));
		uint8x16_t knots = vshrq_n_u8(high_bytes, P2_TONE_SHARE_BITS - 8);
		int16x8x2_t start = look_up(starts, knots), rise = look_up(rises, knots);

		vst1q_s16(at, interpolate(start.val[0], rise.val[0], a));
		vst1q_s16(at + NEON_LANES, interpolate(start.val[1], rise.val[1], b));
	}
}

static inline int16x8_t blur(int16x8_t a, int16x8_t b, int16x8_t c)
{
	return vrhaddq_s16(vrhaddq_s16(a, c), b);
}

static inline int16x8_t blur_down(const int16_t *const rows[3], ptrdiff_t i)
{
	return blur(vld1q_s16(rows[0] + i), vld1q_s16(rows[1] + i), vld1q_s16(rows[2] + i));
}

static void brightness(int16_t *out, const int16_t *rgb, int count)
{
	const int16_t *planes[] = { rgb, rgb + count, rgb + 2 * count };

	for (ptrdiff_t i = 0; i < count; i += NEON_LANES)
		vst1q_s16(out + i, blur_down(planes, i));
}

static inline int16x8_t boost(int16x8_t fine, struct p2_sharpen params)
{
	int16x8_t excess = vsubq_s16(fine, clamp_n(fine, -params.threshold, params.threshold));

	return clamp_n(vqrdmulhq_n_s16(vqshlq_n_s16(excess, 2), params.amount_q13), -P2_MAX_DETAIL,
		       P2_MAX_DETAIL);
}

static void sharpen(int16_t *detail, const int16_t *const rows[3], const struct p2_sharpen *params,
		    int count)
{
	const struct p2_sharpen p = *params;
	const int16_t *evens[] = { rows[0], rows[1], rows[2] };
	const int16_t *odds[] = { rows[0] + count, rows[1] + count, rows[2] + count };

	for (ptrdiff_t i = 0; i < count; i += NEON_LANES) {
		int16x8_t even = blur_down(evens, i), odd = blur_down(odds, i);
		int16x8_t fine_even =
			vsubq_s16(vld1q_s16(evens[1] + i), blur(blur_down(odds, i - 1), even, odd));
		int16x8_t fine_odd =
			vsubq_s16(vld1q_s16(odds[1] + i), blur(even, odd, blur_down(evens, i + 1)));

		vst1q_s16(detail + i, boost(fine_even, p));
		vst1q_s16(detail + count + i, boost(fine_odd, p));
	}
}

void p2_kernels_override_neon(struct p2_kernels *kernels)
{
	kernels->balance = balance;
	kernels->estimate = estimate;
	kernels->choose = choose;
	kernels->limit = limit;
	kernels->smooth = smooth;
	kernels->colour = colour;
	kernels->tone = tone;
	kernels->brightness = brightness;
	kernels->sharpen = sharpen;
	p2_output_kernels_override_neon(kernels);
}
