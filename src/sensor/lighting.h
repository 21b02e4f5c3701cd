/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* How much charge a layer's planes give each colour of pixel, under its lights. */
#pragma once

#include "scene/scene.h"
#include "sensor/chip.h"
#include "sensor/kernels.h"

/* The scene's lights and the flash. */
#define LIGHTING_SOURCES (SCENE_MAX_LIGHTS + 1)

struct lighting {
	struct lighting_source {
		struct scene_light light;
		/* By colour, then plane. Worked out anew only when the spectrum changes. */
		double response[3][3];
	} sources[LIGHTING_SOURCES];
	int count;
	/* Electrons from a white surface under one lux, in this frame. */
	double e_per_lux;
};

/* Bring a zeroed or earlier lighting of the same layer up to date for a frame. */
void lighting_update(struct lighting *lighting, const struct sensor_description *description,
		     const struct scene_layer *layer, const struct scene_layer_state *state,
		     const struct spectrum *flash, const struct sensor_frame *frame, int binning);

/* The weights for a row whose pixels repeat `colours`, exposed between two times. */
void lighting_row(const struct lighting *lighting, const int colours[4], double from_s, double to_s,
		  struct shade_params *params);
