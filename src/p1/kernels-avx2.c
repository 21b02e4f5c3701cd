/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * P1's kernels for AVX2. Vector stores may alias anything, so each kernel first
 * copies what its arguments point to.
 */
#include "p1/fixed-avx2.h"
#include "p1/kernels.h"

/* Deal 32 entries out to two vectors, singly or in pairs. */
static inline void deal(__m256i out[2], const void *in, bool pairs)
{
	static const uint8_t orders[2][16] = {
		{ 0, 1, 4, 5, 8, 9, 12, 13, 2, 3, 6, 7, 10, 11, 14, 15 },
		{ 0, 1, 2, 3, 8, 9, 10, 11, 4, 5, 6, 7, 12, 13, 14, 15 },
	};
	const __m128i *quarters = in;
	__m256i order = load_table(orders[pairs]);
	__m256i a = _mm256_shuffle_epi8(_mm256_loadu2_m128i(quarters + 2, quarters), order);
	__m256i b = _mm256_shuffle_epi8(_mm256_loadu2_m128i(quarters + 3, quarters + 1), order);

	out[0] = _mm256_unpacklo_epi64(a, b);
	out[1] = _mm256_unpackhi_epi64(a, b);
}

static void unpack(int16_t *even, int16_t *odd, const uint16_t *codes, bool pairs,
		   const struct p1_levels *levels, int count)
{
	const struct p1_levels l = *levels;
	__m256i step = splat((int16_t)(1 << l.shift));
	/* This may wrap, but the difference from it does not. */
	__m256i black = splat((int16_t)((l.black << l.shift) + l.fraction));

	for (ptrdiff_t i = 0; i < count; i += FIXED_LANES) {
		__m256i planes[2];

		deal(planes, codes + 2 * i, pairs);
		for (int phase = 0; phase < 2; phase++) {
			__m256i code =
				most(_mm256_min_epu16(planes[phase], splat(l.white)), splat(l.low));
			__m256i above = sub(_mm256_mullo_epi16(code, step), black);

			store((phase ? odd : even) + i, times_q15(above, splat(l.scale_q15)));
		}
	}
}

static void mend(int16_t *out, const int16_t *const rows[3], const struct noise_limit *limit,
		 int count)
{
	const struct noise_lanes noise = noise_lanes_load(limit);
	const int16_t *around[] = { rows[0] - 1, rows[0], rows[0] + 1, rows[1] - 1,
				    rows[2] - 1, rows[2], rows[2] + 1, rows[1] + 1 };
	const int16_t *in = rows[1];

	for (ptrdiff_t i = 0; i < count; i += FIXED_LANES) {
		__m256i low = load(around[0] + i);
		__m256i high = low;

		for (int n = 1; n < 8; n++) {
			__m256i neighbour = load(around[n] + i);

			low = least(low, neighbour);
			high = most(high, neighbour);
		}

		__m256i pixel = load(in + i);
		__m256i nearest = clamp(pixel, low, high);

		store(out + i, if_greater(distance(pixel, nearest), noise_lanes_at(&noise, nearest),
					  nearest, pixel));
	}
}

static void shade(int16_t *out, const int16_t *in, const int16_t *above, const int16_t *below,
		  int16_t share_q15, int count)
{
	const int spare_bits = 15 - P1_GAIN_BITS;

	for (ptrdiff_t i = 0; i < count; i += FIXED_LANES) {
		__m256i pixel = load(in + i);
		__m256i gain = load(above + i);

		gain = add(gain, times_q15(sub(load(below + i), gain), splat(share_q15)));

		/* The rounded top of the product, and what the rounding left over. */
		__m256i coarse = clamp(times_q15(pixel, gain), splat(-4095), splat(4095));
		__m256i rest = _mm256_slli_epi16(_mm256_mullo_epi16(pixel, gain), 1);
		__m256i level = add(_mm256_slli_epi16(coarse, spare_bits),
				    round_shift(rest, P1_GAIN_BITS + 1));

		level = clamp(level, splat(CORRECTED_MIN), splat(CORRECTED_WHITE));
		store(out + i,
		      if_greater(pixel, splat(P1_SATURATED), splat(CORRECTED_WHITE), level));
	}
}

static inline void blend_taps(int16_t *out, const int16_t *const *rows, const int16_t *weights,
			      int taps, int count)
{
	const int16_t *in[P1_MAX_TAPS];
	__m256i pairs[P1_MAX_TAPS / 2];

	memcpy(in, rows, sizeof(*in) * taps);
	for (int tap = 0; tap < taps; tap += 2)
		pairs[tap / 2] =
			_mm256_unpacklo_epi16(splat(weights[tap]), splat(weights[tap + 1]));

	for (ptrdiff_t i = 0; i < count; i += FIXED_LANES) {
		__m256i low = _mm256_set1_epi32(1 << (P1_WEIGHT_BITS - 1));
		__m256i high = low;

		for (int tap = 0; tap < taps; tap += 2) {
			__m256i a = load(in[tap] + i);
			__m256i b = load(in[tap + 1] + i);
			__m256i pair = pairs[tap / 2];

			low = _mm256_add_epi32(
				low, _mm256_madd_epi16(_mm256_unpacklo_epi16(a, b), pair));
			high = _mm256_add_epi32(
				high, _mm256_madd_epi16(_mm256_unpackhi_epi16(a, b), pair));
		}
		store(out + i, _mm256_packs_epi32(_mm256_srai_epi32(low, P1_WEIGHT_BITS),
						  _mm256_srai_epi32(high, P1_WEIGHT_BITS)));
	}
}

static void blend(int16_t *out, const int16_t *const *rows, const int16_t *weights, int taps,
		  int count)
{
	/* A constant number of taps unrolls. */
	if (taps == 2)
		blend_taps(out, rows, weights, 2, count);
	else if (taps == 4)
		blend_taps(out, rows, weights, 4, count);
	else
		blend_taps(out, rows, weights, P1_MAX_TAPS, count);
}

static void split(int16_t *even, int16_t *odd, const int16_t *in, int count)
{
	for (ptrdiff_t i = 0; i < count; i += FIXED_LANES) {
		__m256i planes[2];

		deal(planes, in + 2 * i, false);
		store(even + i, planes[0]);
		store(odd + i, planes[1]);
	}
}

static void mean(int16_t *out, const int16_t *a, const int16_t *b, int count)
{
	for (ptrdiff_t i = 0; i < count; i += FIXED_LANES)
		store(out + i, halve(add(load(a + i), load(b + i))));
}

static inline void accumulate(int32_t *sums, __m256i lanes)
{
	__m256i low = _mm256_cvtepi16_epi32(_mm256_castsi256_si128(lanes));
	__m256i high = _mm256_cvtepi16_epi32(_mm256_extracti128_si256(lanes, 1));

	store(sums, _mm256_add_epi32(load(sums), low));
	store(sums + 8, _mm256_add_epi32(load(sums + 8), high));
}

static void sum(const struct p1_columns *columns, const int16_t *const cells[4], int count)
{
	const struct p1_columns to = *columns;
	const int16_t *in[] = { cells[0], cells[1], cells[2], cells[3] };

	for (ptrdiff_t i = 0; i < count; i += FIXED_LANES) {
		__m256i red = load(in[0] + i);
		__m256i green[] = { load(in[1] + i), load(in[2] + i) };
		__m256i blue = load(in[3] + i);
		__m256i top = most(most(red, blue), most(green[0], green[1]));
		__m256i clipped = _mm256_cmpgt_epi16(top, splat(P1_CLIPPED));

		accumulate(to.sums[0] + i, _mm256_andnot_si256(clipped, red));
		accumulate(to.sums[1] + i, _mm256_andnot_si256(clipped, add(green[0], green[1])));
		accumulate(to.sums[2] + i, _mm256_andnot_si256(clipped, blue));
		accumulate(to.sums[3] + i, _mm256_abs_epi16(clipped));
	}
}

static inline void add_squares(float *energy, __m256i pairs)
{
	__m256 squares = _mm256_cvtepi32_ps(_mm256_madd_epi16(pairs, pairs));

	_mm256_storeu_ps(energy, _mm256_add_ps(_mm256_loadu_ps(energy), squares));
}

static void focus(float *energy, const int16_t *green, const int16_t *a, const int16_t *b,
		  int count)
{
	for (ptrdiff_t i = 0; i < count; i += FIXED_LANES) {
		__m256i here = load(green + i);
		__m256i from_a =
			_mm256_permute4x64_epi64(sub(here, load(a + i)), QUARTERS_IN_ORDER);
		__m256i from_b =
			_mm256_permute4x64_epi64(sub(here, load(b + i)), QUARTERS_IN_ORDER);

		add_squares(energy + i, _mm256_unpacklo_epi16(from_a, from_b));
		add_squares(energy + i + 8, _mm256_unpackhi_epi16(from_a, from_b));
	}
}

void p1_kernels_override_avx2(struct p1_kernels *kernels)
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
