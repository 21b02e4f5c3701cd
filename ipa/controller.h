/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The IPA's algorithms behind one C interface. <simcam/ipa.h> describes when
 * each call is made. Given the same calls, the controller gives the same answers.
 */
#pragma once

#include <simcam/ipa.h>

#include "base/error.h"

struct controller;

/*
 * Read a tuning file. With a NULL `path` the defaults serve, which give a usable
 * picture on any sensor. Returns NULL with `error` set on failure.
 */
struct controller *controller_create(const char *path, struct error *error);
void controller_destroy(struct controller *controller);

/* Forget all that earlier frames taught, and give the parameters for the first frame. */
void controller_configure(struct controller *controller, const struct simcam_sensor_info *sensor,
			  struct simcam_parameters *parameters);

/* The settings for a coming frame that will have these controls. */
void controller_plan(struct controller *controller, const struct simcam_controls *controls,
		     struct simcam_settings *settings);

/* Digest a frame, and fill in all of `parameters` and `results`. */
void controller_process(struct controller *controller, const struct simcam_controls *controls,
			const struct simcam_frame_info *frame,
			const struct simcam_statistics *statistics,
			struct simcam_parameters *parameters, struct simcam_results *results);
