/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The reference for P2's kernels that convert, scale and pack. */
#include "p2/kernels.h"

#define ENCODED_HALF (1 << (P2_ENCODED_BITS - 1))

static void to_colour(uint8_t *restrict out, const struct p2_picture *picture, int c, int count)
{
	for (ptrdiff_t i = 0; i < count; i++) {
		for (int phase = 0; phase < 2; phase++) {
			int16_t level = picture->rgb[phase][c][i] + picture->detail[phase][i];

			out[2 * i + phase] =
				clamp16((level + ENCODED_HALF) >> P2_ENCODED_BITS, 0, 255);
		}
	}
}

static void to_rgb(uint8_t *const out[3], const struct p2_picture *picture, int count)
{
	for (int c = 0; c < 3; c++)
		to_colour(out[c], picture, c, count);
}

static void to_luma(uint8_t *restrict out, const struct p2_picture *picture,
		    const struct p2_yuv *yuv, int count)
{
	struct p2_range range = yuv->luma_range;

	for (ptrdiff_t i = 0; i < count; i++) {
		for (int phase = 0; phase < 2; phase++) {
			int16_t sum = mul_q15(picture->detail[phase][i], yuv->luma_q15[3]);

			for (int c = 0; c < 3; c++)
				sum += mul_q15(picture->rgb[phase][c][i], yuv->luma_q15[c]);
			out[2 * i + phase] =
				clamp16(range.low + ((sum + ENCODED_HALF) >> P2_ENCODED_BITS),
					range.low, range.high);
		}
	}
}

static void to_chroma(uint8_t *restrict out, const struct p2_picture *picture, const int16_t q15[3],
		      int count)
{
	for (int i = 0; i < count; i++) {
		int16_t sum = 0;

		for (int c = 0; c < 3; c++)
			sum += mul_q15(picture->rgb[0][c][i] + picture->rgb[1][c][i], q15[c]);
		out[i] = clamp16(128 + ((sum + 2 * ENCODED_HALF) >> (P2_ENCODED_BITS + 1)), 0, 255);
	}
}

static void to_yuv(uint8_t *const out[3], const struct p2_picture *picture,
		   const struct p2_yuv *yuv, int count)
{
	to_luma(out[0], picture, yuv, count);
	to_chroma(out[1], picture, yuv->chroma_q15[0], count);
	to_chroma(out[2], picture, yuv->chroma_q15[1], count);
}

static inline uint8_t scaled(int16_t sum, struct p2_range range)
{
	return clamp16((sum + (1 << (P2_WEIGHT_BITS - 1))) >> P2_WEIGHT_BITS, range.low,
		       range.high);
}

static void scale_vertical(uint8_t *restrict out, const uint8_t *const *rows, const int8_t *weights,
			   int taps, struct p2_range range, int count)
{
	for (int x = 0; x < count; x += P2_BYTE_LANES) {
		int16_t sums[P2_BYTE_LANES] = { 0 };

		for (int tap = 0; tap < taps; tap++)
			for (int i = 0; i < P2_BYTE_LANES; i++)
				sums[i] += rows[tap][x + i] * weights[tap];
		for (int i = 0; i < P2_BYTE_LANES; i++)
			out[x + i] = scaled(sums[i], range);
	}
}

static void scale_horizontal(uint8_t *restrict out, const uint8_t *in,
			     const struct p2_filter *filter, struct p2_range range)
{
	for (int x = 0; x < filter->pitch; x++) {
		const uint8_t *from = in + filter->starts[x];
		int sum = 0;

		for (int four = 0; four < filter->taps / 4; four++)
			for (int i = 0; i < 4; i++)
				sum += *from++ * filter->weights[four * filter->pitch + x][i];
		out[x] = scaled(sum, range);
	}
}

/* Pixels of `size` bytes, of which the first three at most come from the planes. */
static inline void interleave(uint8_t *restrict out, const uint8_t *const planes[3], int size,
			      int count)
{
	for (ptrdiff_t x = 0; x < count; x++)
		for (int n = 0; n < size; n++)
			out[size * x + n] = n < 3 ? planes[n][x] : 255;
}

static void pack_pairs(uint8_t *out, const uint8_t *const planes[3], int count)
{
	interleave(out, planes, 2, count);
}

static void pack_triples(uint8_t *out, const uint8_t *const planes[3], int count)
{
	interleave(out, planes, 3, count);
}

static void pack_quads(uint8_t *out, const uint8_t *const planes[3], int count)
{
	interleave(out, planes, 4, count);
}

static void pack_yuyv(uint8_t *restrict out, const uint8_t *const planes[3], int count)
{
	for (ptrdiff_t i = 0; i < count / 2; i++) {
		out[4 * i] = planes[0][2 * i];
		out[4 * i + 1] = planes[1][i];
		out[4 * i + 2] = planes[0][2 * i + 1];
		out[4 * i + 3] = planes[2][i];
	}
}

static void pack_rgb565(uint8_t *restrict out, const uint8_t *const planes[3], int count)
{
	for (ptrdiff_t x = 0; x < count; x++) {
		uint16_t pixel = mul_q15(planes[0][x], P2_TO_5_BITS_Q15) << 11 |
				 mul_q15(planes[1][x], P2_TO_6_BITS_Q15) << 5 |
				 mul_q15(planes[2][x], P2_TO_5_BITS_Q15);

		out[2 * x] = pixel;
		out[2 * x + 1] = pixel >> 8;
	}
}

const struct p2_packers p2_packers_c = {
	.pairs = pack_pairs,
	.yuyv = pack_yuyv,
	.triples = pack_triples,
	.quads = pack_quads,
	.rgb565 = pack_rgb565,
};

void p2_output_kernels_init(struct p2_kernels *kernels)
{
	kernels->to_rgb = to_rgb;
	kernels->to_yuv = to_yuv;
	kernels->scale_vertical = scale_vertical;
	kernels->scale_horizontal = scale_horizontal;
	kernels->pack = p2_packers_c;
}
