/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Corrected raws of scenes that are formulas, so that the truth is known. */
#pragma once

#include "base/cpu.h"
#include "base/util.h"
#include "merge/burst.h"

#include "rig.h"
#include "unit.h"

struct shot;

/* A colour's level, with white at 1, at a point in pixels of the reference frame. */
typedef double shot_scene(const struct shot *shot, double x, double y, int colour);

struct shot {
	shot_scene *scene;
	struct simcam_size size;
	enum cfa_order order;
	/* The number in the burst: it seeds the noise, shakes the camera and moves subjects. */
	int index;
	/* The largest shift, in pixels. Frame 0 has none. */
	double shake;
	double exposure;
	/* Scene pixels for each of the frame's. */
	double pitch;
	/* For the scene: the size of its blur or its subject, in pixels. */
	double extent;
	/* At white. Read noise is 1.5 of them. */
	double electrons;

	struct raw_frame raw;
	struct simcam_p1_params p1;
};

/* 512x384 RGGB, exposure and pitch 1, and no shake. */
struct shot shot_of(shot_scene *scene, double electrons);
/* The frame lasts until the next is taken. */
struct merge_frame shot_take(struct shot *shot);
void shot_free(struct shot *shot);

/* Waves of many lengths and directions, from about 0.05 to 0.35, and an even 0.2. */
shot_scene shot_texture;
shot_scene shot_grey;
/* The sensor's response to grey in each colour. */
double shot_tint(const struct shot *shot, int colour);

/* The mean and the root mean square of a frame's differences from the scene at frame 0. */
struct shot_error {
	double mean;
	double rms;
};
struct shot_error shot_error(const struct shot *shot, const struct raw_frame *frame,
			     struct simcam_rect area);

/* The mean level of one colour. */
double shot_level(const struct raw_frame *frame, struct simcam_rect area, int colour);
/* Of all pixels, to compare frames that do not last. */
uint64_t shot_digest(const struct raw_frame *frame);

static inline struct simcam_rect shot_whole(const struct shot *shot)
{
	return (struct simcam_rect){ 0, 0, shot->size.width, shot->size.height };
}

static inline double decibels(double ratio)
{
	return 20 * log10(ratio);
}

/* A burst of shots. */
struct series {
	struct pool *pool;
	struct burst *burst;
};

/* Begin with frame 0 and add `count` more, with `exposures` or else equal ones. */
struct series series_merge(struct shot *shot, const double *exposures, int count);
struct series series_merge_with(struct shot *shot, const double *exposures, int count, int threads,
				unsigned int cpu);
void series_free(struct series *series);
