/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Between the scene's upright view and the pixels of a frame, before any flip. */
#pragma once

#include <math.h>
#include <stdbool.h>

#include "base/util.h"
#include "scene/scene.h"
#include "sensor/chip.h"

/* Pixels from (x0, y0) up to, but not including, (x1, y1). */
struct box {
	int x0, y0, x1, y1;
};

static inline bool box_is_empty(struct box box)
{
	return box.x1 <= box.x0 || box.y1 <= box.y0;
}

static inline struct box box_grow(struct box box, int by)
{
	return (struct box){ box.x0 - by, box.y0 - by, box.x1 + by, box.y1 + by };
}

static inline struct box box_intersect(struct box a, struct box b)
{
	return (struct box){ MAX(a.x0, b.x0), MAX(a.y0, b.y0), MIN(a.x1, b.x1), MIN(a.y1, b.y1) };
}

static inline bool box_contains(struct box outer, struct box inner)
{
	return outer.x0 <= inner.x0 && outer.y0 <= inner.y0 && outer.x1 >= inner.x1 &&
	       outer.y1 >= inner.y1;
}

struct view {
	/* Quarter turns, counter-clockwise, from the upright view to the frame. */
	int turns;
	/* Frame pixels in the view's width. */
	double scale;
	/* Where the optical axis meets the frame. */
	struct scene_point centre;
	struct box frame;
};

/* The height of the upright view over its width, for a sensor mounted at `rotation` degrees. */
static inline double view_aspect(struct simcam_size array, int rotation)
{
	return rotation % 180 ? (double)array.width / array.height
			      : (double)array.height / array.width;
}

static inline struct view view_of(struct simcam_size array, int rotation,
				  const struct sensor_readout *readout)
{
	double binning = readout->binning;

	return (struct view){
		/* libcamera's Rotation is how far the picture lies turned clockwise. */
		.turns = (360 - rotation) / 90 % 4,
		.scale = (rotation % 180 ? array.height : array.width) / binning,
		.centre = { (array.width / 2.0 - readout->window.x) / binning,
			    (array.height / 2.0 - readout->window.y) / binning },
		.frame = { 0, 0, readout->format.width, readout->format.height },
	};
}

static inline struct scene_point view_turn(struct scene_point point, int turns)
{
	for (int i = 0; i < (turns & 3); i++)
		point = (struct scene_point){ point.y, -point.x };
	return point;
}

/* A movement in the view, in pixels. Kept well inside what an int holds. */
static inline struct scene_point view_vector(const struct view *view, struct scene_point vector)
{
	vector = view_turn(vector, view->turns);
	return (struct scene_point){ CLAMP(vector.x * view->scale, -1e8, 1e8),
				     CLAMP(vector.y * view->scale, -1e8, 1e8) };
}

/* The pixels that a rectangle of the view touches. */
static inline struct box view_box(const struct view *view, struct scene_point min,
				  struct scene_point max)
{
	struct scene_point a = view_vector(view, min), b = view_vector(view, max);

	return (struct box){
		(int)floor(view->centre.x + MIN(a.x, b.x)),
		(int)floor(view->centre.y + MIN(a.y, b.y)),
		(int)ceil(view->centre.x + MAX(a.x, b.x)),
		(int)ceil(view->centre.y + MAX(a.y, b.y)),
	};
}

/* The top left corner, in the view, of a box of pixels. */
static inline struct scene_point view_origin(const struct view *view, struct box box)
{
	struct scene_point a = { box.x0 - view->centre.x, box.y0 - view->centre.y };
	struct scene_point b = { box.x1 - view->centre.x, box.y1 - view->centre.y };

	a = view_turn(a, -view->turns);
	b = view_turn(b, -view->turns);
	return (struct scene_point){ MIN(a.x, b.x) / view->scale, MIN(a.y, b.y) / view->scale };
}
