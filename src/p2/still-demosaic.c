/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The still's demosaic: green first, and then its differences from red and blue everywhere. */
#include "p2/still.h"

enum {
	/* At a red pixel green less blue, and at a blue one green less red. */
	OPPOSITE = STILL_SPARE,
};

/* Four pixels at (+-x, +-y). */
TILE_INLINE vec corners(const float *at, int x, int y)
{
	const float *above = at - y * TILE_PITCH;
	const float *below = at + y * TILE_PITCH;

	return (vec_load(above - x) + vec_load(above + x)) +
	       (vec_load(below - x) + vec_load(below + x));
}

static void cross_diagonals(struct tile *tile)
{
	TILE_FOR_EACH (tile, STILL_HALO + 1, y, i) {
		const float *at = tile_plane(tile, GREEN_DIFFERENCE) + i;

		vec_store(tile_plane(tile, OPPOSITE) + i,
			  0.33f * corners(at, 1, 1) -
				  0.04f * (corners(at, 3, 1) + corners(at, 1, 3)));
	}
}

/* The weighted sum of the left and right neighbours in one plane, and the others in another. */
TILE_INLINE vec around(const float *across, const float *down, const vec weights[4])
{
	return (weights[0] * vec_load(across - 1) + weights[1] * vec_load(across + 1)) +
	       (weights[2] * vec_load(down - TILE_PITCH) +
		weights[3] * vec_load(down + TILE_PITCH));
}

static void fill_in(struct tile *tile)
{
	TILE_FOR_EACH (tile, STILL_HALO, y, i) {
		const float *own = tile_plane(tile, GREEN_DIFFERENCE) + i;
		const float *opposite = tile_plane(tile, OPPOSITE) + i;
		const float *across = tile_plane(tile, GREEN_EASE_ACROSS) + i;
		const float *down = tile_plane(tile, GREEN_EASE_DOWN) + i;
		vec w[] = { vec_load(across - 1), vec_load(across + 1), vec_load(down - TILE_PITCH),
			    vec_load(down + TILE_PITCH) };
		vec_mask coloured = tile_coloured(tile, false, y);
		float sign = (y ^ tile->order >> 1) & 1 ? -0.5f : 0.5f;

		for (int n = 0; n < 4; n++)
			w[n] *= w[n];

		/* The differences from this row's colour, and from the next row's. */
		vec scale = 1 / ((w[0] + w[1]) + (w[2] + w[3]));
		vec first = vec_select(coloured, vec_load(own), scale * around(own, opposite, w));
		vec second =
			vec_select(coloured, vec_load(opposite), scale * around(opposite, own, w));
		vec green =
			vec_load(tile_plane(tile, GREEN_MOSAIC) + i) + vec_keep(coloured, first);

		vec_store(tile_plane(tile, STILL_LUMA) + i, green - 0.25f * (first + second));
		vec_store(tile_plane(tile, STILL_GREENNESS) + i, 0.5f * (first + second));
		vec_store(tile_plane(tile, STILL_BLUENESS) + i, sign * (first - second));
	}
}

void VARIANT(still_demosaic)(struct tile *tile)
{
	_Static_assert(STILL_HALO + 4 <= GREEN_BAYER_HALO, "the green must reach far enough");

	VARIANT(green_of_bayer)(tile);
	cross_diagonals(tile);
	fill_in(tile);
}
