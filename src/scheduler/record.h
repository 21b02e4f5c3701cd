/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * A frame and its truth in JSON, for the trace and for live control.
 * docs/trace.rst has the keys.
 */
#pragma once

#include <cJSON.h>

#include "scene/scene.h"
#include "scheduler/frame.h"

/* All of these do nothing to a NULL object, which is what cJSON gives when out of memory. */
void record_add_number(cJSON *object, const char *key, double value);
void record_add_numbers(cJSON *object, const char *key, const double *values, int count);

/* Returns the new `truth` object, or NULL for a camera that has no truth. */
cJSON *record_add_truth(cJSON *record, const struct sensor_description *sensor,
			const struct scene_truth *truth);

void record_add_frame(cJSON *record, const struct sensor_description *sensor,
		      const struct frame *frame, const struct scene_truth *truth);
