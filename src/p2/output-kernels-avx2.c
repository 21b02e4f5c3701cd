/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* P2's kernels that scale and pack, for AVX2. */
#include "p1/fixed-x86.h"
#include "p2/kernels.h"

static inline __m256i scaled(__m256i low, __m256i high, struct p2_range range)
{
	return clamp_bytes(_mm256_packus_epi16(round_shift(low, P2_WEIGHT_BITS),
					       round_shift(high, P2_WEIGHT_BITS)),
			   range.low, range.high);
}

static void scale_vertical(uint8_t *out, const uint8_t *const *rows, const int8_t *weights,
			   int taps, struct p2_range range, int count)
{
	__m256i pairs[P2_MAX_TAPS / 2];

	for (int tap = 0; tap < taps; tap += 2)
		pairs[tap / 2] = _mm256_unpacklo_epi8(_mm256_set1_epi8(weights[tap]),
						      _mm256_set1_epi8(weights[tap + 1]));

	for (ptrdiff_t x = 0; x < count; x += P2_BYTE_LANES) {
		__m256i low = _mm256_setzero_si256();
		__m256i high = low;

		for (int tap = 0; tap < taps; tap += 2) {
			__m256i a = load(rows[tap] + x);
			__m256i b = load(rows[tap + 1] + x);

			low = add(low,
				  _mm256_maddubs_epi16(_mm256_unpacklo_epi8(a, b), pairs[tap / 2]));
			high = add(high, _mm256_maddubs_epi16(_mm256_unpackhi_epi8(a, b),
							      pairs[tap / 2]));
		}
		store(out + x, scaled(low, high, range));
	}
}

/* Eight outputs, each as two partial sums. Four outputs share each 16 bytes of input. */
static inline __m256i filter_eight(const uint8_t *in, const struct p2_filter *filter, ptrdiff_t x,
				   ptrdiff_t fours)
{
	const uint8_t *first = in + filter->starts[x];
	const uint8_t *second = in + filter->starts[x + 4];
	__m256i places = load(filter->places[x]);
	__m256i sums = _mm256_setzero_si256();

	for (ptrdiff_t four = 0; four < fours; four++) {
		__m256i window = _mm256_loadu2_m128i((const __m128i *)(second + 4 * four),
						     (const __m128i *)(first + 4 * four));

		sums = add(sums,
			   _mm256_maddubs_epi16(_mm256_shuffle_epi8(window, places),
						load(filter->weights[four * filter->pitch + x])));
	}
	return sums;
}

static inline void filter_row(uint8_t *out, const uint8_t *in, struct p2_filter filter,
			      struct p2_range range, int fours)
{
	const __m256i order = _mm256_setr_epi32(0, 4, 1, 5, 2, 6, 3, 7);

	for (ptrdiff_t x = 0; x < filter.pitch; x += P2_BYTE_LANES) {
		__m256i sums[4];

		for (ptrdiff_t n = 0; n < 4; n++)
			sums[n] = filter_eight(in, &filter, x + 8 * n, fours);

		__m256i bytes = scaled(_mm256_hadd_epi16(sums[0], sums[1]),
				       _mm256_hadd_epi16(sums[2], sums[3]), range);

		store(out + x, _mm256_permutevar8x32_epi32(bytes, order));
	}
}

static void scale_horizontal(uint8_t *out, const uint8_t *in, const struct p2_filter *filter,
			     struct p2_range range)
{
	/* A constant number of taps unrolls. */
	if (filter->taps == 4)
		filter_row(out, in, *filter, range, 1);
	else if (filter->taps == 8)
		filter_row(out, in, *filter, range, 2);
	else
		filter_row(out, in, *filter, range, filter->taps / 4);
}

/* 16 bytes, each in a 16-bit lane. */
static inline __m256i widen(const uint8_t *bytes)
{
	return _mm256_cvtepu8_epi16(_mm_loadu_si128((const __m128i *)bytes));
}

static inline __m256i join_bytes(__m256i low, __m256i high)
{
	return _mm256_or_si256(low, _mm256_slli_epi16(high, 8));
}

/* Each of these packs the 16 pixels from `x` on. */

static inline void pairs_at(uint8_t *out, const uint8_t *const planes[3], ptrdiff_t x)
{
	store(out + 2 * x, join_bytes(widen(planes[0] + x), widen(planes[1] + x)));
}

static inline void yuyv_at(uint8_t *out, const uint8_t *const planes[3], ptrdiff_t x)
{
	__m128i chroma = _mm_unpacklo_epi8(_mm_loadl_epi64((const __m128i *)(planes[1] + x / 2)),
					   _mm_loadl_epi64((const __m128i *)(planes[2] + x / 2)));

	store(out + 2 * x, join_bytes(widen(planes[0] + x), _mm256_cvtepu8_epi16(chroma)));
}

static inline void make_quads(__m256i quads[2], const uint8_t *const planes[3], ptrdiff_t x)
{
	__m256i low = join_bytes(widen(planes[0] + x), widen(planes[1] + x));
	__m256i high = join_bytes(widen(planes[2] + x), splat(255));

	low = before_unpacking(low);
	high = before_unpacking(high);
	quads[0] = _mm256_unpacklo_epi16(low, high);
	quads[1] = _mm256_unpackhi_epi16(low, high);
}

static inline void quads_at(uint8_t *out, const uint8_t *const planes[3], ptrdiff_t x)
{
	__m256i quads[2];

	make_quads(quads, planes, x);
	store(out + 4 * x, quads[0]);
	store(out + 4 * x + 32, quads[1]);
}

static inline void triples_at(uint8_t *out, const uint8_t *const planes[3], ptrdiff_t x)
{
	static const uint8_t without_fourths[16] = { 0, 1, 2, 4, 5, 6, 8, 9, 10, 12, 13, 14 };
	__m256i quads[2];

	/* Each half holds three 32-bit words. Of the six in `b`, two fill up `a`. */
	make_quads(quads, planes, x);

	__m256i a = _mm256_permutevar8x32_epi32(
		_mm256_shuffle_epi8(quads[0], load_table(without_fourths)),
		_mm256_setr_epi32(0, 1, 2, 4, 5, 6, 0, 0));
	__m256i b = _mm256_permutevar8x32_epi32(
		_mm256_shuffle_epi8(quads[1], load_table(without_fourths)),
		_mm256_setr_epi32(2, 4, 5, 6, 0, 0, 0, 1));

	store(out + 3 * x, _mm256_blend_epi32(a, b, 0xc0));
	_mm_storeu_si128((__m128i *)(out + 3 * x + 32), _mm256_castsi256_si128(b));
}

static inline void rgb565_at(uint8_t *out, const uint8_t *const planes[3], ptrdiff_t x)
{
	__m256i red = times_q15(widen(planes[0] + x), splat(P2_TO_5_BITS_Q15));
	__m256i green = times_q15(widen(planes[1] + x), splat(P2_TO_6_BITS_Q15));
	__m256i blue = times_q15(widen(planes[2] + x), splat(P2_TO_5_BITS_Q15));

	store(out + 2 * x, add(add(_mm256_slli_epi16(red, 11), _mm256_slli_epi16(green, 5)), blue));
}

/* The last group overlaps the one before it, so that nothing is written past the row. */
#define DEFINE_PACKER(name)                                                                        \
	static void pack_##name(uint8_t *out, const uint8_t *const planes[3], int count)           \
	{                                                                                          \
		const uint8_t *in[] = { planes[0], planes[1], planes[2] };                         \
                                                                                                   \
		if (count < LANES) {                                                               \
			p2_packers_c.name(out, planes, count);                                     \
			return;                                                                    \
		}                                                                                  \
		for (ptrdiff_t x = 0; x < count - LANES; x += LANES)                               \
			name##_at(out, in, x);                                                     \
		name##_at(out, in, count - LANES);                                                 \
	}

DEFINE_PACKER(pairs)
DEFINE_PACKER(yuyv)
DEFINE_PACKER(triples)
DEFINE_PACKER(quads)
DEFINE_PACKER(rgb565)

void p2_output_kernels_override_avx2(struct p2_kernels *kernels)
{
	kernels->scale_vertical = scale_vertical;
	kernels->scale_horizontal = scale_horizontal;
	kernels->pack.pairs = pack_pairs;
	kernels->pack.yuyv = pack_yuyv;
	kernels->pack.triples = pack_triples;
	kernels->pack.quads = pack_quads;
	kernels->pack.rgb565 = pack_rgb565;
}
