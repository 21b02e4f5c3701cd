/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* P2's kernels that convert, scale and pack, for AArch64 NEON. */
#include "p1/fixed-neon.h"
#include "p2/kernels.h"

#define BYTE_LANES 16

static inline uint8x16_t clamp_bytes(uint8x16_t bytes, struct p2_range range)
{
	return vminq_u8(vmaxq_u8(bytes, vdupq_n_u8(range.low)), vdupq_n_u8(range.high));
}

static void to_rgb(uint8_t *const out[3], const struct p2_picture *picture, int count)
{
	uint8_t *rows[] = { out[0], out[1], out[2] };
	const struct p2_picture p = *picture;

	for (ptrdiff_t i = 0; i < count; i += NEON_LANES) {
		int16x8_t detail[] = { vld1q_s16(p.detail[0] + i), vld1q_s16(p.detail[1] + i) };

		for (int c = 0; c < 3; c++) {
			int16x8_t even = vaddq_s16(vld1q_s16(p.rgb[0][c] + i), detail[0]);
			int16x8_t odd = vaddq_s16(vld1q_s16(p.rgb[1][c] + i), detail[1]);
			uint8x8x2_t phases = { { vqrshrun_n_s16(even, P2_ENCODED_BITS),
						 vqrshrun_n_s16(odd, P2_ENCODED_BITS) } };

			vst2_u8(rows[c] + 2 * i, phases);
		}
	}
}

static inline int16x8_t weigh(const int16x8_t rgb[3], const int16_t q15[3])
{
	int16x8_t sum = vqrdmulhq_n_s16(rgb[0], q15[0]);

	for (int c = 1; c < 3; c++)
		sum = vaddq_s16(sum, vqrdmulhq_n_s16(rgb[c], q15[c]));
	return sum;
}

static inline uint8x8_t luma_of(const int16x8_t rgb[3], int16x8_t detail, const struct p2_yuv *yuv)
{
	int16x8_t sum =
		vaddq_s16(weigh(rgb, yuv->luma_q15), vqrdmulhq_n_s16(detail, yuv->luma_q15[3]));
	uint8x8_t above_low = vqrshrun_n_s16(sum, P2_ENCODED_BITS);

	return vmin_u8(vqadd_u8(above_low, vdup_n_u8(yuv->luma_range.low)),
		       vdup_n_u8(yuv->luma_range.high));
}

static inline uint8x8_t chroma_of(const int16x8_t doubled[3], const int16_t q15[3])
{
	int16x8_t sum = weigh(doubled, q15);

	return vqmovun_s16(vrsraq_n_s16(vdupq_n_s16(128), sum, P2_ENCODED_BITS + 1));
}

static void to_yuv(uint8_t *const out[3], const struct p2_picture *picture,
		   const struct p2_yuv *yuv, int count)
{
	uint8_t *luma = out[0], *cb = out[1], *cr = out[2];
	const struct p2_picture p = *picture;
	const struct p2_yuv m = *yuv;

	for (ptrdiff_t i = 0; i < count; i += NEON_LANES) {
		int16x8_t even[3], odd[3], both[3];

		for (int c = 0; c < 3; c++) {
			even[c] = vld1q_s16(p.rgb[0][c] + i);
			odd[c] = vld1q_s16(p.rgb[1][c] + i);
			both[c] = vaddq_s16(even[c], odd[c]);
		}

		uint8x8x2_t phases = { { luma_of(even, vld1q_s16(p.detail[0] + i), &m),
					 luma_of(odd, vld1q_s16(p.detail[1] + i), &m) } };

		vst2_u8(luma + 2 * i, phases);
		vst1_u8(cb + i, chroma_of(both, m.chroma_q15[0]));
		vst1_u8(cr + i, chroma_of(both, m.chroma_q15[1]));
	}
}

/*
 * NEON cannot multiply unsigned bytes by signed ones, so the scaler takes 128 off
 * each pixel. As the weights add up to one, the result is 128 too low as well.
 */
static inline int8x16_t to_signed(uint8x16_t pixels)
{
	return vreinterpretq_s8_u8(veorq_u8(pixels, vdupq_n_u8(128)));
}

static inline void add_products(int16x8_t sums[2], uint8x16_t pixels, int8x16_t weights)
{
	int8x16_t centred = to_signed(pixels);

	sums[0] = vmlal_s8(sums[0], vget_low_s8(centred), vget_low_s8(weights));
	sums[1] = vmlal_high_s8(sums[1], centred, weights);
}

static inline uint8x16_t scaled(int16x8_t first, int16x8_t second, struct p2_range range)
{
	int8x16_t centred =
		vqrshrn_high_n_s16(vqrshrn_n_s16(first, P2_WEIGHT_BITS), second, P2_WEIGHT_BITS);

	return clamp_bytes(veorq_u8(vreinterpretq_u8_s8(centred), vdupq_n_u8(128)), range);
}

static void scale_vertical(uint8_t *out, const uint8_t *const *rows, const int8_t *weights,
			   int taps, struct p2_range range, int count)
{
	for (ptrdiff_t x = 0; x < count; x += P2_BYTE_LANES) {
		int16x8_t sums[4] = { 0 };

		for (int tap = 0; tap < taps; tap++) {
			int8x16_t weight = vld1q_dup_s8(weights + tap);

			add_products(sums, vld1q_u8(rows[tap] + x), weight);
			add_products(sums + 2, vld1q_u8(rows[tap] + x + BYTE_LANES), weight);
		}
		vst1q_u8(out + x, scaled(sums[0], sums[1], range));
		vst1q_u8(out + x + BYTE_LANES, scaled(sums[2], sums[3], range));
	}
}

/* Four outputs, each as two partial sums. They share each 16 bytes of input. */
static inline int16x8_t filter_four(const uint8_t *in, const struct p2_filter *filter, ptrdiff_t x)
{
	const uint8_t *from = in + filter->starts[x];
	uint8x16_t places = vld1q_u8((const uint8_t *)(filter->places + x));
	int16x8_t sums[2] = { 0 };

	for (ptrdiff_t four = 0; four < filter->taps / 4; four++)
		add_products(
			sums, vqtbl1q_u8(vld1q_u8(from + 4 * four), places),
			vld1q_s8((const int8_t *)(filter->weights + four * filter->pitch + x)));
	return vpaddq_s16(sums[0], sums[1]);
}

static void scale_horizontal(uint8_t *out, const uint8_t *in, const struct p2_filter *filter,
			     struct p2_range range)
{
	const struct p2_filter f = *filter;

	for (ptrdiff_t x = 0; x < f.pitch; x += BYTE_LANES) {
		int16x8_t first = vpaddq_s16(filter_four(in, &f, x), filter_four(in, &f, x + 4));
		int16x8_t second =
			vpaddq_s16(filter_four(in, &f, x + 8), filter_four(in, &f, x + 12));

		vst1q_u8(out + x, scaled(first, second, range));
	}
}

/* Packs the 16 pixels from `x` on. */
typedef void pack_group(uint8_t *out, const uint8_t *const planes[3], ptrdiff_t x);

static inline void pairs_at(uint8_t *out, const uint8_t *const planes[3], ptrdiff_t x)
{
	uint8x16x2_t pixels = { { vld1q_u8(planes[0] + x), vld1q_u8(planes[1] + x) } };

	vst2q_u8(out + 2 * x, pixels);
}

static inline void yuyv_at(uint8_t *out, const uint8_t *const planes[3], ptrdiff_t x)
{
	uint8x8x2_t luma = vld2_u8(planes[0] + x);
	uint8x8x4_t pixels = { { luma.val[0], vld1_u8(planes[1] + x / 2), luma.val[1],
				 vld1_u8(planes[2] + x / 2) } };

	vst4_u8(out + 2 * x, pixels);
}

static inline void triples_at(uint8_t *out, const uint8_t *const planes[3], ptrdiff_t x)
{
	uint8x16x3_t pixels = { { vld1q_u8(planes[0] + x), vld1q_u8(planes[1] + x),
				  vld1q_u8(planes[2] + x) } };

	vst3q_u8(out + 3 * x, pixels);
}

static inline void quads_at(uint8_t *out, const uint8_t *const planes[3], ptrdiff_t x)
{
	uint8x16x4_t pixels = { { vld1q_u8(planes[0] + x), vld1q_u8(planes[1] + x),
				  vld1q_u8(planes[2] + x), vdupq_n_u8(255) } };

	vst4q_u8(out + 4 * x, pixels);
}

static inline int16x8_t fewer_bits(const uint8_t *bytes, int16_t scale_q15)
{
	return vqrdmulhq_n_s16(vreinterpretq_s16_u16(vmovl_u8(vld1_u8(bytes))), scale_q15);
}

static inline void rgb565_at(uint8_t *out, const uint8_t *const planes[3], ptrdiff_t x)
{
	for (ptrdiff_t i = x; i < x + BYTE_LANES; i += NEON_LANES) {
		int16x8_t pixels = fewer_bits(planes[2] + i, P2_TO_5_BITS_Q15);

		pixels = vsliq_n_s16(pixels, fewer_bits(planes[1] + i, P2_TO_6_BITS_Q15), 5);
		pixels = vsliq_n_s16(pixels, fewer_bits(planes[0] + i, P2_TO_5_BITS_Q15), 11);
		vst1q_u8(out + 2 * i, vreinterpretq_u8_s16(pixels));
	}
}

/* The last group overlaps the one before it, so that nothing is written past the row. */
static inline void pack_row(uint8_t *out, const uint8_t *const planes[3], int count,
			    pack_group *group, p2_pack *short_row)
{
	const uint8_t *in[] = { planes[0], planes[1], planes[2] };

	if (count < BYTE_LANES) {
		short_row(out, planes, count);
		return;
	}
	for (ptrdiff_t x = 0; x < count; x += BYTE_LANES)
		group(out, in, MIN(x, count - BYTE_LANES));
}

#define DEFINE_PACKER(name)                                                                        \
	static void pack_##name(uint8_t *out, const uint8_t *const planes[3], int count)           \
	{                                                                                          \
		pack_row(out, planes, count, name##_at, p2_packers_c.name);                        \
	}

DEFINE_PACKER(pairs)
DEFINE_PACKER(yuyv)
DEFINE_PACKER(triples)
DEFINE_PACKER(quads)
DEFINE_PACKER(rgb565)

void p2_output_kernels_override_neon(struct p2_kernels *kernels)
{
	kernels->to_rgb = to_rgb;
	kernels->to_yuv = to_yuv;
	kernels->scale_vertical = scale_vertical;
	kernels->scale_horizontal = scale_horizontal;
	kernels->pack = (struct p2_packers){
		.pairs = pack_pairs,
		.yuyv = pack_yuyv,
		.triples = pack_triples,
		.quads = pack_quads,
		.rgb565 = pack_rgb565,
	};
}
