/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Green at the red and blue pixels: the heart of the remosaic and of the still's demosaic. */
#pragma once

#include <math.h>

#include "p1/tile.h"

/* The planes of the tile that hold something afterwards. */
enum green_plane {
	/* The input: a white-balanced mosaic, as roots, with all of its halo. */
	GREEN_MOSAIC,
	/* At red and blue pixels, green less that colour. */
	GREEN_DIFFERENCE,
	/* How even the picture is along the row and along the column. Always positive. */
	GREEN_EASE_ACROSS,
	GREEN_EASE_DOWN,
	/* This plane and the later ones are free. */
	GREEN_SPARE,
};

/* How much of the halo the results cover. */
#define GREEN_BAYER_HALO 8
#define GREEN_QUAD_HALO 2

void VARIANT(green_of_bayer)(struct tile *tile);
void VARIANT(green_of_quad)(struct tile *tile);

/*
 * Across an edge between light and shade it is the ratio of the colours that holds,
 * more than their difference, and errors show most on the dark side. So the mosaic
 * is best taken as square roots. A `pedestal` under the levels keeps noise about
 * black from being bent, which would tint the shadows.
 */
static inline float green_pedestal(double constant, double slope, int white)
{
	return (float)(white * (0.003 + 5 * sqrt(constant) + 3 * slope));
}

/* Roots are scaled to stay about as large as levels. */
#define GREEN_ROOT_SCALE 128
#define GREEN_LEVEL_PER_SQUARE (1.0f / (GREEN_ROOT_SCALE * GREEN_ROOT_SCALE))

static inline void green_take_roots(float *levels, float pedestal, int count)
{
	for (int x = 0; x < count; x++) {
		float lifted = levels[x] + pedestal;

		/* That is 0 if it is negative, in a form that compilers vectorise. */
		levels[x] = GREEN_ROOT_SCALE * sqrtf(0.5f * (lifted + fabsf(lifted)));
	}
}

TILE_INLINE vec green_level(vec root, float pedestal)
{
	return root * vec_abs(root) * GREEN_LEVEL_PER_SQUARE - pedestal;
}

/* Along a row or a column of quad Bayer, where pixels come in pairs of one colour. */
struct pair_axis {
	ptrdiff_t step;
	/* The lanes that hold the first of a pair. */
	vec_mask first;
};

TILE_INLINE struct pair_axis pairs_across(void)
{
	return (struct pair_axis){ 1, { -1, 0, -1, 0, -1, 0, -1, 0 } };
}

TILE_INLINE struct pair_axis pairs_down(int y)
{
	return (struct pair_axis){ y & 1 ? -TILE_PITCH : TILE_PITCH, ~(vec_mask){ 0 } };
}

/* The pixels `distance` away, counted towards the other of each one's pair. */
TILE_INLINE vec pair_load(const float *at, struct pair_axis axis, int distance)
{
	return vec_select(axis.first, vec_load(at + distance * axis.step),
			  vec_load(at - distance * axis.step));
}
