/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The reference for every other version of the sensor's kernels. */
#include "sensor/kernels.h"

#include <math.h>

#include "base/cpu.h"
#include "base/random.h"
#include "base/util.h"

static inline int32_t scale15(int32_t value, int32_t fraction)
{
	return (int32_t)((int64_t)value * fraction >> 15);
}

static inline int32_t round_right(int32_t value, int shift)
{
	return (value + (1 << shift >> 1)) >> shift;
}

static void filter(int16_t *out, const int16_t *const *rows, const int16_t *weights, int taps,
		   int width)
{
	for (int x = 0; x < width; x += SENSOR_BLOCK) {
		int32_t sums[SENSOR_BLOCK] = { 0 };

		for (int tap = 0; tap < taps; tap++) {
			for (int i = 0; i < SENSOR_BLOCK; i++)
				sums[i] += rows[tap][x + i] * weights[tap];
		}

		for (int i = 0; i < SENSOR_BLOCK; i++)
			out[x + i] = (int16_t)round_right(sums[i], 14);
	}
}

static void halve(int16_t *out, const int16_t *in, int width)
{
	for (int x = 0; x < ALIGN_UP(width, SENSOR_BLOCK); x++, in += 2)
		out[x] = (int16_t)round_right(in[-1] + 3 * (in[0] + in[1]) + in[2], 3);
}

static void enlarge(int16_t *out, const int16_t *in, int width)
{
	for (int x = 0; x < ALIGN_UP(width, SENSOR_BLOCK); x++) {
		out[2 * x] = (int16_t)(in[x] + mul_round15(in[x - 1] - in[x], 1 << 13));
		out[2 * x + 1] = (int16_t)(in[x] + mul_round15(in[x + 1] - in[x], 1 << 13));
	}
}

static void shade(int32_t *charge, const int16_t *const planes[3], const int16_t *coverage,
		  const struct shade_params *params, int width)
{
	const struct shade_params p = *params;

	for (int x = 0; x < ALIGN_UP(width, SENSOR_BLOCK); x++) {
		int32_t sum = planes[0][x] * p.weights[0][x & 3] +
			      planes[1][x] * p.weights[1][x & 3] +
			      planes[2][x] * p.weights[2][x & 3];
		int32_t own = round_right(CLAMP(sum, 0, p.cap) << p.left, p.right);

		if (coverage)
			own += scale15(charge[x], INT16_MAX - coverage[x]);
		charge[x] = MIN(own, CHARGE_MAX);
	}
}

static inline int32_t normal_sample(const struct noise_tables *tables, uint32_t half, int lane)
{
	int32_t sample = tables->normal[noise_run_start(half) + lane];

	return noise_scramble(half) >> lane & 1 ? -sample : sample;
}

/* The charge that a pixel collects on average. */
static inline int32_t mean_charge(const struct convert_params *p, int32_t charge, int x,
				  int32_t normal)
{
	int32_t gain = shading_at(p, x);

	gain += mul_round15(gain, mul_round15(normal, p->response_spread));
	return MIN(scale15(2 * charge, gain) + p->dark_charge, p->max_mean);
}

static inline int32_t add_noise(const struct convert_params *p, int32_t mean, int32_t normal,
				int32_t uniform)
{
	int32_t variance = p->read_variance;

	if (mean < POISSON_MAX_MEAN * CHARGE_ONE) {
		/* Dither between the table's means, so that any mean is met on average. */
		int32_t step = (mean + (uniform >> 10 & 15)) >> 4;

		mean = CHARGE_ONE * p->tables->poisson[step * POISSON_QUANTILES + (uniform & 1023)];
	} else {
		/* (z^2 - 1) / 6 gives a normal sample the skew of a Poisson one. */
		variance += mean;
		mean += mul_round15(mul_round15(normal, normal) - 128, 32768 / 3);
	}

	/* IEEE 754 rounds a square root the same way everywhere. */
	int32_t deviation = (int32_t)(sqrtf((float)variance) * 16 + 0.5f);

	return mean + round_right(deviation * normal, NOISE_NORMAL_SHIFT);
}

static void convert(uint16_t *codes, const int32_t *charge, const struct convert_params *params,
		    int width)
{
	const struct convert_params p = *params;

	for (int block = 0; block * SENSOR_BLOCK < width; block++) {
		uint64_t temporal = random_bits(p.temporal_key, block);
		uint64_t fixed = random_bits(p.fixed_key, block);
		const uint16_t *uniform = &p.tables->uniform[noise_run_start(temporal >> 32)];

		for (int i = 0, x = block * SENSOR_BLOCK; i < SENSOR_BLOCK; i++, x++) {
			int32_t value =
				mean_charge(&p, charge[x], x, normal_sample(p.tables, fixed, i));

			value = add_noise(&p, value, normal_sample(p.tables, temporal, i),
					  uniform[i] ^ noise_scramble(temporal >> 32));
			value = MIN(value, p.full_well) +
				round_right(p.offset_spread *
						    normal_sample(p.tables, fixed >> 32, i),
					    NOISE_NORMAL_SHIFT);
			value = CLAMP(value, -p.range, p.range) * (1 << p.left);
			value = p.black_level + round_right(scale15(value, p.gain), p.right);
			codes[x] = CLAMP(value, 0, p.white_level);
		}
	}
}

void sensor_kernels_init(struct sensor_kernels *kernels, unsigned int cpu)
{
	*kernels = (struct sensor_kernels){ filter, halve, enlarge, shade, convert };

#if HAVE_AVX2
	if (cpu & CPU_AVX2)
		sensor_kernels_init_avx2(kernels);
	if (cpu & CPU_AVX512)
		sensor_kernels_init_avx512(kernels);
#elif HAVE_NEON
	if (cpu & CPU_NEON)
		sensor_kernels_init_neon(kernels);
#else
	(void)cpu;
#endif
}
