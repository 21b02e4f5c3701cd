/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Tiles of floats, in which the remosaic and the still path work.
 *
 * Their code is written once, with the compiler's vectors, and built for each
 * instruction set. It uses only exactly rounded operations, in a fixed order, so
 * every build gives the same bits.
 */
#pragma once

#include <stdint.h>

#include "base/cpu.h"
#include "base/raw.h"
#include "base/util.h"

/* The name of a function in this build of its file. */
#ifdef BUILD_FOR_AVX2
#define VARIANT(name) name##_avx2
#else
#define VARIANT(name) name##_c
#endif

/* The build of a function that the `cpu` flags allow. */
#if HAVE_AVX2
#define BEST_VARIANT(name, cpu) ((cpu)&CPU_AVX2 ? name##_avx2 : name##_c)
#else
#define BEST_VARIANT(name, cpu) ((void)(cpu), name##_c)
#endif

#define TILE_WIDTH 192
#define TILE_HEIGHT 96
/* Pixels on every side that only serve as neighbours. */
#define TILE_HALO 32
/* Not a power of two, so that a column spreads over the cache. */
#define TILE_PITCH ((ptrdiff_t)TILE_WIDTH + 2 * (ptrdiff_t)TILE_HALO + 16)
#define TILE_PLANES 9
#define TILE_LANES 8

/* It starts at a whole period of the mosaic. */
struct tile {
	/* The width is a multiple of TILE_LANES. */
	int width;
	int height;
	enum cfa_order order;
	_Alignas(64) float planes[TILE_PLANES][TILE_HEIGHT + 2 * TILE_HALO][TILE_PITCH];
};

/* The first pixel inside the halo. */
static inline float *tile_plane(struct tile *tile, int plane)
{
	return (float *)tile->planes[plane] + TILE_HALO * TILE_PITCH + TILE_HALO;
}

/* Visit each vector of a tile and of at least `halo` pixels around it: `i` in row `y`. */
/* NOLINTBEGIN(bugprone-macro-parentheses): it declares them. */
#define TILE_FOR_EACH(tile, halo, y, i)                                                            \
	for (int y = -(halo); (y) < (tile)->height + (halo); (y)++)                                \
		for (ptrdiff_t i = TILE_PITCH * (y)-ALIGN_UP((ptrdiff_t)(halo), TILE_LANES),       \
			       end = TILE_PITCH * (y) + (tile)->width + (halo);                    \
		     (i) < end; (i) += TILE_LANES)
/* NOLINTEND(bugprone-macro-parentheses) */

/* Inlined, a function is fitted to its constant arguments and keeps vectors in registers. */
#define TILE_INLINE static inline __attribute__((always_inline))

typedef float vec __attribute__((vector_size(sizeof(float) * TILE_LANES), aligned(sizeof(float))));
typedef int32_t vec_mask __attribute__((vector_size(sizeof(vec))));

TILE_INLINE vec vec_load(const float *from)
{
	return *(const vec *)from;
}

TILE_INLINE void vec_store(float *to, vec value)
{
	*(vec *)to = value;
}

TILE_INLINE vec vec_abs(vec value)
{
	return (vec)((vec_mask)value & INT32_MAX);
}

/* `value` where the mask is set, and 0 elsewhere. */
TILE_INLINE vec vec_keep(vec_mask mask, vec value)
{
	return (vec)(mask & (vec_mask)value);
}

TILE_INLINE vec vec_select(vec_mask mask, vec set, vec clear)
{
	return (vec)((mask & (vec_mask)set) | (~mask & (vec_mask)clear));
}

/* The lanes of row `y` that hold red or blue. */
TILE_INLINE vec_mask tile_coloured(const struct tile *tile, bool quad, int y)
{
	vec_mask first = quad ? (vec_mask){ -1, -1, 0, 0, -1, -1, 0, 0 }
			      : (vec_mask){ -1, 0, -1, 0, -1, 0, -1, 0 };

	return first ^ -(int32_t)(((y >> quad) ^ tile->order ^ tile->order >> 1) & 1);
}

/* Round a row and deal it out to the two planes that p1/corrected.h describes. */
static inline void tile_deal(int16_t *restrict even, int16_t *restrict odd, const float *row,
			     int cells, int low, int high)
{
	for (ptrdiff_t i = 0; i < cells; i++) {
		/* Conversion rounds towards zero, so it is done where all is positive. */
		int first = (int)(row[2 * i] + 32768.5f) - 32768;
		int second = (int)(row[2 * i + 1] + 32768.5f) - 32768;

		even[i] = MIN(MAX(first, low), high);
		odd[i] = MIN(MAX(second, low), high);
	}
}
