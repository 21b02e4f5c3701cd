/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* One tile's way through the still path. */
#include "p2/still.h"

/* One phase of a row, mirrored where it leaves the frame. */
static void fetch_cells(int16_t *out, const struct raw_frame *frame, int y, int phase, int first,
			int count)
{
	const int16_t *in = corrected_plane(frame, mirror(y, frame->format.height), phase);
	int width = frame->format.width;

	if (first < 0 || first + count > width / 2) {
		for (int i = 0; i < count; i++)
			out[i] = in[mirror(2 * (first + i) + phase, width) / 2];
		return;
	}

	memcpy(out, in + first, sizeof(*out) * count);
	/* The next tile's part of this row. */
	prefetch_part(in + first + count, sizeof(*in) * TILE_WIDTH / 2, 0, 1);
}

static void balance(struct tile *tile, const struct still_place *place)
{
	const struct p2_source *source = place->source;
	int count = ALIGN_UP(tile->width / 2 + TILE_HALO, FIXED_LANES);
	int16_t fetched[TILE_PITCH / 2];
	int16_t balanced[2][TILE_PITCH / 2];

	for (int y = -TILE_HALO; y < tile->height + TILE_HALO; y++) {
		float *out = tile_plane(tile, GREEN_MOSAIC) + y * TILE_PITCH - TILE_HALO;

		for (int phase = 0; phase < 2; phase++) {
			int colour = raw_colour(&source->frame->format, phase, y);

			fetch_cells(fetched, source->frame, place->top + y, phase,
				    (place->left - TILE_HALO) / 2, count);
			source->kernels->balance(balanced[phase], fetched,
						 &source->settings->gains[colour], count);
		}
		for (ptrdiff_t i = 0; i < count; i++) {
			out[2 * i] = balanced[0][i];
			out[2 * i + 1] = balanced[1][i];
		}
		green_take_roots(out, source->settings->still.pedestal, 2 * count);
	}
}

/* Red, green and blue from three planes that are ordered as luma and the chromas. */
TILE_INLINE void load_colours(vec rgb[3], struct tile *tile, int first, ptrdiff_t i)
{
	vec luma = vec_load(tile_plane(tile, first) + i);

	rgb[0] = rgb[1] = rgb[2] = luma;
	if (tile->order == CFA_MONO)
		return;

	vec half = 0.5f * vec_load(tile_plane(tile, first + 1) + i);
	vec blueness = vec_load(tile_plane(tile, first + 2) + i);

	rgb[0] -= half + blueness;
	rgb[1] += half;
	rgb[2] -= half - blueness;
}

TILE_INLINE void load_levels(vec rgb[3], struct tile *tile, const struct p2_settings *settings,
			     ptrdiff_t i)
{
	vec noise[3] = { { 0 } };

	load_colours(rgb, tile, STILL_LUMA, i);
	if (settings->denoise)
		load_colours(noise, tile, STILL_NOISE, i);

	/* The square of a root's noise is part of the level: without it shadows would darken. */
	for (int c = 0; c < 3; c++)
		rgb[c] = green_level(rgb[c] - noise[c], settings->still.pedestal) +
			 noise[c] * noise[c] * GREEN_LEVEL_PER_SQUARE;
}

static void apply_matrix(struct tile *tile, const struct p2_settings *settings, int16_t *out,
			 ptrdiff_t pitch)
{
	float rows[3][TILE_WIDTH];
	float matrix[3][3];

	/* The entries are for twice the green, red less green and blue less green. */
	for (int c = 0; c < 3; c++)
		for (int n = 0; n < 3; n++)
			matrix[c][n] = settings->matrices[0].q15[c][n] * 0x1p-14f;

	for (ptrdiff_t y = 0; y < tile->height; y++, out += 6 * pitch) {
		for (int x = 0; x < tile->width; x += TILE_LANES) {
			vec rgb[3];

			load_levels(rgb, tile, settings, y * TILE_PITCH + x);
			for (int c = 0; c < 3; c++)
				vec_store(rows[c] + x, matrix[c][0] * rgb[1] +
							       matrix[c][1] * (rgb[0] - rgb[1]) +
							       matrix[c][2] * (rgb[2] - rgb[1]));
		}
		for (int c = 0; c < 3; c++)
			tile_deal(out + c * pitch, out + (3 + c) * pitch, rows[c], tile->width / 2,
				  0, INT16_MAX);
	}
}

void VARIANT(still_develop)(struct tile *tile, const struct still_place *place, int16_t *out,
			    ptrdiff_t pitch)
{
	const struct p2_settings *settings = place->source->settings;

	tile->order = place->source->frame->format.order;
	balance(tile, place);
	if (tile->order == CFA_MONO)
		memcpy(tile->planes[STILL_LUMA], tile->planes[GREEN_MOSAIC],
		       sizeof(tile->planes[0]));
	else
		VARIANT(still_demosaic)(tile);

	if (settings->denoise)
		VARIANT(still_denoise)(tile, place);
	apply_matrix(tile, settings, out, pitch);
}
