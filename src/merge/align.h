/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Finds where each tile of one picture lies in another, from coarse to fine.
 *
 * A dark tile cannot tell by itself, and one that tried would line up the noise. So
 * all tiles vote for one smooth motion of the camera, and a tile leaves that only
 * on evidence. No noise model is needed: a tile's best match shows its noise.
 */
#pragma once

#include <stdbool.h>

#include <simcam/geometry.h>

#include "merge/kernel.h"

/* Samples along each side of a tile. */
#define TILE 16
#define ALIGN_MAX_LEVELS 12
#define SWAY_KNOTS 13
#define SWAY_TERMS (2 * (SWAY_KNOTS + 1))

/* In samples of the finest level, from the reference to the other picture. */
struct shift {
	float x;
	float y;
};

struct tile_match {
	struct shift shift;
	/* The tile does not follow the camera. */
	bool own;
	/* What the tile alone shows, and the inverse of its covariance: xx, xy and yy. */
	struct shift measured;
	float certainty[3];
};

struct align_level {
	struct simcam_size size;
	struct simcam_size tiles;
	/* The reference and the other picture, with no gap between rows. */
	int16_t *pictures[2];
	struct tile_match *matches;
};

/*
 * The camera's motion. A rolling shutter makes it a curve down the frame, and a roll
 * adds a slope across it. For x and then for y, the terms are the knots and the slope.
 */
struct sway {
	struct simcam_size size;
	double terms[SWAY_TERMS];
	/* The normal equations of all evidence so far, with the right side last. */
	double equations[SWAY_TERMS][SWAY_TERMS + 1];
};

struct align {
	struct align_level levels[ALIGN_MAX_LEVELS];
	int level_count;
	struct sway sway;
	/* The level that the kernels work on. */
	int current;
};

/* For pictures of at least TILE samples each way. align_free() is due even after -ENOMEM. */
int align_alloc(struct align *align, struct simcam_size size);
void align_free(struct align *align);

/*
 * From the pictures of level 0, which the caller fills, to its matches. No tile
 * leaves the camera's motion by more than `freedom` samples.
 */
void align_run(struct align *align, float freedom, struct pool *pool, unsigned int cpu);

void sway_begin(struct sway *sway, struct simcam_size size, struct shift guess);
void sway_fit(struct sway *sway, const struct align_level *level, int index);
/* At the centre of a tile of level `index`. */
struct shift sway_at(const struct sway *sway, int index, int tile_x, int tile_y);

/* By rows of the current level, and by its rows of tiles. */
DECLARE_KERNEL(align_halve);
DECLARE_KERNEL(align_match);

/* How far a tile's measurement is from `shift`, in variances. */
static inline float match_surprise(const struct tile_match *match, struct shift shift)
{
	float x = match->measured.x - shift.x, y = match->measured.y - shift.y;

	return match->certainty[0] * x * x + 2 * match->certainty[1] * x * y +
	       match->certainty[2] * y * y;
}
