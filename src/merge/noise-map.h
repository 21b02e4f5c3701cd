/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The noise of a corrected raw, which lens shading makes stronger towards the corners. */
#pragma once

#include "merge/kernel.h"
#include "merge/merge.h"

/* In the corrected raw's codes. */
struct noise_map {
	float constant;
	float slope;
	/* Shading gains by place, as the frame is mirrored. */
	float gains[SIMCAM_SHADING_Y][SIMCAM_SHADING_X][PLACES];
};

void noise_map_init(struct noise_map *map, const struct merge_frame *frame);

/* The nearest of `points` to a position from 0 to 1. */
static inline int nearest_point(float position, int points)
{
	return (int)(CLAMP(position, 0, 1) * (points - 1) + 0.5f);
}

/* The gains of the four places, at a position from 0 to 1 across and down the frame. */
static inline const float *noise_gains(const struct noise_map *map, float x, float y)
{
	return map->gains[nearest_point(y, SIMCAM_SHADING_Y)][nearest_point(x, SIMCAM_SHADING_X)];
}

static inline float noise_variance(const struct noise_map *map, float gain, float level)
{
	return gain * (gain * map->constant + map->slope * most(level, 0));
}

/* The noise that is left when `share` of the variance remains and `gain` is applied. */
static inline struct simcam_noise noise_scaled(struct simcam_noise noise, float share, float gain)
{
	return (struct simcam_noise){ noise.constant * share * gain * gain,
				      noise.slope * share * gain };
}
