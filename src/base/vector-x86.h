/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * What lets one source be built for AVX2, and with BUILD_FOR_AVX512 defined, for AVX-512.
 * A vector has LANES lanes of 16 bits, on which the arithmetic here works.
 */
#pragma once

#include <immintrin.h>
#include <stdint.h>

/*
 * Packing and unpacking work within each 128 bits. Entries keep their order if they pass
 * through before_unpacking() or after_packing(). load_table() repeats 16 bytes likewise.
 */
#ifdef BUILD_FOR_AVX512

typedef __m512i vector;

#define LANES 32
#define OP(name) _mm512_##name
#define BITWISE(name) _mm512_##name##_si512
#define X86_VARIANT(name) name##_avx512

static inline vector before_unpacking(vector a)
{
	return _mm512_permutexvar_epi64(_mm512_setr_epi64(0, 4, 1, 5, 2, 6, 3, 7), a);
}

static inline vector after_packing(vector a)
{
	return _mm512_permutexvar_epi64(_mm512_setr_epi64(0, 2, 4, 6, 1, 3, 5, 7), a);
}

static inline vector load_table(const void *from)
{
	return _mm512_broadcast_i32x4(_mm_loadu_si128(from));
}

static inline __m256i half_of(vector a, int second)
{
	return second ? _mm512_extracti64x4_epi64(a, 1) : _mm512_castsi512_si256(a);
}

static inline void store_half(void *to, vector a, int second)
{
	_mm256_storeu_si256(to, half_of(a, second));
}

/* a > b ? yes : no */
static inline vector if_greater(vector a, vector b, vector yes, vector no)
{
	return _mm512_mask_blend_epi16(_mm512_cmpgt_epi16_mask(a, b), no, yes);
}

/* a > b ? -1 : 0 */
static inline vector greater(vector a, vector b)
{
	return _mm512_movm_epi16(_mm512_cmpgt_epi16_mask(a, b));
}

#else

typedef __m256i vector;

#define LANES 16
#define OP(name) _mm256_##name
#define BITWISE(name) _mm256_##name##_si256
#define X86_VARIANT(name) name##_avx2

static inline vector before_unpacking(vector a)
{
	return _mm256_permute4x64_epi64(a, 0xd8);
}

static inline vector after_packing(vector a)
{
	return before_unpacking(a);
}

static inline vector load_table(const void *from)
{
	return _mm256_broadcastsi128_si256(_mm_loadu_si128(from));
}

static inline __m128i half_of(vector a, int second)
{
	return second ? _mm256_extracti128_si256(a, 1) : _mm256_castsi256_si128(a);
}

static inline void store_half(void *to, vector a, int second)
{
	_mm_storeu_si128(to, half_of(a, second));
}

static inline vector if_greater(vector a, vector b, vector yes, vector no)
{
	return _mm256_blendv_epi8(no, yes, _mm256_cmpgt_epi16(a, b));
}

static inline vector greater(vector a, vector b)
{
	return _mm256_cmpgt_epi16(a, b);
}

#endif

static inline vector load(const void *from)
{
	vector lanes = BITWISE(loadu)(from);

	/* Or the compiler loads again for each use, and most loads here cross a cache line. */
	__asm__("" : "+v"(lanes));
	return lanes;
}

static inline void store(void *to, vector lanes)
{
	BITWISE(storeu)(to, lanes);
}

static inline vector splat(int16_t value)
{
	return OP(set1_epi16)(value);
}

static inline vector add(vector a, vector b)
{
	return OP(add_epi16)(a, b);
}

static inline vector sub(vector a, vector b)
{
	return OP(sub_epi16)(a, b);
}

static inline vector least(vector a, vector b)
{
	return OP(min_epi16)(a, b);
}

static inline vector most(vector a, vector b)
{
	return OP(max_epi16)(a, b);
}

static inline vector clamp(vector value, vector low, vector high)
{
	return least(most(value, low), high);
}

static inline vector clamp_bytes(vector bytes, uint8_t low, uint8_t high)
{
	return OP(min_epu8)(OP(max_epu8)(bytes, OP(set1_epi8)((char)low)),
			    OP(set1_epi8)((char)high));
}

static inline vector times_q15(vector a, vector b)
{
	return OP(mulhrs_epi16)(a, b);
}

/* Divide by 2^bits, rounding to nearest. */
static inline vector round_shift(vector a, int bits)
{
	return times_q15(a, splat((int16_t)(1 << (15 - bits))));
}
