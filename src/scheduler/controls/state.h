/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The running state of a camera's controls: each request's values, checked and merged in. */
#pragma once

#include "base/log.h"
#include "scheduler/controls/table.h"
#include "sensor/chip.h"

struct control_state {
	const struct control_table *table;
	log_sink *log;
	struct simcam_controls controls;
	/* A value of ExposureTime or AnalogueGain is enough to make it manual. */
	bool values_pin;
	/* As last set. Before the exposure modes existed it gated values of its own. */
	bool ae_enabled;
	/* An application may repeat a mistake on every frame, so each control warns once. */
	bool warned[CTRL_COUNT];
};

/* Set every control to its default, and then to the camera file's `defaults`, if any. */
void control_state_init(struct control_state *state, const struct control_table *table,
			const struct control_values *defaults, log_sink *log);

/* A value of the wrong type or shape is ignored, and one out of range clamped, with a warning. */
void control_state_apply(struct control_state *state, const struct control_values *values);

/* The controls for the next request. Triggers go with it and are cleared here. */
struct simcam_controls control_state_take(struct control_state *state);

/* Clear the controls that last one frame. */
void controls_clear_triggers(struct simcam_controls *controls);

enum sensor_flash controls_lamp(const struct simcam_controls *controls);

/* Are these alike in all that must reach the sensor or lens ahead of the frame? */
bool controls_same_for_sensor(const struct simcam_controls *a, const struct simcam_controls *b);
