/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A layer of the scene as the lens images it: drawn at the frame's pitch, then blurred. */
#pragma once

#include "sensor/plane.h"
#include "sensor/view.h"

/* The index of the coverage among a plate's planes. */
#define PLATE_COVERAGE 3

/* A lean plate keeps this many blurred rows of each plane for each thread. */
#define PLATE_LEAN_ROWS 64

struct plate {
	/* The pixels that are drawn. Empty until plate_draw(). */
	struct box box;
	int picture;
	/* Planes that the layer lacks have no pixels. */
	struct plane sharp[4];
	struct plane blurred[4];
	/* Of `blurred`; 0 while `sharp` is in use. */
	double variance;
	/* NULL unless the plate is lean. `blurred` is then of half the size. */
	struct lean_rows *lean;
};

int plate_draw(struct plate *plate, struct scene *scene, int layer, int picture,
	       const struct view *view, struct box box, struct pool *pool, struct error *error);
void plate_free(struct plate *plate);

/*
 * Does nothing if the plate has this blur already. Returns 0 or -ENOMEM. With `lean_threads`
 * above 0 the plate is lean: it takes half the memory, and blurs each row when one of that
 * many threads asks for it. The pixels are the same.
 */
int plate_blur(struct plate *plate, struct blur *blur, double variance, int lean_threads);

/*
 * The address of a pixel in one of the planes. Rows beyond the box repeat the nearest one.
 * In a lean plate it lasts until the thread asks for a row PLATE_LEAN_ROWS or more away.
 */
const int16_t *plate_pixel(const struct plate *plate, int plane, int x, int y, int thread);
