/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The piece of a layer that one thread draws at a time. */
#pragma once

#include "scene/scene.h"

#define TILE_WIDTH 256
#define TILE_HEIGHT 64

/* Linear red, green and blue, each multiplied by the coverage, and then the coverage. */
typedef float rgba __attribute__((vector_size(16)));

static inline rgba rgba_grey(float reflectance)
{
	return (rgba){ reflectance, reflectance, reflectance, 1 };
}

struct tile {
	/* As in a canvas. */
	int width;
	int height;
	struct scene_point origin;
	double pitch;
	/* Transparent at first, with no gap between rows. */
	rgba *pixels;
	/* RESAMPLE_SCRATCH_BYTES, unless the layer shows no picture. */
	void *scratch;
};

/* The share of the pixel from `start` to `start` + `pitch` that lies between two edges. */
static inline double tile_overlap(double start, double pitch, double min, double max)
{
	double from = (min - start) / pitch, to = (max - start) / pitch;
	double share = (to < 1 ? to : 1) - (from > 0 ? from : 0);

	return share > 0 ? share : 0;
}
