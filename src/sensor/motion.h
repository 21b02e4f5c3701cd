/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Where a layer's image travels during a frame, and the smear that this gives each row. */
#pragma once

#include <stdint.h>

#include "sensor/kernels.h"
#include "sensor/view.h"

#define MOTION_POINTS 65

/* Displacements in pixels, at even times from the first row's exposure to the last row's end. */
struct motion {
	struct scene_point path[MOTION_POINTS];
	double start_s;
	double step_s;
	/* Holds the displacement of every tap, in whole pixels. */
	struct box reach;
	bool still;
};

/* A row's pixel (x, y) is the weighted sum of the plate's pixels (x - dx, y - dy). */
struct smear {
	int dx[FILTER_MAX_TAPS];
	int dy[FILTER_MAX_TAPS];
	int16_t weights[FILTER_MAX_TAPS];
	int taps;
};

/* Follow hand shake and the layer's own motion, or shake alone if `layer` is negative. */
void motion_follow(struct motion *motion, const struct scene *scene, int layer, uint64_t seed,
		   const struct view *view, const struct sensor_frame *frame);

/* The smear of a row that is exposed between two times of the frame. */
void motion_smear(const struct motion *motion, double from_s, double to_s, struct smear *smear);
