/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The pixel array: from the scene to the codes of a raw frame.
 *
 * The codes depend only on the scene, the seed and the frame, not on the number
 * of threads or the instruction set.
 */
#pragma once

#include <simcam/statistics.h>

#include "base/error.h"
#include "base/pool.h"
#include "scene/scene.h"
#include "sensor/chip.h"

struct imager;

struct imager_options {
	/* Tells this chip from others of its kind: it has its own defects and noise. */
	const char *name;
	/* These three must outlive the imager. */
	const struct sensor_description *description;
	struct scene *scene;
	struct pool *pool;
	struct sensor_readout readout;
	/* The mounting, in degrees, as libcamera's Rotation property. */
	int rotation;
	uint64_t seed;
	unsigned int cpu;
};

/* NULL when out of memory. */
struct imager *imager_create(const struct imager_options *options);
void imager_destroy(struct imager *imager);

/* Draw what `frame` will need, which takes long the first time. imager_capture() does so too. */
int imager_prepare(struct imager *imager, const struct sensor_frame *frame, struct error *error);

/*
 * Expose and read a frame into `raw`, which has the readout's format, and fill in
 * the phase samples of `statistics`. Fails if the scene cannot be drawn.
 */
int imager_capture(struct imager *imager, const struct sensor_frame *frame,
		   const struct raw_frame *raw, struct simcam_statistics *statistics,
		   struct error *error);
