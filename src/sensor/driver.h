/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What a kernel driver would do: it reaches the chip through its registers alone. */
#pragma once

#include <simcam/ipa.h>

#include "base/error.h"
#include "sensor/chip.h"

/* All that can change from frame to frame. */
struct driver_settings {
	struct simcam_settings settings;
	enum test_pattern test_pattern;
	enum sensor_flash flash;
};

/* Power on, check the chip id and write the start-up table. Returns 0 or -ENODEV. */
int driver_probe(struct chip *chip, const struct sensor_description *description,
		 struct error *error);

/* The limits of a mode. */
struct simcam_sensor_info driver_info(const struct sensor_description *description,
				      const struct sensor_mode *mode);

/* Write a mode's table, in standby. */
void driver_set_mode(struct chip *chip, const struct sensor_mode *mode, bool hflip, bool vflip);

/*
 * Round and limit settings, and write them in time to reach `frame`: together
 * under group hold, or else each its own delay ahead. In standby they are those
 * of the first frame.
 */
void driver_apply(struct chip *chip, const struct sensor_mode *mode, int64_t frame,
		  const struct driver_settings *settings);

void driver_stream(struct chip *chip, bool on);
