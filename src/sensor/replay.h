/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Raw files in place of the pixel array: one file again and again, or a folder's in turn. */
#pragma once

#include "sensor/chip.h"

struct replay;

/* Read a camera file's `source`, and describe the sensor that took its first file. */
void replay_describe(struct conf *source, struct sensor_description *description);

/* The description must outlive it. NULL with `error` set on failure. */
struct replay *replay_create(const struct sensor_description *description, struct error *error);
void replay_destroy(struct replay *replay);

/* Fill `raw`, and give `frame` the exposure and gain that its file tells of. */
int replay_capture(struct replay *replay, struct sensor_frame *frame, const struct raw_frame *raw,
		   struct error *error);
