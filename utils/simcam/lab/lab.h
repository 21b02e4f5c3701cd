/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * A camera on a test bench: the stock `cam` captures a scene under the virtual
 * clock, and the lab reads its frames and its trace.
 *
 * Scenes, scripts and traces live in memory and frames come through a pipe, so
 * nothing is left behind however the command ends.
 */
#pragma once

#include <limits.h>

#include "lab/picture.h"
#include "sensor/description.h"
#include "trace-reader.h"

struct lab {
	char id[128];
	/* The camera's file, and its tuning file or "none", which may be changed between shoots. */
	char camera[PATH_MAX];
	char tuning[PATH_MAX];

	/* All that is known of the camera: what its driver says. */
	struct simcam_sensor_info modes[SENSOR_MAX_MODES];
	int mode_count;
	/* The smallest mode that shows as much as any, and is not tiny. */
	const struct simcam_sensor_info *mode;
	/* The raw frames, but for their size, and the unpacked format in which they arrive. */
	struct raw_format raw;
	char raw_format[32];
};

struct shoot {
	/* The text of a scene file, in which paths must be absolute. */
	const char *scene;
	/* The items under `frames:` in a script for `cam`, or NULL. */
	const char *script;
	int frames;
	uint64_t seed;

	/* Raw frames of this mode, or if it is NULL, RGB pictures of this size. */
	const struct simcam_sensor_info *raw_mode;
	struct simcam_size size;

	/* Called for each frame, unless NULL. The picture lasts only for the call. */
	void (*see)(void *context, int frame, const struct picture *picture);
	void *context;
};

/*
 * `name` is a shipped camera, a camera file, or the id of a camera in the
 * configuration that SIMCAM_CONFIG names. The camera stands upright, whatever its
 * mounting. Returns 0, -EINVAL for a bad name or file, or another -errno.
 */
int lab_open(struct lab *lab, const char *name, struct error *error);

/* Capture, and fill in one of `records` for each frame. */
int lab_shoot(const struct lab *lab, const struct shoot *shoot, struct traced_frame *records,
	      struct error *error);

/* Say what is going on, if standard error is a terminal. lab_quiet() wipes the line. */
void lab_progress(const char *format, ...) __attribute__((format(printf, 1, 2)));
void lab_quiet(void);
