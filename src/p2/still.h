/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The still path from white balance to the matrix, in tiles. The rest is the stream's. */
#pragma once

#include "p1/green.h"
#include "p2/develop.h"

/* Tiles start on multiples of this, so that the denoiser's blocks stay in place. */
#define STILL_GRID 16

/* All hold roots, as p1/green.h explains. Monochrome has only the first of each three. */
enum still_plane {
	/* The denoiser's finding for each of the next three. */
	STILL_NOISE = GREEN_MOSAIC + 1,
	/* (red + 2 green + blue) / 4 */
	STILL_LUMA = GREEN_SPARE,
	/* green - (red + blue) / 2 */
	STILL_GREENNESS,
	/* (blue - red) / 2 */
	STILL_BLUENESS,
	STILL_SPARE,
};

/* The demosaic covers this much of the halo. */
#define STILL_HALO 4

/* Where a tile lies in the frame. It may start outside it. */
struct still_place {
	const struct p2_source *source;
	int left;
	int top;
};

/*
 * Develop a tile whose size is set, in multiples of STILL_GRID. Each row of `out` is
 * by phase, colour and cell, with `pitch` entries from one plane to the next.
 */
typedef void still_develop(struct tile *tile, const struct still_place *place, int16_t *out,
			   ptrdiff_t pitch);
still_develop still_develop_c;
still_develop still_develop_avx2;

/* From GREEN_MOSAIC, which is kept, to luma and the two chromas. */
void VARIANT(still_demosaic)(struct tile *tile);

/* Take the blotches out of those planes, and find the noise that is left in them. */
void VARIANT(still_denoise)(struct tile *tile, const struct still_place *place);
