/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Camera files, and configuration files that list several cameras. */
#pragma once

#include <limits.h>

#include <simcam/node.h>

#include "base/error.h"
#include "scheduler/controls/value.h"
#include "sensor/description.h"

#define MAX_CAMERAS 16
#define MAX_SENSORS 2
#define MAX_PLUGINS 8
#define CAMERA_ID_SIZE 128

/* libcamera's values. */
enum camera_location {
	LOCATION_FRONT,
	LOCATION_BACK,
	LOCATION_EXTERNAL,
};

struct plugin_description {
	char library[PATH_MAX];
	enum simcam_node_point point;
	char options[256];
};

struct camera_description {
	char id[CAMERA_ID_SIZE];
	char model[128];
	enum camera_location location;
	/* How far the picture lies turned clockwise: 0, 90, 180 or 270 degrees. */
	int rotation;
	/* Empty for a camera that has not been calibrated. */
	char tuning[PATH_MAX];
	struct sensor_description sensor;
	struct control_values defaults;
	struct plugin_description plugins[MAX_PLUGINS];
	int plugin_count;

	/* A dual camera is its colour member, as above, with a monochrome one beside it. */
	bool dual;
	char members[2][CAMERA_ID_SIZE];
	char mono_tuning[PATH_MAX];
	struct sensor_description mono;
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

/* Do the keys at the top of a file, misspelt or not, describe one camera? */
bool cameras_is_single(const struct conf *root);

/* Sensor 1 is a dual camera's monochrome one. */
static inline const struct sensor_description *
camera_sensor(const struct camera_description *camera, int sensor)
{
	return sensor ? &camera->mono : &camera->sensor;
}
