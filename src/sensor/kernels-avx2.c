/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The sensor's kernels for AVX2. kernels-c.c says what each step means. */
#include "sensor/kernels.h"

#include <immintrin.h>
#include <string.h>

#include "base/random.h"

typedef __m256i vec;

static inline vec load(const void *from)
{
	return _mm256_loadu_si256(from);
}

static inline void store(void *to, vec value)
{
	_mm256_storeu_si256(to, value);
}

static inline vec all32(int32_t value)
{
	return _mm256_set1_epi32(value);
}

static inline vec repeat4(const int16_t values[4])
{
	int64_t bits;

	memcpy(&bits, values, sizeof(bits));
	return _mm256_set1_epi64x(bits);
}

/* The first or second 8 of 16 words, as 32 bits each. */
static inline vec widen(vec words, int half)
{
	return _mm256_cvtepi16_epi32(half ? _mm256_extracti128_si256(words, 1)
					  : _mm256_castsi256_si128(words));
}

static inline vec narrow(vec first, vec second)
{
	return _mm256_permute4x64_epi64(_mm256_packs_epi32(first, second), 0xd8);
}

static inline vec clamp(vec value, int32_t low, int32_t high)
{
	return _mm256_min_epi32(_mm256_max_epi32(value, all32(low)), all32(high));
}

static inline vec scale15(vec value, vec fraction)
{
	vec high = _mm256_mullo_epi32(_mm256_srai_epi32(value, 15), fraction);
	vec low = _mm256_madd_epi16(_mm256_and_si256(value, all32(0x7fff)), fraction);

	return _mm256_add_epi32(high, _mm256_srai_epi32(low, 15));
}

static inline vec round_right(vec value, int shift)
{
	return _mm256_srav_epi32(_mm256_add_epi32(value, all32(1 << shift >> 1)), all32(shift));
}

static void filter(int16_t *out, const int16_t *const *rows, const int16_t *weights, int taps,
		   int width)
{
	int32_t pairs[FILTER_MAX_TAPS / 2];

	for (int tap = 0; tap < taps; tap += 2)
		pairs[tap / 2] = weights[tap] | (tap + 1 < taps ? weights[tap + 1] << 16 : 0);

	for (int x = 0; x < width; x += SENSOR_BLOCK) {
		vec low = all32(FILTER_ONE / 2), high = low;

		for (int tap = 0; tap < taps; tap += 2) {
			vec a = load(rows[tap] + x), b = load(rows[tap + (tap + 1 < taps)] + x);
			vec pair = all32(pairs[tap / 2]);

			low = _mm256_add_epi32(
				low, _mm256_madd_epi16(_mm256_unpacklo_epi16(a, b), pair));
			high = _mm256_add_epi32(
				high, _mm256_madd_epi16(_mm256_unpackhi_epi16(a, b), pair));
		}

		store(out + x,
		      _mm256_packs_epi32(_mm256_srai_epi32(low, 14), _mm256_srai_epi32(high, 14)));
	}
}

static inline vec halve8(const int16_t *in)
{
	return round_right(_mm256_add_epi32(_mm256_madd_epi16(load(in - 1), all32(3 << 16 | 1)),
					    _mm256_madd_epi16(load(in + 1), all32(1 << 16 | 3))),
			   3);
}

static void halve(int16_t *out, const int16_t *in, int width)
{
	for (int x = 0; x < width; x += SENSOR_BLOCK)
		store(out + x, narrow(halve8(in + 2 * x), halve8(in + 2 * x + SENSOR_BLOCK)));
}

static inline vec quarter_way(vec from, vec to)
{
	return _mm256_add_epi16(
		from, _mm256_mulhrs_epi16(_mm256_sub_epi16(to, from), _mm256_set1_epi16(1 << 13)));
}

static void enlarge(int16_t *out, const int16_t *in, int width)
{
	for (int x = 0; x < width; x += SENSOR_BLOCK) {
		vec even = quarter_way(load(in + x), load(in + x - 1));
		vec odd = quarter_way(load(in + x), load(in + x + 1));
		vec low = _mm256_unpacklo_epi16(even, odd), high = _mm256_unpackhi_epi16(even, odd);

		store(out + 2 * x, _mm256_permute2x128_si256(low, high, 0x20));
		store(out + 2 * x + SENSOR_BLOCK, _mm256_permute2x128_si256(low, high, 0x31));
	}
}

static inline vec load8(const int16_t *from)
{
	return _mm256_cvtepu16_epi32(_mm_loadu_si128((const void *)from));
}

static void shade(int32_t *charge, const int16_t *const planes[3], const int16_t *coverage,
		  const struct shade_params *params, int width)
{
	const struct shade_params p = *params;
	const int16_t *red = planes[0], *green = planes[1], *blue = planes[2];
	vec w0 = widen(repeat4(p.weights[0]), 0), w1 = widen(repeat4(p.weights[1]), 0);
	vec w2 = widen(repeat4(p.weights[2]), 0);

	for (int x = 0; x < width || x % SENSOR_BLOCK; x += 8) {
		vec own = _mm256_add_epi32(_mm256_madd_epi16(load8(red + x), w0),
					   _mm256_madd_epi16(load8(green + x), w1));

		own = _mm256_add_epi32(own, _mm256_madd_epi16(load8(blue + x), w2));
		own = round_right(_mm256_sllv_epi32(clamp(own, 0, p.cap), all32(p.left)), p.right);
		if (coverage) {
			vec through = _mm256_sub_epi32(all32(INT16_MAX), load8(coverage + x));

			own = _mm256_add_epi32(own, scale15(load(charge + x), through));
		}
		store(charge + x, _mm256_min_epi32(own, all32(CHARGE_MAX)));
	}
}

static inline vec normal_samples(const struct noise_tables *tables, uint32_t half)
{
	const vec lanes = _mm256_setr_epi16(1, 2, 4, 8, 16, 32, 64, 128, 256, 512, 1024, 2048, 4096,
					    8192, 16384, INT16_MIN);
	vec flip = _mm256_cmpeq_epi16(
		_mm256_and_si256(_mm256_set1_epi16((int16_t)noise_scramble(half)), lanes), lanes);

	return _mm256_sub_epi16(
		_mm256_xor_si256(load(&tables->normal[noise_run_start(half)]), flip), flip);
}

static inline vec pixel_gains(const struct convert_params *p, int x, vec normal)
{
	vec r2 = _mm256_add_epi16(load(p->x_squared + x), _mm256_set1_epi16(p->y_squared));
	vec sum = _mm256_mulhrs_epi16(r2, repeat4(p->shading[2]));

	sum = _mm256_mulhrs_epi16(r2, _mm256_add_epi16(sum, repeat4(p->shading[1])));
	sum = _mm256_mulhrs_epi16(r2, _mm256_add_epi16(sum, repeat4(p->shading[0])));

	vec gain = _mm256_add_epi16(_mm256_set1_epi16(FILTER_ONE), _mm256_add_epi16(sum, sum));
	vec error = _mm256_mulhrs_epi16(normal, _mm256_set1_epi16(p->response_spread));

	return _mm256_add_epi16(gain, _mm256_mulhrs_epi16(gain, error));
}

static inline vec add_noise(const struct convert_params *p, vec mean, vec normal, vec skew,
			    vec uniform)
{
	vec dark = _mm256_cmpgt_epi32(all32(POISSON_MAX_MEAN * CHARGE_ONE), mean);
	vec variance = _mm256_add_epi32(all32(p->read_variance), _mm256_andnot_si256(dark, mean));
	vec value = _mm256_add_epi32(mean, skew);

	if (!_mm256_testz_si256(dark, dark)) {
		vec dither = _mm256_and_si256(_mm256_srli_epi32(uniform, 10), all32(15));
		vec step = _mm256_srli_epi32(_mm256_add_epi32(mean, dither), 4);
		vec index = _mm256_or_si256(_mm256_slli_epi32(step, 10),
					    _mm256_and_si256(uniform, all32(1023)));
		vec count = _mm256_i32gather_epi32((const int *)p->tables->poisson,
						   _mm256_and_si256(index, dark), 1);

		value = _mm256_blendv_epi8(
			value, _mm256_slli_epi32(_mm256_and_si256(count, all32(255)), 8), dark);
	}

	__m256 root =
		_mm256_mul_ps(_mm256_sqrt_ps(_mm256_cvtepi32_ps(variance)), _mm256_set1_ps(16));
	vec deviation = _mm256_cvttps_epi32(_mm256_add_ps(root, _mm256_set1_ps(0.5f)));

	return _mm256_add_epi32(
		value, round_right(_mm256_mullo_epi32(deviation, normal), NOISE_NORMAL_SHIFT));
}

static inline vec quantise(const struct convert_params *p, vec value, vec normal)
{
	vec offset = _mm256_mullo_epi32(all32(p->offset_spread), normal);

	value = _mm256_add_epi32(_mm256_min_epi32(value, all32(p->full_well)),
				 round_right(offset, NOISE_NORMAL_SHIFT));
	value = _mm256_sllv_epi32(clamp(value, -p->range, p->range), all32(p->left));
	value = round_right(scale15(value, all32(p->gain)), p->right);
	return clamp(_mm256_add_epi32(value, all32(p->black_level)), 0, p->white_level);
}

static void convert(uint16_t *codes, const int32_t *charge, const struct convert_params *params,
		    int width)
{
	const struct convert_params p = *params;

	for (int block = 0, x = 0; x < width; block++, x += SENSOR_BLOCK) {
		uint64_t temporal = random_bits(p.temporal_key, block);
		uint64_t fixed = random_bits(p.fixed_key, block);
		vec gains = pixel_gains(&p, x, normal_samples(p.tables, fixed));
		vec offsets = normal_samples(p.tables, fixed >> 32);
		vec normal = normal_samples(p.tables, temporal);
		vec skew = _mm256_mulhrs_epi16(_mm256_sub_epi16(_mm256_mulhrs_epi16(normal, normal),
								_mm256_set1_epi16(128)),
					       _mm256_set1_epi16(32768 / 3));
		vec uniform = _mm256_xor_si256(
			load(&p.tables->uniform[noise_run_start(temporal >> 32)]),
			_mm256_set1_epi16((int16_t)noise_scramble(temporal >> 32)));
		vec halves[2];

		for (int half = 0; half < 2; half++) {
			vec value = scale15(_mm256_slli_epi32(load(charge + x + 8 * half), 1),
					    widen(gains, half));

			value = _mm256_min_epi32(_mm256_add_epi32(value, all32(p.dark_charge)),
						 all32(p.max_mean));
			value = add_noise(&p, value, widen(normal, half), widen(skew, half),
					  widen(uniform, half));
			halves[half] = quantise(&p, value, widen(offsets, half));
		}

		store(codes + x, narrow(halves[0], halves[1]));
	}
}

void sensor_kernels_init_avx2(struct sensor_kernels *kernels)
{
	*kernels = (struct sensor_kernels){ filter, halve, enlarge, shade, convert };
}
