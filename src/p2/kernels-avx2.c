/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * P2's kernels from white balance to sharpening, for AVX2. Vector stores may alias
 * anything, so each kernel first copies what its arguments point to.
 */
#include "p1/fixed-avx2.h"
#include "p2/kernels.h"

static void balance(int16_t *out, const int16_t *in, const struct p2_gain *gain, int count)
{
	const struct p2_gain g = *gain;
	__m256i step = splat((int16_t)(1 << g.shift));

	for (ptrdiff_t i = 0; i < count; i += FIXED_LANES) {
		__m256i pixel = clamp(load(in + i), splat(g.low), splat(g.high));
		__m256i level = times_q15(_mm256_mullo_epi16(pixel, step), splat(g.gain_q15));

		if (g.ramp_q15) {
			__m256i top =
				most(sub(pixel, splat(P2_RAMP_START)), _mm256_setzero_si256());

			level = add(level, times_q15(_mm256_slli_epi16(top, P2_RAMP_SHIFT),
						     splat(g.ramp_q15)));
		}
		store(out + i, least(level, splat(P2_WHITE)));
	}
}

static void estimate(int16_t *out, const int16_t *const line[5], int count)
{
	const int16_t *in[5];

	memcpy(in, line, sizeof(in));
	for (ptrdiff_t i = 0; i < count; i += FIXED_LANES) {
		__m256i colours =
			add(halve(add(load(in[0] + i), load(in[4] + i))), load(in[2] + i));

		store(out + i, round_shift(sub(colours, add(load(in[1] + i), load(in[3] + i))), 1));
	}
}

static inline __m256i variation(const int16_t *before, __m256i here, const int16_t *after,
				const int16_t *const sides[4])
{
	__m256i own = _mm256_adds_epi16(distance(load(before), here), distance(load(after), here));
	__m256i beside = _mm256_adds_epi16(distance(load(sides[0]), load(sides[1])),
					   distance(load(sides[2]), load(sides[3])));

	return _mm256_adds_epi16(own, beside);
}

static void choose(int16_t *difference, int16_t *green, const int16_t *colour,
		   const struct p2_estimates *estimates, int count)
{
	const struct p2_estimates e = *estimates;

	for (ptrdiff_t i = 0; i < count; i += FIXED_LANES) {
		const int16_t *rows[] = { e.across[1] + i, e.across[1] + i + 1, e.across[2] + i,
					  e.across[2] + i + 1 };
		const int16_t *columns[] = { e.down[1] + i, e.down[2] + i, e.down[1] + i + 1,
					     e.down[2] + i + 1 };
		__m256i h = load(e.across[0] + i);
		__m256i v = load(e.down[0] + i);
		__m256i across = variation(e.across[0] + i - 1, h, e.across[0] + i + 1, rows);
		__m256i down = variation(e.down[3] + i, v, e.down[4] + i, columns);
		__m256i chosen = halve(add(if_greater(halve(across), down, v, h),
					   if_greater(halve(down), across, h, v)));

		store(difference + i, chosen);
		store(green + i, sub(load(colour + i), chosen));
	}
}

static void limit(int16_t *out, const int16_t *const pixels[4], const struct noise_limit *noise,
		  int count)
{
	const struct noise_lanes lanes = noise_lanes_load(noise);
	const int16_t *in[4];

	memcpy(in, pixels, sizeof(in));
	for (ptrdiff_t i = 0; i < count; i += FIXED_LANES) {
		__m256i level = most(most(load(in[0] + i), load(in[1] + i)),
				     most(load(in[2] + i), load(in[3] + i)));

		store(out + i, least(noise_lanes_at(&lanes, level), splat(P2_MAX_LIMIT)));
	}
}

static void smooth(int16_t *out, const int16_t *in, const int16_t *const around[8],
		   const int16_t *limits, int16_t share_q15, int count)
{
	const int16_t *others[8];

	memcpy(others, around, sizeof(others));
	for (ptrdiff_t i = 0; i < count; i += FIXED_LANES) {
		__m256i here = load(in + i);
		__m256i reach = times_q15(load(limits + i), splat(share_q15));
		__m256i low = sub(here, reach);
		__m256i high = add(here, reach);
		/* The sum wraps on its way, but ends within range. */
		__m256i pull = _mm256_mullo_epi16(here, splat(-8));

		for (int n = 0; n < 8; n++)
			pull = add(pull, clamp(load(others[n] + i), low, high));
		store(out + i, add(here, times_q15(pull, splat((1 << 15) / 9))));
	}
}

static inline void mix(int16_t *out, ptrdiff_t pitch, const __m256i q15[9], __m256i green,
		       __m256i own, __m256i other)
{
	green = add(green, green);
	for (ptrdiff_t c = 0; c < 3; c++) {
		__m256i differences = _mm256_adds_epi16(times_q15(own, q15[3 * c + 1]),
							times_q15(other, q15[3 * c + 2]));

		store(out + c * pitch,
		      _mm256_adds_epi16(times_q15(green, q15[3 * c]), differences));
	}
}

static void colour(int16_t *out, const struct p2_mosaic *mosaic, const struct p2_matrix *matrix,
		   int count)
{
	const struct p2_mosaic m = *mosaic;
	int16_t *at_colour = out + 3 * m.phase * count;
	int16_t *at_green = out + 3 * !m.phase * count;
	/* From a green pixel to the colour on its other side. From a colour it is the reverse. */
	ptrdiff_t side = m.phase ? -1 : 1;
	__m256i q15[9];

	for (int n = 0; n < 9; n++)
		q15[n] = splat(matrix->q15[n / 3][n % 3]);

	for (ptrdiff_t i = 0; i < count; i += FIXED_LANES) {
		__m256i own = load(m.own + i);
		__m256i other = add(load(m.above + i), load(m.below + i));
		__m256i beside = add(load(m.above + i - side), load(m.below + i - side));

		mix(at_colour + i, count, q15, load(m.green[m.phase] + i), add(own, own),
		    add(halve(other), halve(beside)));
		mix(at_green + i, count, q15, load(m.green[!m.phase] + i),
		    add(own, load(m.own + i + side)), other);
	}
}

/* A table of 32 bytes, for a lookup in two halves. */
struct table {
	__m256i first;
	/* Every index also hits the first half, so the second is held relative to it. */
	__m256i second;
};

static inline struct table table_load(const uint8_t bytes[P2_TONE_KNOTS])
{
	return (struct table){ load_table(bytes),
			       _mm256_xor_si256(load_table(bytes), load_table(bytes + 16)) };
}

/* `later` is `knots` less 16: where it is negative, the shuffle gives 0. */
static inline __m256i look_up(const struct table *table, __m256i knots, __m256i later)
{
	return _mm256_xor_si256(_mm256_shuffle_epi8(table->first, knots),
				_mm256_shuffle_epi8(table->second, later));
}

static inline __m256i tone_position(__m256i level, const __m256i *limits, const __m256i *weights)
{
	__m256i positive = most(level, _mm256_setzero_si256());
	__m256i position = _mm256_setzero_si256();

	for (int n = 0; n < P2_TONE_TERMS; n++)
		position =
			add(position, _mm256_mullo_epi16(least(positive, limits[n]), weights[n]));
	return position;
}

static inline __m256i interpolate(__m256i level, __m256i rise, __m256i position)
{
	__m256i share_q15 = _mm256_and_si256(_mm256_slli_epi16(position, 15 - P2_TONE_SHARE_BITS),
					     splat(INT16_MAX));

	return add(level, times_q15(rise, share_q15));
}

static void tone(int16_t *levels, const struct p2_tone *curve, int count)
{
	const struct table tables[] = { table_load(curve->levels[0]), table_load(curve->levels[1]),
					table_load(curve->rises[0]), table_load(curve->rises[1]) };
	__m256i limits[P2_TONE_TERMS];
	__m256i weights[P2_TONE_TERMS];

	for (int n = 0; n < P2_TONE_TERMS; n++) {
		limits[n] = splat(curve->limits[n]);
		weights[n] = splat(curve->weights[n]);
	}

	for (int16_t *at = levels; at < levels + count; at += 2 * FIXED_LANES) {
		__m256i a = tone_position(load(at), limits, weights);
		__m256i b = tone_position(load(at + FIXED_LANES), limits, weights);
		__m256i knots = _mm256_packus_epi16(_mm256_srli_epi16(a, P2_TONE_SHARE_BITS),
						    _mm256_srli_epi16(b, P2_TONE_SHARE_BITS));
		__m256i later = _mm256_sub_epi8(knots, _mm256_set1_epi8(16));
		__m256i bytes[4];

		for (int n = 0; n < 4; n++)
			bytes[n] = look_up(&tables[n], knots, later);

		store(at, interpolate(_mm256_unpacklo_epi8(bytes[0], bytes[1]),
				      _mm256_unpacklo_epi8(bytes[2], bytes[3]), a));
		store(at + FIXED_LANES, interpolate(_mm256_unpackhi_epi8(bytes[0], bytes[1]),
						    _mm256_unpackhi_epi8(bytes[2], bytes[3]), b));
	}
}

static inline __m256i blur(__m256i a, __m256i b, __m256i c)
{
	return _mm256_avg_epu16(_mm256_avg_epu16(a, c), b);
}

static void brightness(int16_t *out, const int16_t *rgb, int count)
{
	for (ptrdiff_t i = 0; i < count; i += FIXED_LANES)
		store(out + i,
		      blur(load(rgb + i), load(rgb + count + i), load(rgb + 2 * count + i)));
}

static inline __m256i blur_down(const int16_t *const rows[3], ptrdiff_t i)
{
	return blur(load(rows[0] + i), load(rows[1] + i), load(rows[2] + i));
}

static inline __m256i boost(__m256i fine, struct p2_sharpen params)
{
	__m256i excess = sub(fine, clamp(fine, splat(-params.threshold), splat(params.threshold)));

	excess = add(excess, excess);
	return clamp(times_q15(_mm256_adds_epi16(excess, excess), splat(params.amount_q13)),
		     splat(-P2_MAX_DETAIL), splat(P2_MAX_DETAIL));
}

static void sharpen(int16_t *detail, const int16_t *const rows[3], const struct p2_sharpen *params,
		    int count)
{
	const int16_t *in[] = { rows[0], rows[1], rows[2] };
	const struct p2_sharpen p = *params;

	for (ptrdiff_t i = 0; i < count; i += FIXED_LANES) {
		__m256i even = blur_down(in, i);
		__m256i odd = blur_down(in, count + i);
		__m256i soft_even = blur(blur_down(in, count + i - 1), even, odd);
		__m256i soft_odd = blur(even, odd, blur_down(in, i + 1));

		store(detail + i, boost(sub(load(in[1] + i), soft_even), p));
		store(detail + count + i, boost(sub(load(in[1] + count + i), soft_odd), p));
	}
}

void p2_kernels_override_avx2(struct p2_kernels *kernels)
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
	p2_output_kernels_override_avx2(kernels);
}
