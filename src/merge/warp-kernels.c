/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Moves each tile of a frame by a fraction of a pixel.
 *
 * One colour of a mosaic is too sparse to interpolate without blur. So green is first
 * filled in along edges, and red and blue take their finest detail from it.
 */
#include "merge/stack.h"

/* A tile with the cells around it. Its rows follow each other, so that one loop does all. */
#define SIDE 24
#define AREA (SIDE * SIDE)
/* Cells before the first that green's interpolation reads. */
#define LEAD 3

/* Gradients under this many variances do not steer the interpolation. */
#define STEERING_VARIANCES 12

/* Under this many standard deviations a colour is unsure, and leans to the frame's. */
#define HUE_SIGMAS 8

struct patch {
	float pixels[PLACES][AREA];
	float filled[2][AREA];
	/* Green at each place. */
	const float *green[PLACES];
};

/* Where a tile comes from, along one axis. */
struct source {
	/* The patch's first cell in the frame, and the tile's first whole pixel in the patch. */
	int origin;
	int pixel;
	float pixel_weights[4];
	/* The same for one colour, whose samples are a cell apart. */
	int cell;
	float cell_weights[4];
	int nearest_cell;
};

/* A cubic overshoots, which beside a highlight is more than all of the darker side. */
static void find_weights(float weights[4], float share, bool highlights)
{
	if (highlights)
		memcpy(weights, (float[]){ 0, 1 - share, share, 0 }, 4 * sizeof(*weights));
	else
		cubic_weights(weights, share);
}

static struct source locate(int start, float shift, bool highlights)
{
	int pixels = (int)floorf(2 * shift), cells = (int)floorf(shift);
	int origin = (int)floorf((pixels - 1) / 2.0f) - LEAD;
	struct source source = {
		.origin = start + origin,
		.pixel = pixels - 2 * origin,
		.cell = cells - origin,
		.nearest_cell = (int)floorf(shift + 0.5f) - origin,
	};

	find_weights(source.pixel_weights, 2 * shift - pixels, highlights);
	find_weights(source.cell_weights, shift - cells, highlights);
	return source;
}

static void load_patch(struct patch *patch, const struct burst *burst, int left, int top)
{
	bool inside = left >= 0 && left + SIDE <= burst->cells.width;

	for (int y = 0; y < SIDE; y++) {
		int cell_y = mirror(top + y, burst->cells.height);

		for (int place = 0; place < PLACES; place++) {
			const int16_t *row = place_row(burst->frame, cell_y, place);
			float *out = patch->pixels[place] + y * SIDE;

			if (inside) {
				__builtin_prefetch(row + left + SIDE + 2 * TILE);
				for (int x = 0; x < SIDE; x++)
					out[x] = row[left + x];
			} else {
				for (int x = 0; x < SIDE; x++)
					out[x] = row[mirror(left + x, burst->cells.width)];
			}
		}
	}
}

/* Green at a red or blue place, for all but two cells around the patch. */
static void fill_green(float *restrict out, const struct patch *patch, int place,
		       const struct burst *burst, float gain)
{
	const struct noise_map *noise = &burst->frame_map;
	float far = burst->shortest ? 0 : -0.0625f, near = 0.5f - far;
	const float *own = patch->pixels[place];
	/* The greens just to the right of each pixel and just below it are at these offsets. */
	const float *across = patch->pixels[place ^ 1], *down = patch->pixels[place ^ 2];
	int right = place % 2, below = place / 2 * SIDE;
	float constant = STEERING_VARIANCES * gain * gain * noise->constant;
	float slope = STEERING_VARIANCES * gain * noise->slope;

	for (int i = 2 * SIDE; i < AREA - 2 * SIDE; i++) {
		const float *h = across + i + right, *v = down + i + below;
		float along_h = near * (h[-1] + h[0]) + far * (h[-2] + h[1]);
		float along_v = near * (v[-SIDE] + v[0]) + far * (v[-2 * SIDE] + v[SIDE]);
		float step_h = fabsf(h[-1] - h[0]) + fabsf(2 * own[i] - own[i - 1] - own[i + 1]);
		float step_v =
			fabsf(v[-SIDE] - v[0]) + fabsf(2 * own[i] - own[i - SIDE] - own[i + SIDE]);
		float calm = constant + slope * most(along_h, 0);
		float rough_h = step_h * step_h + calm, rough_v = step_v * step_v + calm;

		out[i] = mix(along_h, along_v, rough_h / (rough_h + rough_v));
	}
}

/* Each of the tile's rows is a weighted sum of four runs of a patch, `pitch` cells wide. */
static inline void weigh(float *restrict out, int pitch, const float *const in[4],
			 const float weights[4])
{
	const float *a = in[0], *b = in[1], *c = in[2], *d = in[3];
	float wa = weights[0], wb = weights[1], wc = weights[2], wd = weights[3];

	for (int y = 0; y < TILE; y++) {
#pragma GCC unroll 1
		for (int x = 0; x < pitch; x++) {
			int i = y * SIDE + x;

			out[y * pitch + x] = (wa * a[i] + wb * b[i]) + (wc * c[i] + wd * d[i]);
		}
	}
}

static void move_green(float moved[PLACES][TILE * TILE], const struct patch *patch,
		       const struct source *x, const struct source *y)
{
	float columns[2][TILE * SIDE];
	const float *taps[4];

	for (int row = 0; row < 2; row++) {
		for (int phase = 0; phase < 2; phase++) {
			for (int n = 0; n < 4; n++) {
				int at = y->pixel + row + n - 1;

				taps[n] = patch->green[at % 2 * 2 + phase] + at / 2 * SIDE;
			}
			weigh(columns[phase], SIDE, taps, y->pixel_weights);
		}

		for (int phase = 0; phase < 2; phase++) {
			for (int n = 0; n < 4; n++) {
				int at = x->pixel + phase + n - 1;

				taps[n] = columns[at % 2] + at / 2;
			}
			weigh(moved[2 * row + phase], TILE, taps, x->pixel_weights);
		}
	}
}

/* Interpolate among the samples of one place alone. */
static void move_place(float *out, const float *in, const struct source *x, const struct source *y)
{
	float columns[TILE * SIDE];
	const float *taps[4];

	for (int n = 0; n < 4; n++)
		taps[n] = in + (y->cell + n - 1) * SIDE;
	weigh(columns, SIDE, taps, y->cell_weights);
	for (int n = 0; n < 4; n++)
		taps[n] = columns + x->cell + n - 1;
	weigh(out, TILE, taps, x->cell_weights);
}

/* Turn the moved green at a place into its colour. Green shows what move_place() loses. */
static void move_colour(float *restrict moved, const struct patch *patch, int place,
			const struct burst *burst, const struct source *x, const struct source *y)
{
	float colour[TILE * TILE], green[TILE * TILE];
	float dim = HUE_SIGMAS * sqrtf(burst->frame_map.constant), tint = burst->tints[place];

	move_place(colour, patch->pixels[place], x, y);
	move_place(green, patch->green[place], x, y);

	for (int i = 0; i < TILE * TILE; i++) {
		float ratio = (most(colour[i], 0) + tint * dim) / (most(green[i], 0) + dim);

		moved[i] = colour[i] + least(ratio, MAX_TINT) * (moved[i] - green[i]);
	}
}

/* A cell is as clipped as the worst of the nine that it is mostly made from. */
static void find_usable(uint8_t *restrict usable, const struct burst *burst,
			const struct patch *patch, const struct source *x, const struct source *y)
{
	float peaks[(TILE + 2) * SIDE], columns[TILE * SIDE];
	int in_view[TILE];
	int first = (y->nearest_cell - 1) * SIDE, pitch = burst->pitch;

	for (int i = 0; i < (TILE + 2) * SIDE; i++)
		peaks[i] = most(most(patch->pixels[0][first + i], patch->pixels[1][first + i]),
				most(patch->pixels[2][first + i], patch->pixels[3][first + i]));
	for (int i = 0; i < TILE * SIDE; i++)
		columns[i] = most(most(peaks[i], peaks[i + SIDE]), peaks[i + 2 * SIDE]);
	for (int i = 0; i < TILE; i++) {
		int at = x->origin + x->nearest_cell + i;

		in_view[i] = at >= 0 && at < burst->cells.width;
	}

	for (int row = 0; row < TILE; row++, usable += pitch) {
		const float *in = columns + row * SIDE + x->nearest_cell;
		int at = y->origin + y->nearest_cell + row;
		int row_in_view = at >= 0 && at < burst->cells.height;

#pragma GCC unroll 1
		for (int i = 0; i < TILE; i++) {
			float peak = most(most(in[i - 1], in[i]), in[i + 1]);

			usable[i] =
				(uint8_t)(in_view[i] & row_in_view ? 255 - clipping_of(peak) : 0);
		}
	}
}

static void store_tile(const struct burst *burst, const float *moved, int place, int left, int top)
{
	int16_t codes[TILE * TILE];

	for (int i = 0; i < TILE * TILE; i++)
		codes[i] = to_corrected(moved[i]);
	for (int y = 0; y < TILE; y++)
		memcpy(place_row(&burst->output, top + y, place) + left, codes + y * TILE,
		       sizeof(*codes) * TILE);
}

static void warp_tile(const struct burst *burst, int left, int top, struct shift shift)
{
	struct source x = locate(left, shift.x, burst->shortest);
	struct source y = locate(top, shift.y, burst->shortest);
	const float *gains = noise_gains(&burst->frame_map, (float)left / burst->cells.width,
					 (float)top / burst->cells.height);
	int colours[2] = { burst->red, burst->blue },
	    count = burst->frame->format.order == CFA_MONO ? 0 : 2;
	float moved[PLACES][TILE * TILE];
	struct patch patch;

	load_patch(&patch, burst, x.origin, y.origin);
	for (int place = 0; place < PLACES; place++)
		patch.green[place] = patch.pixels[place];
	for (int n = 0; n < count; n++) {
		fill_green(patch.filled[n], &patch, colours[n], burst, gains[burst->greens[0]]);
		patch.green[colours[n]] = patch.filled[n];
	}

	move_green(moved, &patch, &x, &y);
	for (int n = 0; n < count; n++)
		move_colour(moved[colours[n]], &patch, colours[n], burst, &x, &y);

	for (int place = 0; place < PLACES; place++)
		store_tile(burst, moved[place], place, left, top);
	find_usable(burst->usable + top * burst->pitch + left, burst, &patch, &x, &y);
}

void KERNEL(burst_warp)(void *context, int tile_y, int thread)
{
	const struct burst *burst = context;
	const struct align_level *level = &burst->align.levels[0];

	(void)thread;
	for (int tile_x = 0; tile_x < level->tiles.width; tile_x++)
		warp_tile(burst, tile_x * TILE, tile_y * TILE,
			  level->matches[tile_y * level->tiles.width + tile_x].shift);
}
