/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The sensor's kernels for AVX2 and AVX-512. kernels-c.c says what each step means. */
#include "sensor/kernels.h"

#include <stdbool.h>

#include "base/random.h"
#include "base/util.h"
#include "base/vector-x86.h"

/* Lanes of 32 bits. */
#define WIDE_LANES (LANES / 2)

/*
 * convert() takes this many pixels through one step at a time. All steps in one loop would be
 * a chain too long for the processor to overlap with the next.
 */
#define BATCH 256

struct batch {
	_Alignas(64) int32_t values[BATCH];
	int16_t gains[BATCH];
	int16_t offsets[BATCH];
	int16_t normals[BATCH];
	int16_t skews[BATCH];
	uint64_t temporal[BATCH / SENSOR_BLOCK];
	uint64_t fixed[BATCH / SENSOR_BLOCK];
};

static inline vector all32(int32_t value)
{
	return OP(set1_epi32)(value);
}

static inline vector add32(vector a, vector b)
{
	return OP(add_epi32)(a, b);
}

static inline vector at_most(vector value, int32_t high)
{
	return OP(min_epi32)(value, all32(high));
}

static inline vector clamp32(vector value, int32_t low, int32_t high)
{
	return at_most(OP(max_epi32)(value, all32(low)), high);
}

static inline vector repeat4(const int16_t values[4])
{
	return OP(broadcastq_epi64)(_mm_loadl_epi64((const void *)values));
}

static inline vector scale15(vector value, vector fraction)
{
	return add32(OP(mullo_epi32)(OP(srai_epi32)(value, 15), fraction),
		     OP(srai_epi32)(OP(madd_epi16)(value & all32(0x7fff), fraction), 15));
}

static inline vector round_right(vector value, int shift)
{
	return OP(srav_epi32)(add32(value, all32(1 << shift >> 1)), all32(shift));
}

static inline vector poisson_index(vector mean, vector uniform)
{
	vector dithered = add32(mean, OP(srli_epi32)(uniform, 10) & all32(15));

	return OP(slli_epi32)(OP(srli_epi32)(dithered, 4), 10) | (uniform & all32(1023));
}

#ifdef BUILD_FOR_AVX512

static inline vector load_wide(const void *words)
{
	return _mm512_cvtepi16_epi32(_mm256_loadu_si256(words));
}

static inline void store_narrow(void *words, vector values)
{
	_mm256_storeu_si256(words, _mm512_cvtepi32_epi16(values));
}

/* From the lower or upper half of the hash of each block in a vector. */
static inline vector normal_samples(const int16_t *table, const uint64_t *hashes, int shift)
{
	uint32_t first = hashes[0] >> shift, second = hashes[1] >> shift;
	vector samples = _mm512_inserti64x4(
		_mm512_castsi256_si512(
			_mm256_loadu_si256((const void *)&table[noise_run_start(first)])),
		_mm256_loadu_si256((const void *)&table[noise_run_start(second)]), 1);
	__mmask32 flips = noise_scramble(first) | (uint32_t)noise_scramble(second) << 16;

	return _mm512_mask_sub_epi16(samples, flips, splat(0), samples);
}

static inline bool any_below(vector values, int32_t limit)
{
	return _mm512_cmplt_epi32_mask(values, all32(limit));
}

static inline vector if_below(vector values, int32_t limit, vector yes, vector no)
{
	return _mm512_mask_blend_epi32(_mm512_cmplt_epi32_mask(values, all32(limit)), no, yes);
}

static inline vector gather_bytes(const uint8_t *table, vector index)
{
	return _mm512_i32gather_epi32(index, table, 1) & all32(255);
}

#else

static inline vector load_wide(const void *words)
{
	return _mm256_cvtepi16_epi32(_mm_loadu_si128(words));
}

static inline void store_narrow(void *words, vector values)
{
	_mm_storeu_si128(words, _mm_packs_epi32(half_of(values, 0), half_of(values, 1)));
}

static inline vector normal_samples(const int16_t *table, const uint64_t *hashes, int shift)
{
	const vector lanes = _mm256_setr_epi16(1, 2, 4, 8, 16, 32, 64, 128, 256, 512, 1024, 2048,
					       4096, 8192, 16384, INT16_MIN);
	uint32_t half = hashes[0] >> shift;
	vector flip = _mm256_cmpeq_epi16(splat((int16_t)noise_scramble(half)) & lanes, lanes);

	return sub(load(&table[noise_run_start(half)]) ^ flip, flip);
}

static inline bool any_below(vector values, int32_t limit)
{
	return _mm256_movemask_epi8(_mm256_cmpgt_epi32(all32(limit), values));
}

static inline vector if_below(vector values, int32_t limit, vector yes, vector no)
{
	return _mm256_blendv_epi8(no, yes, _mm256_cmpgt_epi32(all32(limit), values));
}

static inline vector gather_bytes(const uint8_t *table, vector index)
{
	return _mm256_i32gather_epi32((const int *)table, index, 1) & all32(255);
}

#endif

static void filter(int16_t *out, const int16_t *const *rows, const int16_t *weights, int taps,
		   int width)
{
	int32_t pairs[FILTER_MAX_TAPS / 2];

	for (int tap = 0; tap < taps; tap += 2)
		pairs[tap / 2] = weights[tap] | (tap + 1 < taps ? weights[tap + 1] << 16 : 0);

	for (ptrdiff_t x = 0; x < width; x += LANES) {
		vector low = all32(FILTER_ONE / 2), high = low;

		for (int tap = 0; tap < taps; tap += 2) {
			vector a = load(rows[tap] + x), b = load(rows[tap + (tap + 1 < taps)] + x);
			vector pair = all32(pairs[tap / 2]);

			low = add32(low, OP(madd_epi16)(OP(unpacklo_epi16)(a, b), pair));
			high = add32(high, OP(madd_epi16)(OP(unpackhi_epi16)(a, b), pair));
		}

		vector sums = OP(packs_epi32)(OP(srai_epi32)(low, 14), OP(srai_epi32)(high, 14));

		if (x + LANES <= ALIGN_UP(width, SENSOR_BLOCK))
			store(out + x, sums);
		else
			store_half(out + x, sums, 0);
	}
}

static void halve(int16_t *out, const int16_t *in, int width)
{
	for (ptrdiff_t x = 0; x < ALIGN_UP(width, SENSOR_BLOCK); x += WIDE_LANES) {
		vector left = OP(madd_epi16)(load(in + 2 * x - 1), all32(3 << 16 | 1));
		vector right = OP(madd_epi16)(load(in + 2 * x + 1), all32(1 << 16 | 3));

		store_narrow(out + x, round_right(add32(left, right), 3));
	}
}

static inline vector quarter_way(vector from, vector to)
{
	return before_unpacking(add(from, round_shift(sub(to, from), 2)));
}

static void enlarge(int16_t *out, const int16_t *in, int width)
{
	for (ptrdiff_t x = 0; x < width; x += LANES) {
		vector here = load(in + x);
		vector even = quarter_way(here, load(in + x - 1));
		vector odd = quarter_way(here, load(in + x + 1));

		store(out + 2 * x, OP(unpacklo_epi16)(even, odd));
		if (x + LANES <= ALIGN_UP(width, SENSOR_BLOCK))
			store(out + 2 * x + LANES, OP(unpackhi_epi16)(even, odd));
	}
}

static void shade(int32_t *charge, const int16_t *const planes[3], const int16_t *coverage,
		  const struct shade_params *params, int width)
{
	const struct shade_params p = *params;
	const int16_t *in[] = { planes[0], planes[1], planes[2] };
	vector weights[3];

	for (int n = 0; n < 3; n++)
		weights[n] = OP(cvtepi16_epi32)(half_of(repeat4(p.weights[n]), 0));

	for (ptrdiff_t x = 0; x < ALIGN_UP(width, SENSOR_BLOCK); x += WIDE_LANES) {
		vector own = all32(0);

		for (int n = 0; n < 3; n++)
			own = add32(own, OP(madd_epi16)(load_wide(in[n] + x), weights[n]));

		own = round_right(OP(sllv_epi32)(clamp32(own, 0, p.cap), all32(p.left)), p.right);
		if (coverage)
			own = add32(own, scale15(load(charge + x),
						 load_wide(coverage + x) ^ all32(INT16_MAX)));
		store(charge + x, at_most(own, CHARGE_MAX));
	}
}

static inline void draw(struct batch *batch, const struct convert_params *p, int first, int count)
{
	const int16_t *table = p->tables->normal;

	for (int i = 0; i < BATCH / SENSOR_BLOCK; i++) {
		batch->temporal[i] = random_bits(p->temporal_key, first / SENSOR_BLOCK + i);
		batch->fixed[i] = random_bits(p->fixed_key, first / SENSOR_BLOCK + i);
	}

	for (ptrdiff_t x = 0, block = 0; x < count; x += LANES, block += LANES / SENSOR_BLOCK) {
		vector r2 = add(load(p->x_squared + first + x), splat(p->y_squared)),
		       sum = splat(0);

		for (int term = 2; term >= 0; term--)
			sum = times_q15(r2, add(sum, repeat4(p->shading[term])));

		vector gain = add(splat(FILTER_ONE), add(sum, sum));
		vector error = times_q15(normal_samples(table, batch->fixed + block, 0),
					 splat(p->response_spread));
		vector normal = normal_samples(table, batch->temporal + block, 0);

		store(batch->gains + x, add(gain, times_q15(gain, error)));
		store(batch->offsets + x, normal_samples(table, batch->fixed + block, 32));
		store(batch->normals + x, normal);
		store(batch->skews + x,
		      times_q15(sub(times_q15(normal, normal), splat(128)), splat(32768 / 3)));
	}
}

static inline void collect(struct batch *batch, const struct convert_params *p,
			   const int32_t *charge, int count)
{
	for (ptrdiff_t x = 0; x < count; x += WIDE_LANES) {
		vector value = load(charge + x);

		value = scale15(add32(value, value), load_wide(batch->gains + x));
		store(batch->values + x, at_most(add32(value, all32(p->dark_charge)), p->max_mean));
	}
}

static inline void add_noise(struct batch *batch, const struct convert_params *p, int count)
{
	const int32_t dark = POISSON_MAX_MEAN * CHARGE_ONE;

	for (ptrdiff_t x = 0; x < count; x += WIDE_LANES) {
		vector mean = load(batch->values + x), shot = mean;
		vector value = add32(mean, load_wide(batch->skews + x));

		if (any_below(mean, dark)) {
			uint32_t half = batch->temporal[x / SENSOR_BLOCK] >> 32;
			vector uniform = load_wide(&p->tables->uniform[noise_run_start(half) +
								       x % SENSOR_BLOCK]) ^
					 all32(noise_scramble(half));
			vector index = if_below(mean, dark, poisson_index(mean, uniform), all32(0));

			value = if_below(mean, dark,
					 OP(slli_epi32)(gather_bytes(p->tables->poisson, index), 8),
					 value);
			shot = if_below(mean, dark, all32(0), mean);
		}

		vector deviation = OP(cvttps_epi32)(
			OP(sqrt_ps)(OP(cvtepi32_ps)(add32(shot, all32(p->read_variance)))) * 16 +
			0.5f);
		vector noise = OP(mullo_epi32)(deviation, load_wide(batch->normals + x));

		store(batch->values + x, add32(value, round_right(noise, NOISE_NORMAL_SHIFT)));
	}
}

static inline void read_out(struct batch *batch, const struct convert_params *p, int count)
{
	for (ptrdiff_t x = 0; x < count; x += WIDE_LANES) {
		vector offset =
			OP(mullo_epi32)(all32(p->offset_spread), load_wide(batch->offsets + x));
		vector value = add32(at_most(load(batch->values + x), p->full_well),
				     round_right(offset, NOISE_NORMAL_SHIFT));

		store(batch->values + x,
		      OP(sllv_epi32)(clamp32(value, -p->range, p->range), all32(p->left)));
	}
}

static inline void quantise(uint16_t *codes, const struct batch *batch,
			    const struct convert_params *p, int count)
{
	for (ptrdiff_t x = 0; x < count; x += WIDE_LANES) {
		vector value =
			round_right(scale15(load(batch->values + x), all32(p->gain)), p->right);

		store_narrow(codes + x,
			     clamp32(add32(value, all32(p->black_level)), 0, p->white_level));
	}
}

static void convert(uint16_t *codes, const int32_t *charge, const struct convert_params *params,
		    int width)
{
	const struct convert_params p = *params;
	struct batch batch;

	for (int x = 0; x < width; x += BATCH) {
		int count = MIN(ALIGN_UP(width - x, SENSOR_BLOCK), BATCH);

		draw(&batch, &p, x, count);
		collect(&batch, &p, charge + x, count);
		add_noise(&batch, &p, count);
		read_out(&batch, &p, count);
		quantise(codes + x, &batch, &p, count);
	}
}

void X86_VARIANT(sensor_kernels_init)(struct sensor_kernels *kernels)
{
	*kernels = (struct sensor_kernels){ filter, halve, enlarge, shade, convert };
}
