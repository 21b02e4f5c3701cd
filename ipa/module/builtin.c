/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* simcam's own algorithms, behind the interface that anyone's have. */
#include <stdio.h>

#include <simcam/ipa-module.h>

#include "controller.h"

static void *create(const char *tuning, char *message, size_t message_size)
{
	struct error error;
	struct controller *controller = controller_create(tuning, &error);

	if (!controller)
		snprintf(message, message_size, "%s", error.text);
	return controller;
}

static void destroy(void *controller)
{
	controller_destroy(controller);
}

static void configure(void *controller, const struct simcam_sensor_info *sensor,
		      struct simcam_parameters *parameters)
{
	controller_configure(controller, sensor, parameters);
}

static void plan(void *controller, const struct simcam_controls *controls,
		 struct simcam_settings *settings)
{
	controller_plan(controller, controls, settings);
}

static void process(void *controller, const struct simcam_controls *controls,
		    const struct simcam_frame_info *frame,
		    const struct simcam_statistics *statistics,
		    struct simcam_parameters *parameters, struct simcam_results *results)
{
	controller_process(controller, controls, frame, statistics, parameters, results);
}

const struct simcam_ipa simcam_ipa = { create, destroy, configure, plan, process };
