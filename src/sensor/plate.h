/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A layer of the scene as the lens images it: drawn at the frame's pitch, then blurred. */
#pragma once

#include "sensor/plane.h"
#include "sensor/view.h"

/* The index of the coverage among a plate's planes. */
#define PLATE_COVERAGE 3

struct plate {
	/* The pixels that are drawn. Empty until plate_draw(). */
	struct box box;
	int picture;
	/* Planes that the layer lacks have no pixels. */
	struct plane sharp[4];
	struct plane blurred[4];
	/* Of `blurred`; 0 while `sharp` is in use. */
	double variance;
};

int plate_draw(struct plate *plate, struct scene *scene, int layer, int picture,
	       const struct view *view, struct box box, struct pool *pool, struct error *error);
void plate_free(struct plate *plate);

/* Does nothing if the plate has this blur already. Returns 0 or -ENOMEM. */
int plate_blur(struct plate *plate, struct blur *blur, double variance);

/* The address of a pixel in one of the planes. Rows beyond the box repeat the nearest one. */
static inline const int16_t *plate_pixel(const struct plate *plate, int plane, int x, int y)
{
	const struct plane *planes = plate->variance > 0 ? plate->blurred : plate->sharp;

	return plane_row(&planes[plane], y - plate->box.y0) + (x - plate->box.x0);
}
