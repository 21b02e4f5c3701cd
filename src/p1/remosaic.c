/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Quad Bayer to plain Bayer, for stills. Green is found at every pixel, and carries
 * the detail. Red and blue follow it at a difference that is interpolated.
 */
#include "p1/green.h"
#include "p1/stage.h"

/* Reflect about the middle of the outermost pair, which keeps the colour. */
static int mirror_pairs(int position, int size)
{
	while (position < 0 || position >= size)
		position = position < 0 ? 1 - position : 2 * size - 3 - position;
	return position;
}

static int16_t *band_row(const struct p1_worker *worker, int y)
{
	return worker->band + (y + TILE_HALO) * p1_band_pitch(worker->p1) + TILE_HALO;
}

/* Correct row `y`, and put its pixels back where the sensor has them. */
static void correct_row(struct p1_worker *worker, int16_t *restrict out, int y)
{
	const struct raw_format *format = &worker->p1->format;
	int width = format->width;

	y = mirror_pairs(y, format->height);

	const struct p1_row *row = p1_correct_row(worker, y % 4 == 1 || y % 4 == 2 ? y ^ 3 : y);
	const int16_t *first = row->planes[0];
	const int16_t *second = row->planes[1];

	for (ptrdiff_t i = 0; i < width / 2; i += 2) {
		memcpy(out + 2 * i, first + i, 2 * sizeof(*out));
		memcpy(out + 2 * i + 2, second + i, 2 * sizeof(*out));
	}
	for (int x = 1; x <= TILE_HALO; x++) {
		out[-x] = out[mirror_pairs(-x, width)];
		out[width - 1 + x] = out[mirror_pairs(width - 1 + x, width)];
	}
}

static vec gains_of_row(const struct p1 *p1, const struct raw_format *format, int y)
{
	vec gains;

	for (int x = 0; x < TILE_LANES; x++)
		gains[x] = p1->gains[raw_colour(format, x, y)];
	return gains;
}

static void load_tile(struct p1_worker *worker, int left)
{
	struct tile *tile = worker->tile;
	int count = tile->width + 2 * TILE_HALO;

	for (int y = -TILE_HALO; y < tile->height + TILE_HALO; y++) {
		const int16_t *in = band_row(worker, y) + left - TILE_HALO;
		float *out = tile_plane(tile, GREEN_MOSAIC) + y * TILE_PITCH - TILE_HALO;
		vec gains = gains_of_row(worker->p1, &worker->p1->format, y);

		for (int x = 0; x < count; x++)
			out[x] = in[x];
		for (int x = 0; x < count; x += TILE_LANES)
			vec_store(out + x, vec_load(out + x) * gains);
		green_take_roots(out, worker->p1->pedestal, count);
	}
}

/*
 * The middle two of every four rows and columns change colour. The pixels of their
 * new colour lie one away on one side, and two on the other.
 */
TILE_INLINE vec from_next_pairs(const float *at, struct pair_axis axis)
{
	return (2 * pair_load(at, axis, -1) + pair_load(at, axis, 2)) * (1.0f / 3);
}

static void store_row(struct p1_worker *worker, int left, int top, int y)
{
	const vec_mask middle = { 0, -1, -1, 0, 0, -1, -1, 0 };
	const struct p1 *p1 = worker->p1;
	struct tile *tile = worker->tile;
	const float *mosaic = tile_plane(tile, GREEN_MOSAIC) + y * TILE_PITCH;
	const float *own = tile_plane(tile, GREEN_DIFFERENCE) + y * TILE_PITCH;
	const float *wanted = own;
	float *out = tile_plane(tile, GREEN_SPARE);
	vec scales = 1 / gains_of_row(p1, &p1->output.format, y);

	if (y % 4 == 1 || y % 4 == 2) {
		float *moved = tile_plane(tile, GREEN_SPARE + 1);

		for (int x = -TILE_LANES; x < tile->width + TILE_LANES; x += TILE_LANES)
			vec_store(moved + x, from_next_pairs(own + x, pairs_down(y)));
		wanted = moved;
	}

	for (int x = 0; x < tile->width; x += TILE_LANES) {
		vec green = vec_load(mosaic + x) +
			    vec_keep(tile_coloured(tile, true, y), vec_load(own + x));
		vec difference = vec_select(middle, from_next_pairs(wanted + x, pairs_across()),
					    vec_load(wanted + x));
		vec root = green - vec_keep(tile_coloured(tile, false, y), difference);

		vec_store(out + x, green_level(root, p1->pedestal) * scales);
	}

	tile_deal(corrected_plane(&p1->output, top + y, 0) + left / 2,
		  corrected_plane(&p1->output, top + y, 1) + left / 2, out,
		  MIN(tile->width, p1->format.width - left) / 2, CORRECTED_MIN, CORRECTED_WHITE);
}

void VARIANT(p1_remosaic_band)(struct p1_worker *worker, int top)
{
	const struct p1 *p1 = worker->p1;
	struct tile *tile = worker->tile;

	tile->order = p1->format.order;
	tile->height = MIN(TILE_HEIGHT, p1->format.height - top);
	p1_correct_begin(worker, 0, 0);
	for (int y = -TILE_HALO; y < tile->height + TILE_HALO; y++)
		correct_row(worker, band_row(worker, y), top + y);

	for (int left = 0; left < p1->format.width; left += TILE_WIDTH) {
		tile->width = MIN(TILE_WIDTH, ALIGN_UP(p1->format.width - left, TILE_LANES));
		load_tile(worker, left);
		VARIANT(green_of_quad)(tile);
		for (int y = 0; y < tile->height; y++)
			store_row(worker, left, top, y);
	}
}
