/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * P1's kernels for AVX2 and AVX-512. Vector stores may alias anything, so each kernel first
 * copies what its arguments point to.
 */
#include "p1/fixed-x86.h"
#include "p1/kernels.h"

/* Deal entries out to two vectors, singly or in pairs. */
static inline void deal(vector out[2], const void *in, bool pairs)
{
	static const uint8_t orders[2][16] = {
		{ 0, 1, 4, 5, 8, 9, 12, 13, 2, 3, 6, 7, 10, 11, 14, 15 },
		{ 0, 1, 2, 3, 8, 9, 10, 11, 4, 5, 6, 7, 12, 13, 14, 15 },
	};
	vector order = load_table(orders[pairs]);
	vector a = OP(shuffle_epi8)(load(in), order);
	vector b = OP(shuffle_epi8)(load((const int16_t *)in + LANES), order);

	out[0] = after_packing(OP(unpacklo_epi64)(a, b));
	out[1] = after_packing(OP(unpackhi_epi64)(a, b));
}

static void unpack(int16_t *even, int16_t *odd, const uint16_t *codes, bool pairs,
		   const struct p1_levels *levels, int count)
{
	const struct p1_levels l = *levels;
	vector step = splat((int16_t)(1 << l.shift));
	/* This may wrap, but the difference from it does not. */
	vector black = splat((int16_t)((l.black << l.shift) + l.fraction));

	for (ptrdiff_t i = 0; i < count; i += LANES) {
		vector planes[2];

		deal(planes, codes + 2 * i, pairs);
		for (int phase = 0; phase < 2; phase++) {
			vector code =
				most(OP(min_epu16)(planes[phase], splat(l.white)), splat(l.low));
			vector above = sub(OP(mullo_epi16)(code, step), black);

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

	for (ptrdiff_t i = 0; i < count; i += LANES) {
		vector low = load(around[0] + i);
		vector high = low;

		for (int n = 1; n < 8; n++) {
			vector neighbour = load(around[n] + i);

			low = least(low, neighbour);
			high = most(high, neighbour);
		}

		vector pixel = load(in + i);
		vector nearest = clamp(pixel, low, high);

		store(out + i, if_greater(distance(pixel, nearest), noise_lanes_at(&noise, nearest),
					  nearest, pixel));
	}
}

static void shade(int16_t *out, const int16_t *in, const int16_t *above, const int16_t *below,
		  int16_t share_q15, int count)
{
	const int spare_bits = 15 - P1_GAIN_BITS;

	for (ptrdiff_t i = 0; i < count; i += LANES) {
		vector pixel = load(in + i);
		vector gain = load(above + i);

		gain = add(gain, times_q15(sub(load(below + i), gain), splat(share_q15)));

		/* The rounded top of the product, and what the rounding left over. */
		vector coarse = clamp(times_q15(pixel, gain), splat(-4095), splat(4095));
		vector rest = OP(slli_epi16)(OP(mullo_epi16)(pixel, gain), 1);
		vector level = add(OP(slli_epi16)(coarse, spare_bits),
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
	vector pairs[P1_MAX_TAPS / 2];

	memcpy(in, rows, sizeof(*in) * taps);
	for (int tap = 0; tap < taps; tap += 2)
		pairs[tap / 2] = OP(unpacklo_epi16)(splat(weights[tap]), splat(weights[tap + 1]));

	for (ptrdiff_t i = 0; i < count; i += LANES) {
		vector low = OP(set1_epi32)(1 << (P1_WEIGHT_BITS - 1));
		vector high = low;

		for (int tap = 0; tap < taps; tap += 2) {
			vector a = load(in[tap] + i);
			vector b = load(in[tap + 1] + i);
			vector pair = pairs[tap / 2];

			low = OP(add_epi32)(low, OP(madd_epi16)(OP(unpacklo_epi16)(a, b), pair));
			high = OP(add_epi32)(high, OP(madd_epi16)(OP(unpackhi_epi16)(a, b), pair));
		}
		store(out + i, OP(packs_epi32)(OP(srai_epi32)(low, P1_WEIGHT_BITS),
					       OP(srai_epi32)(high, P1_WEIGHT_BITS)));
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
	for (ptrdiff_t i = 0; i < count; i += LANES) {
		vector planes[2];

		deal(planes, in + 2 * i, false);
		store(even + i, planes[0]);
		store(odd + i, planes[1]);
	}
}

static void mean(int16_t *out, const int16_t *a, const int16_t *b, int count)
{
	for (ptrdiff_t i = 0; i < count; i += LANES)
		store(out + i, halve(add(load(a + i), load(b + i))));
}

static inline void accumulate(int32_t *sums, vector lanes)
{
	for (int half = 0; half < 2; half++, sums += LANES / 2)
		store(sums, OP(add_epi32)(load(sums), OP(cvtepi16_epi32)(half_of(lanes, half))));
}

static void sum(const struct p1_columns *columns, const int16_t *const cells[4], int count)
{
	const struct p1_columns to = *columns;
	const int16_t *in[] = { cells[0], cells[1], cells[2], cells[3] };

	for (ptrdiff_t i = 0; i < count; i += LANES) {
		vector red = load(in[0] + i);
		vector green[] = { load(in[1] + i), load(in[2] + i) };
		vector blue = load(in[3] + i);
		vector top = most(most(red, blue), most(green[0], green[1]));
		vector clipped = greater(top, splat(P1_CLIPPED));

		accumulate(to.sums[0] + i, BITWISE(andnot)(clipped, red));
		accumulate(to.sums[1] + i, BITWISE(andnot)(clipped, add(green[0], green[1])));
		accumulate(to.sums[2] + i, BITWISE(andnot)(clipped, blue));
		accumulate(to.sums[3] + i, OP(abs_epi16)(clipped));
	}
}

static inline void add_squares(float *energy, vector pairs)
{
	OP(storeu_ps)(energy, OP(loadu_ps)(energy) + OP(cvtepi32_ps)(OP(madd_epi16)(pairs, pairs)));
}

static void focus(float *energy, const int16_t *green, const int16_t *a, const int16_t *b,
		  int count)
{
	for (ptrdiff_t i = 0; i < count; i += LANES) {
		vector here = load(green + i);
		vector from_a = before_unpacking(sub(here, load(a + i)));
		vector from_b = before_unpacking(sub(here, load(b + i)));

		add_squares(energy + i, OP(unpacklo_epi16)(from_a, from_b));
		add_squares(energy + i + LANES / 2, OP(unpackhi_epi16)(from_a, from_b));
	}
}

void X86_VARIANT(p1_kernels_override)(struct p1_kernels *kernels)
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
