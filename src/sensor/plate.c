/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "sensor/plate.h"

/* A blur below this moves no pixel by more than a thousandth of an edge's height. */
#define LEAST_VARIANCE 0.002
#define TILE 32

struct lean_rows {
	const struct blur *blur;
	struct blur_pass last[4];
	/* By thread, plane and row modulo PLATE_LEAN_ROWS. */
	struct plane rows;
	/* Which row each of those holds, or -1. */
	int held[];
};

struct turning {
	const struct plane *out;
	const struct plane *in;
	int turns;
};

static void turn_rows(void *context, int job, int thread)
{
	const struct turning *turning = context;
	const struct plane *out = turning->out, *in = turning->in;
	ptrdiff_t right = in->width - 1, bottom = (in->height - 1) * in->stride;
	/* By turns: the input's offset for the first pixel, and its steps across and down. */
	const ptrdiff_t walks[4][3] = {
		{ 0, 1, in->stride },
		{ right, in->stride, -1 },
		{ right + bottom, -1, -in->stride },
		{ bottom, -in->stride, 1 },
	};
	const ptrdiff_t *walk = walks[turning->turns];

	(void)thread;
	for (int x0 = 0; x0 < out->width; x0 += TILE) {
		for (int y = job * TILE; y < MIN((job + 1) * TILE, out->height); y++) {
			int16_t *row = plane_row(out, y);

			for (int x = x0; x < MIN(x0 + TILE, out->width); x++)
				row[x] = in->pixels[walk[0] + x * walk[1] + y * walk[2]];
		}
	}
}

static int turn_plane(struct plane *plane, int turns, struct pool *pool)
{
	struct plane turned;
	struct turning turning = { &turned, plane, turns };

	if (plane_alloc(&turned, turns % 2 ? plane->height : plane->width,
			turns % 2 ? plane->width : plane->height))
		return -ENOMEM;

	pool_run(pool, DIV_ROUND_UP(turned.height, TILE), turn_rows, &turning);
	plane_free(plane);
	*plane = turned;
	return 0;
}

int plate_draw(struct plate *plate, struct scene *scene, int index, int picture,
	       const struct view *view, struct box box, struct pool *pool, struct error *error)
{
	const struct scene_layer *layer = scene_layer(scene, index);
	struct plane *planes = plate->sharp;
	struct scene_canvas canvas = {
		.width = view->turns % 2 ? box.y1 - box.y0 : box.x1 - box.x0,
		.height = view->turns % 2 ? box.x1 - box.x0 : box.y1 - box.y0,
		.origin = view_origin(view, box),
		.pitch = 1 / view->scale,
	};

	plate_free(plate);
	for (int i = 0; i < 4; i++) {
		bool used = i == PLATE_COVERAGE ? !layer->opaque : i < layer->planes;

		if (used && plane_alloc(&planes[i], canvas.width, canvas.height))
			return error_no_memory(error);
		*(i == PLATE_COVERAGE ? &canvas.coverage : &canvas.planes[i]) = planes[i].pixels;
	}
	canvas.stride = planes[0].stride;

	int ret = scene_draw(scene, index, picture, &canvas, pool, error);

	if (ret)
		return ret;

	for (int i = 0; i < 4 && view->turns; i++) {
		if (planes[i].pixels && turn_plane(&planes[i], view->turns, pool))
			return error_no_memory(error);
	}

	plate->box = box;
	plate->picture = picture;
	return 0;
}

static void free_blurred(struct plate *plate)
{
	for (int i = 0; i < 4; i++)
		plane_free(&plate->blurred[i]);
	if (plate->lean)
		plane_free(&plate->lean->rows);
	free(plate->lean);
	plate->lean = NULL;
	plate->variance = 0;
}

void plate_free(struct plate *plate)
{
	free_blurred(plate);
	for (int i = 0; i < 4; i++)
		plane_free(&plate->sharp[i]);

	*plate = (struct plate){ 0 };
}

static int make_lean(struct plate *plate, const struct blur *blur, int threads)
{
	int rows = threads * 4 * PLATE_LEAN_ROWS;
	struct lean_rows *lean = calloc(1, sizeof(*lean) + rows * sizeof(lean->held[0]));

	if (!lean || plane_alloc(&lean->rows, plate->sharp[0].width, rows)) {
		free(lean);
		return -ENOMEM;
	}

	lean->blur = blur;
	plate->lean = lean;
	return 0;
}

static int blur_one(struct plate *plate, int index, struct blur *blur, double variance)
{
	const struct plane *sharp = &plate->sharp[index];
	struct plane *blurred = &plate->blurred[index];
	int shrink = plate->lean ? 2 : 1;

	if (blur_reserve(blur, sharp->width, sharp->height) ||
	    (!blurred->pixels && plane_alloc(blurred, DIV_ROUND_UP(sharp->width, shrink),
					     DIV_ROUND_UP(sharp->height, shrink))))
		return -ENOMEM;

	if (plate->lean)
		plate->lean->last[index] = blur_all_but_last(blur, blurred, sharp, variance);
	else
		blur_plane(blur, blurred, sharp, variance);
	return 0;
}

int plate_blur(struct plate *plate, struct blur *blur, double variance, int lean_threads)
{
	if (!lean_threads != !plate->lean) {
		free_blurred(plate);
		if (lean_threads && make_lean(plate, blur, lean_threads))
			return -ENOMEM;
	}

	if (variance < LEAST_VARIANCE)
		plate->variance = 0;
	if (variance < LEAST_VARIANCE || variance == plate->variance)
		return 0;

	plate->variance = 0;
	for (int i = 0; i < 4; i++) {
		if (plate->sharp[i].pixels && blur_one(plate, i, blur, variance))
			return -ENOMEM;
	}
	for (int i = 0; plate->lean && i < plate->lean->rows.height; i++)
		plate->lean->held[i] = -1;

	plate->variance = variance;
	return 0;
}

static const int16_t *lean_row(struct lean_rows *lean, int plane, int y, int thread)
{
	int slot = (thread * 4 + plane) * PLATE_LEAN_ROWS + y % PLATE_LEAN_ROWS;
	int16_t *row = plane_row(&lean->rows, slot);

	if (lean->held[slot] != y)
		blur_row(lean->blur, &lean->last[plane], row, y, thread);
	lean->held[slot] = y;
	return row;
}

const int16_t *plate_pixel(const struct plate *plate, int plane, int x, int y, int thread)
{
	const struct plane *planes = plate->variance > 0 ? plate->blurred : plate->sharp;
	int row = CLAMP(y - plate->box.y0, 0, plate->sharp[plane].height - 1);

	return (plate->lean && plate->variance > 0 ? lean_row(plate->lean, plane, row, thread)
						   : plane_row(&planes[plane], row)) +
	       (x - plate->box.x0);
}
