/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The sensor's kernels for AArch64 NEON. kernels-c.c says what each step means. */
#include "sensor/kernels.h"

#include <arm_neon.h>

#include "base/random.h"
#include "base/util.h"

/* Of 16 bits. Charge takes two vectors for as many pixels. */
#define LANES 8

static inline int16x4_t half_of(int16x8_t words, int half)
{
	return half ? vget_high_s16(words) : vget_low_s16(words);
}

static inline int16x8_t repeat4(const int16_t values[4])
{
	return vcombine_s16(vld1_s16(values), vld1_s16(values));
}

static inline int32x4_t clamp(int32x4_t value, int32_t low, int32_t high)
{
	return vminq_s32(vmaxq_s32(value, vdupq_n_s32(low)), vdupq_n_s32(high));
}

/* The top half of twice the product, with the fraction moved up to 31 bits. */
static inline int32x4_t scale15(int32x4_t value, int16x4_t fraction)
{
	return vqdmulhq_s32(value, vshll_n_s16(fraction, 16));
}

static inline int32x4_t round_right(int32x4_t value, int shift)
{
	return vrshlq_s32(value, vdupq_n_s32(-shift));
}

static void filter(int16_t *out, const int16_t *const *rows, const int16_t *weights, int taps,
		   int width)
{
	for (ptrdiff_t x = 0; x < width; x += SENSOR_BLOCK) {
		int32x4_t sums[2][2] = { 0 };

		for (int tap = 0; tap < taps; tap++) {
			for (ptrdiff_t n = 0; n < 2; n++) {
				int16x8_t in = vld1q_s16(rows[tap] + x + n * LANES);

				sums[n][0] =
					vmlal_n_s16(sums[n][0], vget_low_s16(in), weights[tap]);
				sums[n][1] = vmlal_high_n_s16(sums[n][1], in, weights[tap]);
			}
		}

		for (ptrdiff_t n = 0; n < 2; n++)
			vst1q_s16(out + x + n * LANES,
				  vrshrn_high_n_s32(vrshrn_n_s32(sums[n][0], 14), sums[n][1], 14));
	}
}

static void halve(int16_t *out, const int16_t *in, int width)
{
	const uint16_t *fractions = (const uint16_t *)in;

	for (ptrdiff_t x = 0; x < ALIGN_UP(width, SENSOR_BLOCK); x += LANES) {
		uint16x8x2_t left = vld2q_u16(fractions + 2 * x - 1);
		uint16x8x2_t right = vld2q_u16(fractions + 2 * x + 1);
		/* Two 15-bit fractions add up within 16 bits. */
		uint16x8_t outer = vaddq_u16(left.val[0], right.val[1]);
		uint16x8_t inner = vaddq_u16(left.val[1], right.val[0]);
		/* (outer + 3 inner) / 4 rounded down, which two such means give exactly. */
		uint16x8_t twice = vhaddq_u16(vhaddq_u16(outer, inner), inner);

		vst1q_s16(out + x, vreinterpretq_s16_u16(vrshrq_n_u16(twice, 1)));
	}
}

static inline int16x8_t quarter_way(int16x8_t from, const int16_t *to)
{
	return vrsraq_n_s16(from, vsubq_s16(vld1q_s16(to), from), 2);
}

static void enlarge(int16_t *out, const int16_t *in, int width)
{
	for (ptrdiff_t x = 0; x < ALIGN_UP(width, SENSOR_BLOCK); x += LANES) {
		int16x8_t here = vld1q_s16(in + x);
		int16x8x2_t pairs = { { quarter_way(here, in + x - 1),
					quarter_way(here, in + x + 1) } };

		vst2q_s16(out + 2 * x, pairs);
	}
}

static void shade(int32_t *charge, const int16_t *const planes[3], const int16_t *coverage,
		  const struct shade_params *params, int width)
{
	const int16_t *in[] = { planes[0], planes[1], planes[2] };
	const struct shade_params p = *params;
	const int16x4_t weights[] = { vld1_s16(p.weights[0]), vld1_s16(p.weights[1]),
				      vld1_s16(p.weights[2]) };

	for (ptrdiff_t x = 0; x < ALIGN_UP(width, SENSOR_BLOCK); x += 4) {
		int32x4_t own = vmull_s16(vld1_s16(in[0] + x), weights[0]);

		for (int plane = 1; plane < 3; plane++)
			own = vmlal_s16(own, vld1_s16(in[plane] + x), weights[plane]);
		own = round_right(vshlq_s32(clamp(own, 0, p.cap), vdupq_n_s32(p.left)), p.right);
		if (coverage) {
			int16x4_t through = vsub_s16(vdup_n_s16(INT16_MAX), vld1_s16(coverage + x));

			own = vaddq_s32(own, scale15(vld1q_s32(charge + x), through));
		}
		vst1q_s32(charge + x, vminq_s32(own, vdupq_n_s32(CHARGE_MAX)));
	}
}

/* Eight of a block's samples, from number `first` on. */
static inline int16x8_t normal_samples(const struct noise_tables *tables, uint32_t half, int first)
{
	static const uint16_t bits[LANES] = { 1, 2, 4, 8, 16, 32, 64, 128 };
	int16x8_t samples = vld1q_s16(&tables->normal[noise_run_start(half) + first]);
	uint16x8_t flip = vtstq_u16(vdupq_n_u16(noise_scramble(half) >> first), vld1q_u16(bits));

	return vbslq_s16(flip, vnegq_s16(samples), samples);
}

static inline uint16x8_t uniform_samples(const struct noise_tables *tables, uint32_t half,
					 int first)
{
	return veorq_u16(vld1q_u16(&tables->uniform[noise_run_start(half) + first]),
			 vdupq_n_u16(noise_scramble(half)));
}

static inline int16x8_t pixel_gains(const struct convert_params *p, ptrdiff_t x, int16x8_t normal)
{
	int16x8_t r2 = vaddq_s16(vld1q_s16(p->x_squared + x), vdupq_n_s16(p->y_squared));
	int16x8_t sum = vdupq_n_s16(0);

	for (int term = 2; term >= 0; term--)
		sum = vqrdmulhq_s16(r2, vaddq_s16(sum, repeat4(p->shading[term])));

	int16x8_t gain = vmlaq_n_s16(vdupq_n_s16(FILTER_ONE), sum, 2);

	return vaddq_s16(gain, vqrdmulhq_s16(gain, vqrdmulhq_n_s16(normal, p->response_spread)));
}

/* The charge of the lanes that are `dark`. NEON has no gather, so each is looked up alone. */
static inline int32x4_t poisson_samples(const struct noise_tables *tables, int32x4_t mean,
					uint32x4_t dark, uint16x4_t uniform)
{
	uint16x4_t dither = vand_u16(vshr_n_u16(uniform, 10), vdup_n_u16(15));
	uint32x4_t step = vshrq_n_u32(vaddw_u16(vreinterpretq_u32_s32(mean), dither), 4);
	uint32x4_t quantile = vmovl_u16(vand_u16(uniform, vdup_n_u16(POISSON_QUANTILES - 1)));
	uint32x4_t at = vandq_u32(vmlaq_n_u32(quantile, step, POISSON_QUANTILES), dark);
	int32x4_t counts = { tables->poisson[at[0]], tables->poisson[at[1]], tables->poisson[at[2]],
			     tables->poisson[at[3]] };

	return vmulq_n_s32(counts, CHARGE_ONE);
}

static inline int32x4_t add_noise(const struct convert_params *p, int32x4_t mean, int16x4_t normal,
				  int16x4_t skew, uint16x4_t uniform)
{
	uint32x4_t dark = vcltq_s32(mean, vdupq_n_s32(POISSON_MAX_MEAN * CHARGE_ONE));
	int32x4_t variance = vaddq_s32(vdupq_n_s32(p->read_variance),
				       vbicq_s32(mean, vreinterpretq_s32_u32(dark)));
	int32x4_t value = vaddw_s16(mean, skew);

	if (vmaxvq_u32(dark))
		value = vbslq_s32(dark, poisson_samples(p->tables, mean, dark, uniform), value);

	float32x4_t root = vmulq_n_f32(vsqrtq_f32(vcvtq_f32_s32(variance)), 16);
	int32x4_t deviation = vcvtq_s32_f32(vaddq_f32(root, vdupq_n_f32(0.5f)));

	return vrsraq_n_s32(value, vmulq_s32(deviation, vmovl_s16(normal)), NOISE_NORMAL_SHIFT);
}

static inline uint16x4_t quantise(const struct convert_params *p, int32x4_t value, int16x4_t normal)
{
	int32x4_t offset = vmulq_n_s32(vmovl_s16(normal), p->offset_spread);

	value = vminq_s32(value, vdupq_n_s32(p->full_well));
	value = vrsraq_n_s32(value, offset, NOISE_NORMAL_SHIFT);
	value = vshlq_s32(clamp(value, -p->range, p->range), vdupq_n_s32(p->left));
	value = round_right(scale15(value, vdup_n_s16(p->gain)), p->right);
	return vmin_u16(vqmovun_s32(vaddq_s32(value, vdupq_n_s32(p->black_level))),
			vdup_n_u16(p->white_level));
}

/* The eight pixels from `x` on, with the two hashes of their block. */
static inline uint16x8_t convert_eight(const struct convert_params *p, const int32_t *charge,
				       ptrdiff_t x, uint64_t temporal, uint64_t fixed)
{
	int first = x % SENSOR_BLOCK;
	int16x8_t gains = pixel_gains(p, x, normal_samples(p->tables, fixed, first));
	int16x8_t offsets = normal_samples(p->tables, fixed >> 32, first);
	int16x8_t normal = normal_samples(p->tables, temporal, first);
	int16x8_t excess = vsubq_s16(vqrdmulhq_s16(normal, normal), vdupq_n_s16(128));
	int16x8_t skew = vqrdmulhq_n_s16(excess, 32768 / 3);
	uint16x8_t uniform = uniform_samples(p->tables, temporal >> 32, first);
	uint16x4_t codes[2];

	for (int half = 0; half < 2; half++) {
		int32x4_t value = vshlq_n_s32(vld1q_s32(charge + x + 4 * half), 1);

		value = vaddq_s32(scale15(value, half_of(gains, half)),
				  vdupq_n_s32(p->dark_charge));
		value = add_noise(p, vminq_s32(value, vdupq_n_s32(p->max_mean)),
				  half_of(normal, half), half_of(skew, half),
				  half ? vget_high_u16(uniform) : vget_low_u16(uniform));
		codes[half] = quantise(p, value, half_of(offsets, half));
	}
	return vcombine_u16(codes[0], codes[1]);
}

static void convert(uint16_t *codes, const int32_t *charge, const struct convert_params *params,
		    int width)
{
	const struct convert_params p = *params;

	for (ptrdiff_t start = 0; start < width; start += SENSOR_BLOCK) {
		uint64_t temporal = random_bits(p.temporal_key, start / SENSOR_BLOCK);
		uint64_t fixed = random_bits(p.fixed_key, start / SENSOR_BLOCK);

		for (ptrdiff_t x = start; x < start + SENSOR_BLOCK; x += LANES)
			vst1q_u16(codes + x, convert_eight(&p, charge, x, temporal, fixed));
	}
}

void sensor_kernels_init_neon(struct sensor_kernels *kernels)
{
	*kernels = (struct sensor_kernels){ filter, halve, enlarge, shade, convert };
}
