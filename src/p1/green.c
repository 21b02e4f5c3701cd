/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Green less red or blue is estimated along each row and each column. A pixel
 * takes it from the left, the right, above and below, each by how even that side
 * is. What error is left is detail mistaken for colour, so the result is then drawn
 * towards its neighbours': far where rows and columns disagree, and little where
 * the colour really changes.
 *
 * `quad` is a constant in each of the two builds of these steps. Every step covers
 * as much of the halo as the later ones read.
 */
#include "p1/green.h"

enum {
	ACROSS = GREEN_SPARE,
	DOWN,
	SCRATCH,
	BLOCKS,
	/* Once the estimates have been blended. */
	DOUBT = SCRATCH,
	NEIGHBOURS = ACROSS,
	CHANGE = DOWN,
};

/* Keeps the ease of a flat area finite. */
#define LEAST_ROUGHNESS 16

#define HALO(quad, bayer_extra, quad_extra)                                                        \
	((quad) ? GREEN_QUAD_HALO + (quad_extra) : GREEN_BAYER_HALO + (bayer_extra))

/* A pixel less the other colour of its line, interpolated to the same place. */
TILE_INLINE vec excess(const float *at, struct pair_axis axis, bool quad)
{
	ptrdiff_t step = axis.step;

	/* The cubic through the other colour's four nearest pixels. */
	if (quad)
		return vec_load(at) - pair_load(at, axis, -1) + 0.3f * pair_load(at, axis, -2) -
		       0.5f * pair_load(at, axis, 2) + 0.2f * pair_load(at, axis, 3);

	return 0.5f * (vec_load(at) - vec_load(at - step) - vec_load(at + step)) +
	       0.25f * (vec_load(at - 2 * step) + vec_load(at + 2 * step));
}

TILE_INLINE void estimate(struct tile *tile, bool quad)
{
	const float *mosaic = tile_plane(tile, GREEN_MOSAIC);

	TILE_FOR_EACH (tile, HALO(quad, 8, 15), y, i) {
		vec_mask sign = tile_coloured(tile, quad, y) & INT32_MIN;

		vec_store(tile_plane(tile, ACROSS) + i,
			  (vec)((vec_mask)excess(mosaic + i, pairs_across(), quad) ^ sign));
		vec_store(tile_plane(tile, DOWN) + i,
			  (vec)((vec_mask)excess(mosaic + i, pairs_down(y), quad) ^ sign));
	}
}

TILE_INLINE vec slope(const float *at, ptrdiff_t step)
{
	return vec_load(at + step) - vec_load(at - step);
}

/* Three pixels in a line. Those at the ends count half if `tapered`. */
TILE_INLINE vec sum_of_three(const float *at, ptrdiff_t step, bool tapered)
{
	vec ends = vec_load(at - step) + vec_load(at + step);

	return vec_load(at) + (tapered ? 0.5f * ends : ends);
}

TILE_INLINE void find_ease(struct tile *tile, bool quad, bool down)
{
	const float *mosaic = tile_plane(tile, GREEN_MOSAIC);
	const float *estimates = tile_plane(tile, down ? DOWN : ACROSS);
	float *rough = tile_plane(tile, SCRATCH);
	float *ease = tile_plane(tile, down ? GREEN_EASE_DOWN : GREEN_EASE_ACROSS);
	ptrdiff_t along = down ? TILE_PITCH : 1;
	ptrdiff_t aside = down ? 1 : TILE_PITCH;

	/* Stripes at the mosaic's own pitch give even estimates, but show in the pixels. */
	TILE_FOR_EACH (tile, HALO(quad, 7, 14), y, i) {
		struct pair_axis axis = down ? pairs_down(y) : pairs_across();
		vec step = quad ? pair_load(mosaic + i, axis, 1) - vec_load(mosaic + i)
				: 0.35f * slope(mosaic + i, along);

		vec_store(rough + i, vec_abs(slope(estimates + i, along)) + vec_abs(step));
	}

	TILE_FOR_EACH (tile, HALO(quad, 6, 13), y, i) {
		vec sum = sum_of_three(rough + i - along, aside, !quad) +
			  sum_of_three(rough + i, aside, !quad) +
			  sum_of_three(rough + i + along, aside, !quad);

		vec_store(ease + i, 1 / (sum + LEAST_ROUGHNESS));
	}
}

/* The mean of what lies left, right, above and below, by the ease on each side. */
TILE_INLINE vec weigh(struct tile *tile, ptrdiff_t i, bool quad, const vec sides[4])
{
	const float *across = tile_plane(tile, GREEN_EASE_ACROSS) + i;
	const float *down = tile_plane(tile, GREEN_EASE_DOWN) + i;
	vec w[] = { vec_load(across - 1), vec_load(across + 1), vec_load(down - TILE_PITCH),
		    vec_load(down + TILE_PITCH) };

	for (int n = 0; n < 4; n++) {
		w[n] *= w[n];
		if (quad)
			w[n] *= w[n];
	}
	return ((w[0] * sides[0] + w[1] * sides[1]) + (w[2] * sides[2] + w[3] * sides[3])) /
	       ((w[0] + w[1]) + (w[2] + w[3]));
}

/* The mean over one period of the mosaic, from a pixel on. */
TILE_INLINE vec period_mean(const float *at, ptrdiff_t step, bool quad)
{
	vec two = vec_load(at) + vec_load(at + step);

	return quad ? 0.25f * (two + vec_load(at + 2 * step) + vec_load(at + 3 * step))
		    : 0.5f * two;
}

TILE_INLINE void blend(struct tile *tile, bool quad)
{
	TILE_FOR_EACH (tile, HALO(quad, 5, 12), y, i) {
		const float *across = tile_plane(tile, ACROSS) + i;
		const float *down = tile_plane(tile, DOWN) + i;
		vec sides[] = { period_mean(across, -1, quad), period_mean(across, 1, quad),
				period_mean(down, -TILE_PITCH, quad),
				period_mean(down, TILE_PITCH, quad) };
		vec gap = vec_load(across) - vec_load(down);

		vec_store(tile_plane(tile, GREEN_DIFFERENCE) + i, weigh(tile, i, quad, sides));
		vec_store(tile_plane(tile, DOUBT) + i,
			  vec_keep(tile_coloured(tile, quad, y), gap * gap));
	}
}

static inline void average_blocks(struct tile *tile)
{
	TILE_FOR_EACH (tile, HALO(true, 0, 11), y, i) {
		const float *here = tile_plane(tile, GREEN_DIFFERENCE) + i;
		const float *partner = here + pairs_down(y).step;

		vec_store(tile_plane(tile, BLOCKS) + i,
			  0.25f * (vec_load(here) + pair_load(here, pairs_across(), 1) +
				   vec_load(partner) + pair_load(partner, pairs_across(), 1)));
	}
}

/* What the nearest pixels of the same colour say, and how fast that changes. */
TILE_INLINE void ask_neighbours(struct tile *tile, bool quad)
{
	const float *in = tile_plane(tile, quad ? BLOCKS : GREEN_DIFFERENCE);
	float *neighbours = tile_plane(tile, NEIGHBOURS);
	ptrdiff_t period = quad ? 4 : 2;
	ptrdiff_t span = quad ? 4 : 1;

	TILE_FOR_EACH (tile, HALO(quad, 3, 7), y, i) {
		vec sides[] = { vec_load(in + i - period), vec_load(in + i + period),
				vec_load(in + i - period * TILE_PITCH),
				vec_load(in + i + period * TILE_PITCH) };

		vec_store(neighbours + i, weigh(tile, i, quad, sides));
	}

	TILE_FOR_EACH (tile, HALO(quad, 2, 3), y, i) {
		vec across = slope(neighbours + i, span);
		vec down = slope(neighbours + i, span * TILE_PITCH);

		vec_store(tile_plane(tile, CHANGE) + i,
			  vec_keep(tile_coloured(tile, quad, y), across * across + down * down));
	}
}

TILE_INLINE vec window_sum(const float *at, ptrdiff_t step, bool quad)
{
	vec outer = vec_load(at - 2 * step) + vec_load(at + 2 * step);

	return sum_of_three(at, step, false) +
	       (quad ? outer + vec_load(at - 3 * step) + vec_load(at + 3 * step) : 0.5f * outer);
}

TILE_INLINE void settle(struct tile *tile, bool quad)
{
	int halo = HALO(quad, 0, 0);
	int left = -ALIGN_UP(halo + 3, TILE_LANES);
	float columns[2][TILE_PITCH] = { { 0 } };
	float *doubts = columns[0] + TILE_HALO;
	float *changes = columns[1] + TILE_HALO;

	for (int y = -halo; y < tile->height + halo; y++) {
		ptrdiff_t row = y * TILE_PITCH;
		float *difference = tile_plane(tile, GREEN_DIFFERENCE) + row;

		for (int x = left; x < tile->width - left; x += TILE_LANES) {
			vec_store(doubts + x,
				  window_sum(tile_plane(tile, DOUBT) + row + x, TILE_PITCH, quad));
			vec_store(changes + x,
				  window_sum(tile_plane(tile, CHANGE) + row + x, TILE_PITCH, quad));
		}

		for (int x = left; x < tile->width - left; x += TILE_LANES) {
			vec doubt = window_sum(doubts + x, 1, quad);
			vec share = doubt / (doubt + 1.2f * window_sum(changes + x, 1, quad) + 1);
			vec own = vec_load(difference + x);
			vec neighbours = vec_load(tile_plane(tile, NEIGHBOURS) + row + x);

			if (quad)
				own = 0.5f * (own + vec_load(tile_plane(tile, BLOCKS) + row + x));
			vec_store(difference + x, own + share * (neighbours - own));
		}
	}
}

TILE_INLINE void find_green(struct tile *tile, bool quad)
{
	estimate(tile, quad);
	find_ease(tile, quad, false);
	find_ease(tile, quad, true);
	blend(tile, quad);
	if (quad)
		average_blocks(tile);
	ask_neighbours(tile, quad);
	settle(tile, quad);
}

void VARIANT(green_of_bayer)(struct tile *tile)
{
	find_green(tile, false);
}

void VARIANT(green_of_quad)(struct tile *tile)
{
	find_green(tile, true);
}
