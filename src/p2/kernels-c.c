/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The reference for P2's kernels from white balance to sharpening. */
#include "p2/kernels.h"

#include "base/cpu.h"

static void balance(int16_t *restrict out, const int16_t *in, const struct p2_gain *gain, int count)
{
	for (int i = 0; i < count; i++) {
		int16_t pixel = clamp16(in[i], gain->low, gain->high);
		int16_t top = max16(pixel - P2_RAMP_START, 0) << P2_RAMP_SHIFT;
		int16_t level = mul_q15(pixel * (1 << gain->shift), gain->gain_q15);

		out[i] = min16(level + mul_q15(top, gain->ramp_q15), P2_WHITE);
	}
}

static void estimate(int16_t *restrict out, const int16_t *const line[5], int count)
{
	for (int i = 0; i < count; i++) {
		int16_t colours = ((line[0][i] + line[4][i]) >> 1) + line[2][i];

		out[i] = (colours - line[1][i] - line[3][i] + 1) >> 1;
	}
}

/* How much the estimate varies: twice in the pixel's own line, and once on either side. */
static inline int16_t variation(int16_t before, int16_t here, int16_t after, int16_t side_a,
				int16_t side_b)
{
	return saturate16(abs(before - here) + abs(after - here) + abs(side_a) + abs(side_b));
}

static void choose(int16_t *restrict difference, int16_t *restrict green, const int16_t *colour,
		   const struct p2_estimates *estimates, int count)
{
	const int16_t *const *h = estimates->across;
	const int16_t *const *v = estimates->down;

	for (int i = 0; i < count; i++) {
		int16_t across = variation(h[0][i - 1], h[0][i], h[0][i + 1], h[1][i] - h[1][i + 1],
					   h[2][i] - h[2][i + 1]);
		int16_t down = variation(v[3][i], v[0][i], v[4][i], v[1][i] - v[2][i],
					 v[1][i + 1] - v[2][i + 1]);
		/* Unless one direction is twice as even, the two estimates are averaged. */
		int16_t first = across >> 1 > down ? v[0][i] : h[0][i];
		int16_t second = down >> 1 > across ? h[0][i] : v[0][i];

		difference[i] = (first + second) >> 1;
		green[i] = colour[i] - difference[i];
	}
}

static void limit(int16_t *restrict out, const int16_t *const pixels[4],
		  const struct noise_limit *noise, int count)
{
	for (int i = 0; i < count; i++) {
		int16_t level =
			max16(max16(pixels[0][i], pixels[1][i]), max16(pixels[2][i], pixels[3][i]));

		out[i] = min16(noise_limit_at(noise, level), P2_MAX_LIMIT);
	}
}

static void smooth(int16_t *restrict out, const int16_t *in, const int16_t *const around[8],
		   const int16_t *limits, int16_t share_q15, int count)
{
	for (int i = 0; i < count; i++) {
		int16_t reach = mul_q15(limits[i], share_q15);
		int16_t pull = 0;

		for (int n = 0; n < 8; n++)
			pull += clamp16(around[n][i], in[i] - reach, in[i] + reach) - in[i];
		out[i] = in[i] + mul_q15(pull, (1 << 15) / 9);
	}
}

static inline int16_t mix(const int16_t q15[3], int16_t green, int16_t own, int16_t other)
{
	int16_t differences = saturate16(mul_q15(own, q15[1]) + mul_q15(other, q15[2]));

	return saturate16(mul_q15(2 * green, q15[0]) + differences);
}

static void colour(int16_t *restrict out, const struct p2_mosaic *mosaic,
		   const struct p2_matrix *matrix, int count)
{
	int phase = mosaic->phase;
	const int16_t *own = mosaic->own;
	const int16_t *above = mosaic->above;
	const int16_t *below = mosaic->below;

	for (int c = 0; c < 3; c++) {
		int16_t *at_colour = out + (3 * phase + c) * count;
		int16_t *at_green = out + (3 * !phase + c) * count;

		for (int i = 0; i < count; i++) {
			int16_t left = above[i + phase - 1] + below[i + phase - 1];
			int16_t right = above[i + phase] + below[i + phase];

			at_colour[i] = mix(matrix->q15[c], mosaic->green[phase][i], 2 * own[i],
					   (left >> 1) + (right >> 1));
		}
		for (int i = 0; i < count; i++)
			at_green[i] = mix(matrix->q15[c], mosaic->green[!phase][i],
					  own[i - phase] + own[i - phase + 1], above[i] + below[i]);
	}
}

static inline int16_t tone_position(const struct p2_tone *curve, int16_t level)
{
	int16_t position = 0;

	for (int n = 0; n < P2_TONE_TERMS; n++)
		position += clamp16(level, 0, curve->limits[n]) * curve->weights[n];
	return position;
}

static void tone(int16_t *restrict levels, const struct p2_tone *curve, int count)
{
	int16_t starts[P2_TONE_KNOTS];
	int16_t rises[P2_TONE_KNOTS];

	for (int knot = 0; knot < P2_TONE_KNOTS; knot++) {
		starts[knot] = curve->levels[0][knot] | curve->levels[1][knot] << 8;
		rises[knot] = curve->rises[0][knot] | curve->rises[1][knot] << 8;
	}

	/* Apart from the lookups, so that the compiler can vectorise it. */
	for (int i = 0; i < count; i++)
		levels[i] = tone_position(curve, levels[i]);

	for (int i = 0; i < count; i++) {
		int knot = levels[i] >> P2_TONE_SHARE_BITS;
		int16_t share_q15 = (levels[i] << (15 - P2_TONE_SHARE_BITS)) & INT16_MAX;

		levels[i] = starts[knot] + mul_q15(rises[knot], share_q15);
	}
}

/* (a + 2 b + c) / 4, as two rounded averages give it. */
static inline int16_t blur(int16_t a, int16_t b, int16_t c)
{
	return (((a + c + 1) >> 1) + b + 1) >> 1;
}

static void brightness(int16_t *restrict out, const int16_t *rgb, int count)
{
	for (int i = 0; i < count; i++)
		out[i] = blur(rgb[i], rgb[count + i], rgb[2 * count + i]);
}

static inline int16_t blur_down(const int16_t *const rows[3], int i)
{
	return blur(rows[0][i], rows[1][i], rows[2][i]);
}

static inline int16_t boost(int16_t fine, const struct p2_sharpen *params)
{
	int16_t excess = fine - clamp16(fine, -params->threshold, params->threshold);

	return clamp16(mul_q15(saturate16(4 * excess), params->amount_q13), -P2_MAX_DETAIL,
		       P2_MAX_DETAIL);
}

static void sharpen(int16_t *restrict detail, const int16_t *const rows[3],
		    const struct p2_sharpen *params, int count)
{
	for (int phase = 0; phase < 2; phase++) {
		int here = phase * count;
		int left = phase ? 0 : count - 1;

		for (int i = 0; i < count; i++) {
			int16_t soft = blur(blur_down(rows, left + i), blur_down(rows, here + i),
					    blur_down(rows, left + i + 1));

			detail[here + i] = boost(rows[1][here + i] - soft, params);
		}
	}
}

void p2_kernels_init(struct p2_kernels *kernels, unsigned int cpu)
{
	*kernels = (struct p2_kernels){
		.balance = balance,
		.estimate = estimate,
		.choose = choose,
		.limit = limit,
		.smooth = smooth,
		.colour = colour,
		.tone = tone,
		.brightness = brightness,
		.sharpen = sharpen,
	};
	p2_output_kernels_init(kernels);

#if HAVE_AVX2
	if (cpu & CPU_AVX2)
		p2_kernels_override_avx2(kernels);
	if (cpu & CPU_AVX512)
		p2_kernels_override_avx512(kernels);
#elif HAVE_NEON
	if (cpu & CPU_NEON)
		p2_kernels_override_neon(kernels);
#else
	(void)cpu;
#endif
}
