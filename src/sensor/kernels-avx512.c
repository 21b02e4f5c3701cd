/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The sensor's kernels that gain from AVX-512. kernels-c.c says what each step means.
 * A vector of words holds two blocks, and masks keep it within a row that ends on one.
 */
#include "sensor/kernels.h"

#include "base/random.h"
#include "p1/fixed-x86.h"

/* Blocks whose random numbers are drawn at once, which lets the compiler vectorise that. */
#define BATCH 32

static inline vector all32(int32_t value)
{
	return _mm512_set1_epi32(value);
}

static inline vector repeat4(const int16_t values[4])
{
	return _mm512_broadcastq_epi64(_mm_loadl_epi64((const void *)values));
}

static inline vector widen(vector words, int half)
{
	return _mm512_cvtepi16_epi32(half_of(words, half));
}

static inline vector clamp32(vector value, int32_t low, int32_t high)
{
	return _mm512_min_epi32(_mm512_max_epi32(value, all32(low)), all32(high));
}

static inline vector scale15(vector value, vector fraction)
{
	return _mm512_add_epi32(
		_mm512_mullo_epi32(_mm512_srai_epi32(value, 15), fraction),
		_mm512_srai_epi32(_mm512_madd_epi16(value & all32(0x7fff), fraction), 15));
}

static inline vector round_right(vector value, int shift)
{
	return _mm512_srav_epi32(_mm512_add_epi32(value, all32(1 << shift >> 1)), all32(shift));
}

/* The words of the one or two blocks that begin within `left` pixels. */
static inline __mmask32 blocks_within(int left)
{
	return left > SENSOR_BLOCK ? UINT32_MAX : UINT16_MAX;
}

static void filter(int16_t *out, const int16_t *const *rows, const int16_t *weights, int taps,
		   int width)
{
	int32_t pairs[FILTER_MAX_TAPS / 2];

	for (int tap = 0; tap < taps; tap += 2)
		pairs[tap / 2] = weights[tap] | (tap + 1 < taps ? weights[tap + 1] << 16 : 0);

	for (ptrdiff_t x = 0; x < width; x += LANES) {
		__mmask32 inside = blocks_within(width - x);
		vector sums[2] = { all32(FILTER_ONE / 2), all32(FILTER_ONE / 2) };

		for (int tap = 0; tap < taps; tap += 2) {
			vector a = _mm512_maskz_loadu_epi16(inside, rows[tap] + x);
			vector b =
				_mm512_maskz_loadu_epi16(inside, rows[MIN(tap + 1, taps - 1)] + x);
			vector both[2] = { _mm512_unpacklo_epi16(a, b),
					   _mm512_unpackhi_epi16(a, b) };

			for (int n = 0; n < 2; n++)
				sums[n] = _mm512_add_epi32(
					sums[n], _mm512_madd_epi16(both[n], all32(pairs[tap / 2])));
		}

		_mm512_mask_storeu_epi16(out + x, inside,
					 _mm512_packs_epi32(_mm512_srai_epi32(sums[0], 14),
							    _mm512_srai_epi32(sums[1], 14)));
	}
}

static inline vector load_block(const void *words)
{
	return _mm512_cvtepu16_epi32(_mm256_loadu_si256(words));
}

static void shade(int32_t *charge, const int16_t *const planes[3], const int16_t *coverage,
		  const struct shade_params *params, int width)
{
	const struct shade_params p = *params;
	const int16_t *in[] = { planes[0], planes[1], planes[2] };

	for (ptrdiff_t x = 0; x < width; x += SENSOR_BLOCK) {
		vector own = _mm512_setzero_si512();

		for (int n = 0; n < 3; n++)
			own = _mm512_add_epi32(own,
					       _mm512_madd_epi16(load_block(in[n] + x),
								 widen(repeat4(p.weights[n]), 0)));

		own = round_right(_mm512_sllv_epi32(clamp32(own, 0, p.cap), all32(p.left)),
				  p.right);
		if (coverage)
			own = _mm512_add_epi32(own,
					       scale15(load(charge + x), load_block(coverage + x) ^
										 all32(INT16_MAX)));
		store(charge + x, _mm512_min_epi32(own, all32(CHARGE_MAX)));
	}
}

/* For two blocks, from the lower or upper half of their hashes. */
static inline vector normal_samples(const struct noise_tables *tables, const uint64_t hashes[2],
				    int shift)
{
	uint32_t first = hashes[0] >> shift, second = hashes[1] >> shift;
	vector samples = _mm512_inserti64x4(
		_mm512_castsi256_si512(
			_mm256_loadu_si256((const void *)&tables->normal[noise_run_start(first)])),
		_mm256_loadu_si256((const void *)&tables->normal[noise_run_start(second)]), 1);

	return _mm512_mask_sub_epi16(samples,
				     noise_scramble(first) | (uint32_t)noise_scramble(second) << 16,
				     _mm512_setzero_si512(), samples);
}

static inline vector pixel_gains(const struct convert_params *p, vector x_squared, vector normal)
{
	vector r2 = add(x_squared, splat(p->y_squared)), sum = _mm512_setzero_si512();

	for (int term = 2; term >= 0; term--)
		sum = times_q15(r2, add(sum, repeat4(p->shading[term])));

	vector gain = add(splat(FILTER_ONE), add(sum, sum));

	return add(gain, times_q15(gain, times_q15(normal, splat(p->response_spread))));
}

/* The charge of the `dark` pixels of a block. */
static inline vector poisson_samples(const struct noise_tables *tables, vector mean, __mmask16 dark,
				     uint32_t half)
{
	vector uniform =
		load_block(&tables->uniform[noise_run_start(half)]) ^ all32(noise_scramble(half));
	vector dithered = _mm512_add_epi32(mean, _mm512_srli_epi32(uniform, 10) & all32(15));
	vector index =
		_mm512_slli_epi32(_mm512_srli_epi32(dithered, 4), 10) | (uniform & all32(1023));
	vector count = _mm512_mask_i32gather_epi32(mean, dark, index, tables->poisson, 1);

	return _mm512_slli_epi32(count & all32(255), 8);
}

static inline vector add_noise(const struct convert_params *p, vector mean, vector normal,
			       vector skew, uint32_t half)
{
	__mmask16 dark = _mm512_cmplt_epi32_mask(mean, all32(POISSON_MAX_MEAN * CHARGE_ONE));
	vector variance = _mm512_add_epi32(mean, all32(p->read_variance));
	vector value = _mm512_add_epi32(mean, skew);

	if (dark) {
		variance = _mm512_mask_mov_epi32(variance, dark, all32(p->read_variance));
		value = _mm512_mask_mov_epi32(value, dark,
					      poisson_samples(p->tables, mean, dark, half));
	}

	/* The product is exact, so fusing it with the sum changes nothing. */
	vector deviation =
		_mm512_cvttps_epi32(_mm512_fmadd_ps(_mm512_sqrt_ps(_mm512_cvtepi32_ps(variance)),
						    _mm512_set1_ps(16), _mm512_set1_ps(0.5f)));

	return _mm512_add_epi32(
		value, round_right(_mm512_mullo_epi32(deviation, normal), NOISE_NORMAL_SHIFT));
}

/* The code, less the black level and not yet limited. */
static inline vector amplify(const struct convert_params *p, vector value, vector normal)
{
	vector offset = round_right(_mm512_mullo_epi32(all32(p->offset_spread), normal),
				    NOISE_NORMAL_SHIFT);

	value = clamp32(_mm512_add_epi32(_mm512_min_epi32(value, all32(p->full_well)), offset),
			-p->range, p->range);
	return round_right(scale15(_mm512_sllv_epi32(value, all32(p->left)), all32(p->gain)),
			   p->right);
}

static inline void convert_blocks(uint16_t *codes, const int32_t *charge, const int16_t *x_squared,
				  const struct convert_params *p, const uint64_t temporal[2],
				  const uint64_t fixed[2], __mmask32 inside)
{
	vector gains = pixel_gains(p, _mm512_maskz_loadu_epi16(inside, x_squared),
				   normal_samples(p->tables, fixed, 0));
	vector offsets = normal_samples(p->tables, fixed, 32);
	vector normal = normal_samples(p->tables, temporal, 0);
	vector skew = times_q15(sub(times_q15(normal, normal), splat(128)), splat(32768 / 3));
	vector halves[2];

#pragma GCC unroll 2
	for (ptrdiff_t half = 0; half < 2; half++) {
		vector value = _mm512_maskz_loadu_epi32(inside >> SENSOR_BLOCK * half,
							charge + SENSOR_BLOCK * half);

		value = scale15(_mm512_add_epi32(value, value), widen(gains, half));
		value = _mm512_min_epi32(_mm512_add_epi32(value, all32(p->dark_charge)),
					 all32(p->max_mean));
		value = add_noise(p, value, widen(normal, half), widen(skew, half),
				  temporal[half] >> 32);
		halves[half] = amplify(p, value, widen(offsets, half));
	}

	vector above_black = after_packing(_mm512_packs_epi32(halves[0], halves[1]));

	_mm512_mask_storeu_epi16(codes, inside,
				 clamp(_mm512_adds_epi16(above_black, splat(p->black_level)),
				       _mm512_setzero_si512(), splat(p->white_level)));
}

static void convert(uint16_t *codes, const int32_t *charge, const struct convert_params *params,
		    int width)
{
	const struct convert_params p = *params;

	for (ptrdiff_t first = 0; first * SENSOR_BLOCK < width; first += BATCH) {
		uint64_t temporal[BATCH], fixed[BATCH];

		for (ptrdiff_t i = 0; i < BATCH; i++) {
			temporal[i] = random_bits(p.temporal_key, first + i);
			fixed[i] = random_bits(p.fixed_key, first + i);
		}

		for (ptrdiff_t i = 0, x = first * SENSOR_BLOCK; i < BATCH && x < width;
		     i += 2, x += LANES)
			convert_blocks(codes + x, charge + x, p.x_squared + x, &p, temporal + i,
				       fixed + i, blocks_within(width - x));
	}
}

void sensor_kernels_init_avx512(struct sensor_kernels *kernels)
{
	kernels->filter = filter;
	kernels->shade = shade;
	kernels->convert = convert;
}
