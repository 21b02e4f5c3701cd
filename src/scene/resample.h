/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Scaling a picture onto a tile, with a Catmull-Rom filter that widens when reducing. */
#pragma once

#include "scene/tile.h"

#define RESAMPLE_SCRATCH_BYTES (704 << 10)

/* A grid of pixels that covers `size` around `centre`, and is mirrored beyond. */
struct source {
	int width;
	int height;
	struct scene_point centre;
	struct scene_point size;
	/* Give the pixels of a row that are in these columns. */
	void (*fetch)(const void *data, int row, const int *columns, int count, rgba *pixels);
	const void *data;
};

/* Add the source to `pixels`, which are laid out as the tile's. */
void resample(const struct source *source, const struct tile *tile, rgba *pixels);

/* The source's pixel at a point, unfiltered. */
rgba resample_nearest(const struct source *source, struct scene_point point);
