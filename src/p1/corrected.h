/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The corrected raw that P1 hands to P2.
 *
 * It travels in a struct raw_frame, but its pixels are signed, with black at 0,
 * so that noise below black still averages out. Each row is split into two
 * planes, the even columns and the odd ones: a plane holds one colour, and
 * entry i of both belongs to cell i.
 */
#pragma once

#include <stdint.h>

#include "base/prefetch.h"
#include "base/raw.h"

/* A pixel that the sensor clipped is CORRECTED_WHITE, whatever its shading gain. */
#define CORRECTED_WHITE 16383
#define CORRECTED_MIN (-8192)

/* Kernels may read and write RAW_MARGIN entries past the end of a plane. */
static inline int16_t *corrected_plane(const struct raw_frame *frame, int y, int phase)
{
	return (int16_t *)raw_row(frame, y) + phase * (frame->stride / 2);
}

/* Reflect a position into 0 to size - 1. It keeps its parity, and so its colour. */
static inline int mirror(int position, int size)
{
	while (position < 0 || position >= size)
		position = position < 0 ? -position : 2 * (size - 1) - position;
	return position;
}

/*
 * Fill cells `from` to `to` - 1, which lie outside a row of `width` pixels, with
 * their mirror images. `plane` starts at cell `origin`.
 */
static inline void mirror_cells(int16_t *plane, int origin, int phase, int width, int from, int to)
{
	for (int i = from; i < to; i++)
		plane[i - origin] = plane[mirror(2 * i + phase, width) / 2 - origin];
}
