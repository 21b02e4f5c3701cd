/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * P2's kernels from white balance to bytes, for AVX2 and AVX-512. Vector stores may
 * alias anything, so each kernel first copies what its arguments point to.
 */
#include "p1/fixed-x86.h"
#include "p2/kernels.h"

static void balance(int16_t *out, const int16_t *in, const struct p2_gain *gain, int count)
{
	const struct p2_gain g = *gain;
	vector step = splat((int16_t)(1 << g.shift));

	for (ptrdiff_t i = 0; i < count; i += LANES) {
		vector pixel = clamp(load(in + i), splat(g.low), splat(g.high));
		vector level = times_q15(OP(mullo_epi16)(pixel, step), splat(g.gain_q15));

		if (g.ramp_q15) {
			vector top = most(sub(pixel, splat(P2_RAMP_START)), BITWISE(setzero)());

			level = add(level, times_q15(OP(slli_epi16)(top, P2_RAMP_SHIFT),
						     splat(g.ramp_q15)));
		}
		store(out + i, least(level, splat(P2_WHITE)));
	}
}

static void estimate(int16_t *out, const int16_t *const line[5], int count)
{
	const int16_t *in[5];

	memcpy(in, line, sizeof(in));
	for (ptrdiff_t i = 0; i < count; i += LANES) {
		vector colours = add(halve(add(load(in[0] + i), load(in[4] + i))), load(in[2] + i));

		store(out + i, round_shift(sub(colours, add(load(in[1] + i), load(in[3] + i))), 1));
	}
}

static inline vector variation(const int16_t *before, vector here, const int16_t *after,
			       const int16_t *const sides[4])
{
	vector own = OP(adds_epi16)(distance(load(before), here), distance(load(after), here));
	vector beside = OP(adds_epi16)(distance(load(sides[0]), load(sides[1])),
				       distance(load(sides[2]), load(sides[3])));

	return OP(adds_epi16)(own, beside);
}

static void choose(int16_t *difference, int16_t *green, const int16_t *colour,
		   const struct p2_estimates *estimates, int count)
{
	const struct p2_estimates e = *estimates;

	for (ptrdiff_t i = 0; i < count; i += LANES) {
		const int16_t *rows[] = { e.across[1] + i, e.across[1] + i + 1, e.across[2] + i,
					  e.across[2] + i + 1 };
		const int16_t *columns[] = { e.down[1] + i, e.down[2] + i, e.down[1] + i + 1,
					     e.down[2] + i + 1 };
		vector h = load(e.across[0] + i);
		vector v = load(e.down[0] + i);
		vector across = variation(e.across[0] + i - 1, h, e.across[0] + i + 1, rows);
		vector down = variation(e.down[3] + i, v, e.down[4] + i, columns);
		vector chosen = halve(add(if_greater(halve(across), down, v, h),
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
	for (ptrdiff_t i = 0; i < count; i += LANES) {
		vector level = most(most(load(in[0] + i), load(in[1] + i)),
				    most(load(in[2] + i), load(in[3] + i)));

		store(out + i, least(noise_lanes_at(&lanes, level), splat(P2_MAX_LIMIT)));
	}
}

static void smooth(int16_t *out, const int16_t *in, const int16_t *const around[8],
		   const int16_t *limits, int16_t share_q15, int count)
{
	const int16_t *others[8];

	memcpy(others, around, sizeof(others));
	for (ptrdiff_t i = 0; i < count; i += LANES) {
		vector here = load(in + i);
		vector reach = times_q15(load(limits + i), splat(share_q15));
		vector low = sub(here, reach);
		vector high = add(here, reach);
		/* The sum wraps on its way, but ends within range. */
		vector pull = OP(mullo_epi16)(here, splat(-8));

		for (int n = 0; n < 8; n++)
			pull = add(pull, clamp(load(others[n] + i), low, high));
		store(out + i, add(here, times_q15(pull, splat((1 << 15) / 9))));
	}
}

static inline void mix(int16_t *out, ptrdiff_t pitch, const vector q15[9], vector green, vector own,
		       vector other)
{
	green = add(green, green);
	for (ptrdiff_t c = 0; c < 3; c++) {
		vector differences = OP(adds_epi16)(times_q15(own, q15[3 * c + 1]),
						    times_q15(other, q15[3 * c + 2]));

		store(out + c * pitch, OP(adds_epi16)(times_q15(green, q15[3 * c]), differences));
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
	vector q15[9];

	for (int n = 0; n < 9; n++)
		q15[n] = splat(matrix->q15[n / 3][n % 3]);

	for (ptrdiff_t i = 0; i < count; i += LANES) {
		vector own = load(m.own + i);
		vector other = add(load(m.above + i), load(m.below + i));
		vector beside = add(load(m.above + i - side), load(m.below + i - side));

		mix(at_colour + i, count, q15, load(m.green[m.phase] + i), add(own, own),
		    add(halve(other), halve(beside)));
		mix(at_green + i, count, q15, load(m.green[!m.phase] + i),
		    add(own, load(m.own + i + side)), other);
	}
}

#ifdef BUILD_FOR_AVX512

/* A value for each knot. */
struct table {
	vector values;
};

static inline struct table table_load(const uint8_t bytes[2][P2_TONE_KNOTS])
{
	vector low = _mm512_cvtepu8_epi16(_mm256_loadu_si256((const void *)bytes[0]));
	vector high = _mm512_cvtepu8_epi16(_mm256_loadu_si256((const void *)bytes[1]));

	return (struct table){ low | _mm512_slli_epi16(high, 8) };
}

static inline void look_up(vector out[2], const struct table *table, const vector knots[2])
{
	for (int n = 0; n < 2; n++)
		out[n] = _mm512_permutexvar_epi16(knots[n], table->values);
}

#else

/* The low and high bytes of a value for each knot, for lookups of 16 knots each. */
struct table {
	vector first[2];
	/* Every index also hits the first half, so the second is held relative to it. */
	vector second[2];
};

static inline struct table table_load(const uint8_t bytes[2][P2_TONE_KNOTS])
{
	struct table table;

	for (int n = 0; n < 2; n++) {
		table.first[n] = load_table(bytes[n]);
		table.second[n] = table.first[n] ^ load_table(bytes[n] + 16);
	}
	return table;
}

static inline void look_up(vector out[2], const struct table *table, const vector knots[2])
{
	vector index = _mm256_packus_epi16(knots[0], knots[1]);
	/* Where this is negative, the shuffle gives 0. */
	vector later = _mm256_sub_epi8(index, _mm256_set1_epi8(16));
	vector bytes[2];

	for (int n = 0; n < 2; n++)
		bytes[n] = _mm256_shuffle_epi8(table->first[n], index) ^
			   _mm256_shuffle_epi8(table->second[n], later);
	out[0] = _mm256_unpacklo_epi8(bytes[0], bytes[1]);
	out[1] = _mm256_unpackhi_epi8(bytes[0], bytes[1]);
}

#endif

static inline vector tone_position(vector level, const vector *limits, const vector *weights)
{
	vector positive = most(level, BITWISE(setzero)());
	vector position = BITWISE(setzero)();

	for (int n = 0; n < P2_TONE_TERMS; n++)
		position = add(position, OP(mullo_epi16)(least(positive, limits[n]), weights[n]));
	return position;
}

static inline vector interpolate(vector level, vector rise, vector position)
{
	vector share_q15 =
		BITWISE(and)(OP(slli_epi16)(position, 15 - P2_TONE_SHARE_BITS), splat(INT16_MAX));

	return add(level, times_q15(rise, share_q15));
}

static void tone(int16_t *levels, const struct p2_tone *curve, int count)
{
	const struct table starts = table_load(curve->levels), rises = table_load(curve->rises);
	vector limits[P2_TONE_TERMS];
	vector weights[P2_TONE_TERMS];

	for (int n = 0; n < P2_TONE_TERMS; n++) {
		limits[n] = splat(curve->limits[n]);
		weights[n] = splat(curve->weights[n]);
	}

	for (int16_t *at = levels; at < levels + count; at += 2 * LANES) {
		vector position[2], knots[2], start[2], rise[2];

		for (ptrdiff_t n = 0; n < 2; n++) {
			position[n] = tone_position(load(at + n * LANES), limits, weights);
			knots[n] = OP(srli_epi16)(position[n], P2_TONE_SHARE_BITS);
		}
		look_up(start, &starts, knots);
		look_up(rise, &rises, knots);
		for (ptrdiff_t n = 0; n < 2; n++)
			store(at + n * LANES, interpolate(start[n], rise[n], position[n]));
	}
}

static inline vector blur(vector a, vector b, vector c)
{
	return OP(avg_epu16)(OP(avg_epu16)(a, c), b);
}

static void brightness(int16_t *out, const int16_t *rgb, int count)
{
	for (ptrdiff_t i = 0; i < count; i += LANES)
		store(out + i,
		      blur(load(rgb + i), load(rgb + count + i), load(rgb + 2 * count + i)));
}

static inline vector blur_down(const int16_t *const rows[3], ptrdiff_t i)
{
	return blur(load(rows[0] + i), load(rows[1] + i), load(rows[2] + i));
}

static inline vector boost(vector fine, struct p2_sharpen params)
{
	vector excess = sub(fine, clamp(fine, splat(-params.threshold), splat(params.threshold)));

	excess = add(excess, excess);
	return clamp(times_q15(OP(adds_epi16)(excess, excess), splat(params.amount_q13)),
		     splat(-P2_MAX_DETAIL), splat(P2_MAX_DETAIL));
}

static void sharpen(int16_t *detail, const int16_t *const rows[3], const struct p2_sharpen *params,
		    int count)
{
	const int16_t *in[] = { rows[0], rows[1], rows[2] };
	const struct p2_sharpen p = *params;

	for (ptrdiff_t i = 0; i < count; i += LANES) {
		vector even = blur_down(in, i);
		vector odd = blur_down(in, count + i);
		vector soft_even = blur(blur_down(in, count + i - 1), even, odd);
		vector soft_odd = blur(even, odd, blur_down(in, i + 1));

		store(detail + i, boost(sub(load(in[1] + i), soft_even), p));
		store(detail + count + i, boost(sub(load(in[1] + count + i), soft_odd), p));
	}
}

/* Two phases of 16-bit lanes become one row of bytes, clamped to 0 to 255. */
static inline vector merge_phases(vector even, vector odd)
{
	static const uint8_t order[] = { 0, 8, 1, 9, 2, 10, 3, 11, 4, 12, 5, 13, 6, 14, 7, 15 };

	return OP(shuffle_epi8)(OP(packus_epi16)(even, odd), load_table(order));
}

static void to_rgb(uint8_t *const out[3], const struct p2_picture *picture, int count)
{
	const struct p2_picture p = *picture;
	uint8_t *to[] = { out[0], out[1], out[2] };

	for (ptrdiff_t i = 0; i < count; i += LANES) {
		vector detail[] = { load(p.detail[0] + i), load(p.detail[1] + i) };

		for (int c = 0; c < 3; c++) {
			vector even = add(load(p.rgb[0][c] + i), detail[0]);
			vector odd = add(load(p.rgb[1][c] + i), detail[1]);

			store(to[c] + 2 * i, merge_phases(round_shift(even, P2_ENCODED_BITS),
							  round_shift(odd, P2_ENCODED_BITS)));
		}
	}
}

static inline vector weigh(const vector rgb[3], const int16_t q15[3])
{
	return add(add(times_q15(rgb[0], splat(q15[0])), times_q15(rgb[1], splat(q15[1]))),
		   times_q15(rgb[2], splat(q15[2])));
}

static inline vector luma_of(const vector rgb[3], vector detail, const struct p2_yuv *yuv)
{
	vector sum = add(weigh(rgb, yuv->luma_q15), times_q15(detail, splat(yuv->luma_q15[3])));

	return add(round_shift(sum, P2_ENCODED_BITS), splat(yuv->luma_range.low));
}

static inline vector chroma_of(const vector doubled[3], const int16_t q15[3])
{
	return add(round_shift(weigh(doubled, q15), P2_ENCODED_BITS + 1), splat(128));
}

static void to_yuv(uint8_t *const out[3], const struct p2_picture *picture,
		   const struct p2_yuv *yuv, int count)
{
	const struct p2_picture p = *picture;
	const struct p2_yuv m = *yuv;
	uint8_t *luma = out[0];
	uint8_t *cb = out[1];
	uint8_t *cr = out[2];

	for (ptrdiff_t i = 0; i < count; i += LANES) {
		vector even[3];
		vector odd[3];
		vector both[3];

		for (int c = 0; c < 3; c++) {
			even[c] = load(p.rgb[0][c] + i);
			odd[c] = load(p.rgb[1][c] + i);
			both[c] = add(even[c], odd[c]);
		}

		vector lumas = merge_phases(luma_of(even, load(p.detail[0] + i), &m),
					    luma_of(odd, load(p.detail[1] + i), &m));
		vector chromas = OP(packus_epi16)(chroma_of(both, m.chroma_q15[0]),
						  chroma_of(both, m.chroma_q15[1]));

		store(luma + 2 * i, clamp_bytes(lumas, m.luma_range.low, m.luma_range.high));
		store_half(cb + i, after_packing(chromas), 0);
		store_half(cr + i, after_packing(chromas), 1);
	}
}

void X86_VARIANT(p2_kernels_override)(struct p2_kernels *kernels)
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
	kernels->to_rgb = to_rgb;
	kernels->to_yuv = to_yuv;
	p2_output_kernels_override_avx2(kernels);
}
