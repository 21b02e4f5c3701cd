/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Camera files, and configuration files that list several cameras. */
#pragma once

#include <limits.h>

#include "base/error.h"
#include "sensor/description.h"

#define MAX_CAMERAS 16

/* libcamera's values. */
enum camera_location {
	LOCATION_FRONT,
	LOCATION_BACK,
	LOCATION_EXTERNAL,
};

struct camera_description {
	char id[128];
	char model[128];
	enum camera_location location;
	/* How far the picture lies turned clockwise: 0, 90, 180 or 270 degrees. */
	int rotation;
	/* Empty for a camera that has not been calibrated. */
	char tuning[PATH_MAX];
	struct sensor_description sensor;
};

struct cameras {
	struct camera_description list[MAX_CAMERAS];
	int count;
};

/*
 * Read a configuration or a single camera, by name or path; NULL is the default
 * configuration. Each sensor is probed. Release the result with free().
 * Returns NULL with `error` set on failure.
 */
struct cameras *cameras_load(const char *name, struct error *error);
