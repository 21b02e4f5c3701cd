/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "scheduler/controls/state.h"

#include <math.h>
#include <stdio.h>

#include "base/util.h"

/* A control's value, of the right type and shape. */
struct numbers {
	double at[CONTROL_MAX_NUMBERS];
	int count;
};

static void warn(struct control_state *state, enum control_id id, const char *problem)
{
	if (!state->warned[id])
		log_message(state->log, LOG_LEVEL_WARNING, "%s %s", state->table->infos[id].name,
			    problem);
	state->warned[id] = true;
}

static void store(struct simcam_controls *controls, const struct control_info *info, double value)
{
	void *field = (char *)controls + info->field;

	if (info->type == CONTROL_FLOAT)
		*(float *)field = (float)value;
	else
		*(int32_t *)field = (int32_t)value;
}

static struct simcam_rect rect_of(const double *at)
{
	return (struct simcam_rect){ (int32_t)at[0], (int32_t)at[1], (int32_t)at[2],
				     (int32_t)at[3] };
}

void controls_clear_triggers(struct simcam_controls *controls)
{
	controls->af.trigger = SIMCAM_AF_TRIGGER_NONE;
	controls->af.pause = SIMCAM_AF_PAUSE_NONE;
}

void control_state_init(struct control_state *state, const struct control_table *table,
			const struct control_values *defaults, log_sink *log)
{
	const struct control_info *infos = table->infos;
	struct simcam_controls *controls = &state->controls;

	*state = (struct control_state){ .table = table, .log = log, .ae_enabled = true };
	controls->ae.min_frame_us = (int32_t)infos[CTRL_FRAME_DURATION_LIMITS].fallback[0];
	controls->ae.max_frame_us = (int32_t)infos[CTRL_FRAME_DURATION_LIMITS].fallback[1];
	controls->awb.automatic = true;
	controls->af.mode = (int32_t)infos[CTRL_AF_MODE].fallback[0];
	controls->af.lens_dioptres = -1;
	controls->isp.saturation = 1;
	controls->crop = rect_of(infos[CTRL_SCALER_CROP].fallback);
	controls_clear_triggers(controls);

	for (int id = 0; id < CTRL_COUNT; id++) {
		if (infos[id].field)
			store(controls, &infos[id], infos[id].fallback[0]);
	}

	/* A camera file means the same under every libcamera. */
	state->values_pin = true;
	if (defaults)
		control_state_apply(state, defaults);
	state->values_pin = !table->dialect.exposure_modes;
}

/* For these, 0 is not a value but a way to say "the default" or "automatic". */
static bool takes_zero(const struct control_state *state, enum control_id id)
{
	return id == CTRL_FRAME_DURATION_LIMITS ||
	       (state->values_pin && (id == CTRL_EXPOSURE_TIME || id == CTRL_ANALOGUE_GAIN));
}

static bool limit_number(struct control_state *state, enum control_id id, double *number)
{
	const struct control_info *info = &state->table->infos[id];
	double limited = CLAMP(*number, info->min[0], info->max[0]);
	char problem[128];

	if (info->choices && !control_offers(info, (int)*number)) {
		snprintf(problem, sizeof(problem), "%g is not one of its values and is ignored",
			 *number);
		warn(state, id, problem);
		return false;
	}
	if (limited == *number || (*number == 0 && takes_zero(state, id)))
		return true;

	bool usable = !isnan(*number);

	/* A limit that became a float on its way is no mistake. */
	if ((float)limited != (float)*number) {
		snprintf(problem, sizeof(problem), "%g is outside %g to %g and is %s", *number,
			 info->min[0], info->max[0], usable ? "clamped" : "ignored");
		warn(state, id, problem);
	}

	*number = limited;
	return usable;
}

/* A scalar and an array of one count as the same: `cam` scripts give either. */
static bool read_numbers(struct control_state *state, enum control_id id,
			 const struct control_value *value, struct numbers *numbers)
{
	const struct control_info *info = &state->table->infos[id];
	bool rectangles = info->type == CONTROL_RECTANGLE;
	/* libcamerasrc 0.4.0 sends GLib's booleans, which are integers. */
	bool integer_as_bool = info->type == CONTROL_BOOL && value->type == CONTROL_INT32;

	if (value->type != info->type && !integer_as_bool) {
		warn(state, id, "has a value of the wrong type and is ignored");
		return false;
	}
	if (info->count && value->count != info->count) {
		warn(state, id, "has the wrong number of values and is ignored");
		return false;
	}
	if (rectangles && value->count > SIMCAM_MAX_AF_WINDOWS)
		warn(state, id, "has too many rectangles; only the first 8 count");

	numbers->count = rectangles ? 4 * MIN(value->count, SIMCAM_MAX_AF_WINDOWS) : value->count;
	for (int i = 0; i < numbers->count; i++) {
		numbers->at[i] = control_number(value, i);
		if (!rectangles && !limit_number(state, id, &numbers->at[i]))
			return false;
	}

	return true;
}

static void set_crop(struct control_state *state, const double *wanted)
{
	const struct control_info *info = &state->table->infos[CTRL_SCALER_CROP];
	double crop[4];

	/* An empty rectangle asks for no crop. */
	if (wanted[2] == 0 && wanted[3] == 0)
		wanted = info->fallback;

	for (int axis = 0; axis < 2; axis++) {
		double length = CLAMP(wanted[2 + axis], info->min[2 + axis], info->max[2 + axis]);
		double start = wanted[axis] + floor((wanted[2 + axis] - length) / 2);

		crop[axis] = CLAMP(start, info->max[axis],
				   info->max[axis] + info->max[2 + axis] - length);
		crop[2 + axis] = length;
		if (crop[axis] != wanted[axis] || length != wanted[2 + axis])
			warn(state, CTRL_SCALER_CROP,
			     "is too small or outside ScalerCropMaximum and is clamped");
	}

	state->controls.crop = rect_of(crop);
}

static void set_af_windows(struct control_state *state, const struct numbers *numbers)
{
	const double *bounds = state->table->infos[CTRL_AF_WINDOWS].max;
	struct simcam_controls *controls = &state->controls;

	controls->af.window_count = 0;
	for (const double *wanted = numbers->at; wanted < numbers->at + numbers->count;
	     wanted += 4) {
		double window[4];

		for (int axis = 0; axis < 2; axis++) {
			double end = MIN(wanted[axis] + wanted[2 + axis],
					 bounds[axis] + bounds[2 + axis]);

			window[axis] = MAX(wanted[axis], bounds[axis]);
			window[2 + axis] = end - window[axis];
		}

		if (window[2] > 0 && window[3] > 0)
			controls->af.windows[controls->af.window_count++] = rect_of(window);
	}
}

static void set_frame_limits(struct control_state *state, const double *limits)
{
	const double *fallback = state->table->infos[CTRL_FRAME_DURATION_LIMITS].fallback;
	double longest = limits[1] > 0 ? limits[1] : fallback[1];
	double shortest = limits[0] > 0 ? limits[0] : MIN(fallback[0], longest);

	if (shortest > longest)
		warn(state, CTRL_FRAME_DURATION_LIMITS,
		     "has its minimum above its maximum, which is raised");

	state->controls.ae.min_frame_us = (int32_t)shortest;
	state->controls.ae.max_frame_us = (int32_t)MAX(shortest, longest);
}

/*
 * Returns whether a value for the exposure or the gain counts, and sets
 * its mode if that follows.
 */
static bool accept_exposure_value(struct control_state *state, enum control_id id, bool *manual,
				  double value)
{
	if (state->values_pin)
		*manual = value > 0 || !state->ae_enabled;
	else if (!*manual)
		warn(state, id, "is ignored while its mode is Auto");

	return *manual;
}

static void set_exposure(struct control_state *state, enum control_id id, double value)
{
	struct simcam_controls *c = &state->controls;

	switch (id) {
	case CTRL_AE_ENABLE:
		/* With the modes, libcamera has already set them from this. */
		if (state->values_pin && state->ae_enabled != (value != 0))
			c->ae.exposure_manual = c->ae.gain_manual = value == 0;
		state->ae_enabled = value != 0;
		break;
	case CTRL_EXPOSURE_TIME_MODE:
		c->ae.exposure_manual = value != 0;
		break;
	case CTRL_ANALOGUE_GAIN_MODE:
		c->ae.gain_manual = value != 0;
		break;
	case CTRL_EXPOSURE_TIME:
		if (accept_exposure_value(state, id, &c->ae.exposure_manual, value))
			c->ae.exposure_us = (int32_t)value;
		break;
	default:
		if (accept_exposure_value(state, id, &c->ae.gain_manual, value))
			c->ae.analogue_gain = (float)value;
		break;
	}

	if (!c->ae.exposure_manual)
		c->ae.exposure_us = 0;
	if (!c->ae.gain_manual)
		c->ae.analogue_gain = 0;
}

/* `first` is false once the same request has given another of the three manual values. */
static void set_colour(struct control_state *state, enum control_id id, const double *at,
		       bool first)
{
	struct simcam_controls *c = &state->controls;

	if (id == CTRL_AWB_ENABLE) {
		c->awb.automatic = at[0] != 0;
	} else if (c->awb.automatic) {
		warn(state, id, "is ignored while AwbEnable is true");
		return;
	}

	/* New gains or a new temperature replace the old of either, and the matrix follows. */
	if (c->awb.automatic ||
	    (first && (id == CTRL_COLOUR_TEMPERATURE || id == CTRL_COLOUR_GAINS))) {
		c->awb.gains[0] = c->awb.gains[1] = 0;
		c->awb.temperature_k = 0;
		c->awb.matrix_given = false;
	}

	if (id == CTRL_COLOUR_TEMPERATURE)
		c->awb.temperature_k = (int32_t)at[0];
	for (int i = 0; id == CTRL_COLOUR_GAINS && i < 2; i++)
		c->awb.gains[i] = (float)at[i];
	for (int i = 0; id == CTRL_COLOUR_CORRECTION_MATRIX && i < 9; i++)
		c->awb.matrix[i] = (float)at[i];
	c->awb.matrix_given |= id == CTRL_COLOUR_CORRECTION_MATRIX;
}

static void set(struct control_state *state, enum control_id id, const struct numbers *numbers,
		bool *colour_given)
{
	struct simcam_controls *c = &state->controls;
	const double *at = numbers->at;

	switch (id) {
	case CTRL_AE_ENABLE:
	case CTRL_EXPOSURE_TIME_MODE:
	case CTRL_ANALOGUE_GAIN_MODE:
	case CTRL_EXPOSURE_TIME:
	case CTRL_ANALOGUE_GAIN:
		set_exposure(state, id, at[0]);
		break;
	case CTRL_FRAME_DURATION_LIMITS:
		set_frame_limits(state, at);
		break;
	case CTRL_AE_FLICKER_PERIOD:
		c->ae.flicker_period_us = (int32_t)at[0];
		break;
	case CTRL_AWB_ENABLE:
	case CTRL_COLOUR_TEMPERATURE:
	case CTRL_COLOUR_GAINS:
	case CTRL_COLOUR_CORRECTION_MATRIX:
		set_colour(state, id, at, !*colour_given);
		*colour_given = id != CTRL_AWB_ENABLE;
		break;
	case CTRL_AF_MODE:
		c->af.mode = (int32_t)at[0];
		if (c->af.mode != SIMCAM_AF_MANUAL)
			c->af.lens_dioptres = -1;
		break;
	case CTRL_AF_WINDOWS:
		set_af_windows(state, numbers);
		break;
	case CTRL_AF_TRIGGER:
		c->af.trigger = (int32_t)at[0];
		break;
	case CTRL_AF_PAUSE:
		c->af.pause = (int32_t)at[0];
		break;
	case CTRL_LENS_POSITION:
		if (c->af.mode == SIMCAM_AF_MANUAL)
			c->af.lens_dioptres = (float)at[0];
		else
			warn(state, id, "is ignored unless AfMode is Manual");
		break;
	case CTRL_SCALER_CROP:
		set_crop(state, at);
		break;
	default:
		store(c, &state->table->infos[id], at[0]);
		break;
	}
}

void control_state_apply(struct control_state *state, const struct control_values *values)
{
	const unsigned char *bytes = (const unsigned char *)&state->controls;
	unsigned char before[offsetof(struct simcam_controls, crop)];
	bool colour_given = false;

	memcpy(before, bytes, sizeof(before));

	for (int id = 0; id < CTRL_COUNT; id++) {
		const struct control_value *value =
			control_find(values, state->table->infos[id].name);
		struct numbers numbers = { 0 };

		if (value && read_numbers(state, id, value, &numbers))
			set(state, id, &numbers, &colour_given);
	}

	state->controls.revision += memcmp(before, bytes, sizeof(before)) != 0;
}

struct simcam_controls control_state_take(struct control_state *state)
{
	struct simcam_controls controls = state->controls;

	controls_clear_triggers(&state->controls);
	return controls;
}

enum sensor_flash controls_lamp(const struct simcam_controls *controls)
{
	if (controls->strobe)
		return SENSOR_FLASH_STROBE;

	return controls->capture.flash_mode == SIMCAM_FLASH_TORCH ? SENSOR_FLASH_TORCH
								  : SENSOR_FLASH_OFF;
}

bool controls_same_for_sensor(const struct simcam_controls *a, const struct simcam_controls *b)
{
	return a->ae.exposure_manual == b->ae.exposure_manual &&
	       a->ae.gain_manual == b->ae.gain_manual && a->ae.exposure_us == b->ae.exposure_us &&
	       a->ae.analogue_gain == b->ae.analogue_gain &&
	       a->ae.min_frame_us == b->ae.min_frame_us &&
	       a->ae.max_frame_us == b->ae.max_frame_us &&
	       a->af.lens_dioptres == b->af.lens_dioptres && a->test_pattern == b->test_pattern &&
	       controls_lamp(a) == controls_lamp(b) && a->bracket == b->bracket;
}
