/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The controls that a camera has, with their ranges and defaults. */
#pragma once

#include <stddef.h>

#include <simcam/ipa.h>

#include "scheduler/cameras.h"
#include "scheduler/controls/value.h"

/* In the order that a request's controls are applied: modes before the values that they gate. */
enum control_id {
	CTRL_AE_ENABLE,
	CTRL_EXPOSURE_TIME_MODE,
	CTRL_ANALOGUE_GAIN_MODE,
	CTRL_EXPOSURE_TIME,
	CTRL_ANALOGUE_GAIN,
	CTRL_FRAME_DURATION_LIMITS,
	CTRL_AE_METERING_MODE,
	CTRL_AE_CONSTRAINT_MODE,
	CTRL_AE_EXPOSURE_MODE,
	CTRL_EXPOSURE_VALUE,
	CTRL_AE_FLICKER_MODE,
	CTRL_AE_FLICKER_PERIOD,
	CTRL_AWB_ENABLE,
	CTRL_AWB_MODE,
	CTRL_COLOUR_TEMPERATURE,
	CTRL_COLOUR_GAINS,
	CTRL_COLOUR_CORRECTION_MATRIX,
	CTRL_AF_MODE,
	CTRL_AF_RANGE,
	CTRL_AF_SPEED,
	CTRL_AF_METERING,
	CTRL_AF_WINDOWS,
	CTRL_AF_TRIGGER,
	CTRL_AF_PAUSE,
	CTRL_LENS_POSITION,
	CTRL_BRIGHTNESS,
	CTRL_CONTRAST,
	CTRL_SATURATION,
	CTRL_SHARPNESS,
	CTRL_GAMMA,
	CTRL_NOISE_REDUCTION_MODE,
	CTRL_SCALER_CROP,
	CTRL_TEST_PATTERN_MODE,
	CTRL_HDR_MODE,
	CTRL_FLASH_MODE,
	CTRL_ZERO_SHUTTER_LAG,
	CTRL_JPEG_QUALITY,
	CTRL_SCENE_MODE,
	CTRL_COLOUR_EFFECT,
	CTRL_COUNT,
};

struct control_info {
	/* NULL if this camera does not have the control. */
	const char *name;
	enum control_type type;
	/* How many elements it takes: 1 for a scalar, 0 for any number. */
	int count;
	/* For a choice, the names of the values from 0 to `max`; "" where one is not offered. */
	const char *const *choices;
	/* If not 0, the id under which simcam defines the control itself. Ids never change. */
	unsigned int vendor_id;
	/* A later libcamera defines it, and that definition is used where it exists. */
	bool later_standard;
	/* This libcamera only reports it, but a camera file can set it. */
	bool read_only;
	/* One number each, or one rectangle. */
	double min[4];
	double max[4];
	double fallback[4];
	/* How many of `fallback` to advertise as an array; 0 for a scalar. */
	int fallback_count;
	/* Its offset in struct simcam_controls, if it is only stored there; else 0. */
	size_t field;
};

struct control_table {
	struct control_info infos[CTRL_COUNT];
	struct control_dialect dialect;
};

/* The controls that such a sensor allows. */
void control_table_init(struct control_table *table, const struct simcam_sensor_info *sensor,
			struct control_dialect dialect);

/* The controls of a camera in one of its modes, with the defaults that its file gives. */
void control_table_for_camera(struct control_table *table, const struct camera_description *camera,
			      const struct sensor_mode *mode, struct control_dialect dialect);

/* The controls that simcam defines itself, which are alike for all cameras. NULL after the last. */
const struct control_info *control_vendor_at(int index);

static inline bool control_offers(const struct control_info *info, int value)
{
	return value >= 0 && value <= info->max[0] && *info->choices[value];
}
