/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Autofocus: libcamera's modes, triggers and pauses around the scan and the watch. */
#include "af-watch.h"

#define RANGES (SIMCAM_AF_RANGE_FULL + 1)
#define SPEEDS (SIMCAM_AF_SPEED_FAST + 1)
#define MAX_DIOPTRES 100

struct af_tuning {
	double phase_slope;
	double ranges_dioptres[RANGES][2];
	double rest_dioptres;
	double spread;
	int coarse_steps[SPEEDS];
	int fine_steps[SPEEDS];
};

struct af_state {
	/* The mode of the last frame processed; -1 before the first. */
	int32_t mode;
	int32_t range;
	enum simcam_af_state state;
	enum simcam_af_pause_state pause;
	struct af_lens lens;
	/* The position in the latest plan. */
	double planned_dioptres;
	struct af_scan scan;
	struct af_watch watch;
};

static void read_range(double range[2], struct conf *node, double far, double near)
{
	if (!conf_numbers(node, 2, -MAX_DIOPTRES, MAX_DIOPTRES, range)) {
		range[0] = far;
		range[1] = near;
	}
	if (range[0] >= range[1])
		conf_fail(node, "the far end, with fewer dioptres, must come first");
}

static void read_speed(struct af_tuning *tuning, int speed, struct conf *node, int coarse, int fine)
{
	tuning->coarse_steps[speed] = conf_integer(conf_key(node, "coarse_steps"), 4, 24, coarse);
	tuning->fine_steps[speed] = conf_integer(conf_key(node, "fine_steps"), 2, 12, fine);
}

static void af_read(void *data, struct conf *node)
{
	struct af_tuning *tuning = data;
	struct conf *ranges = conf_key(node, "ranges_dioptres");
	struct conf *speeds = conf_key(node, "speeds");
	double(*range)[2] = tuning->ranges_dioptres;

	tuning->phase_slope = conf_number(conf_key(node, "phase_slope"), 0, 1000, 0);
	read_range(range[SIMCAM_AF_RANGE_NORMAL], conf_key(ranges, "normal"), 0, 10.5);
	read_range(range[SIMCAM_AF_RANGE_MACRO], conf_key(ranges, "macro"), 3, MAX_DIOPTRES);
	read_range(range[SIMCAM_AF_RANGE_FULL], conf_key(ranges, "full"), 0, MAX_DIOPTRES);
	tuning->rest_dioptres = conf_number(conf_key(node, "rest_dioptres"), 0, MAX_DIOPTRES, 1);
	tuning->spread = conf_number(conf_key(node, "metering_spread"), 0.02, 10, 0.15);
	read_speed(tuning, SIMCAM_AF_SPEED_NORMAL, conf_key(speeds, "normal"), 10, 4);
	read_speed(tuning, SIMCAM_AF_SPEED_FAST, conf_key(speeds, "fast"), 7, 2);
}

static double within_travel(const struct instance *self, double dioptres)
{
	return clamp(dioptres, self->stream->sensor.min_dioptres,
		     self->stream->sensor.max_dioptres);
}

static void af_configure(const struct instance *self, struct simcam_p1_params *first)
{
	const struct af_tuning *tuning = self->tuning;
	struct af_state *state = self->state;

	(void)first;
	state->mode = -1;
	state->lens.phase_slope = tuning->phase_slope;
	state->planned_dioptres = within_travel(self, tuning->rest_dioptres);
}

static void af_plan(const struct instance *self, const struct simcam_controls *controls,
		    struct simcam_settings *settings)
{
	struct af_state *state = self->state;

	/* Plans run ahead of process. Until that has seen a new mode, the lens stays put. */
	if (controls->af.mode == SIMCAM_AF_MANUAL) {
		if (controls->af.lens_dioptres >= 0)
			state->planned_dioptres = within_travel(self, controls->af.lens_dioptres);
	} else if (controls->af.mode == state->mode) {
		state->planned_dioptres = state->lens.command_dioptres;
	}

	settings->lens_dioptres = state->planned_dioptres;
}

static void start_scan(const struct instance *self, const struct simcam_controls *controls)
{
	const struct af_tuning *tuning = self->tuning;
	struct af_state *state = self->state;
	const double *range = tuning->ranges_dioptres[CLAMP(controls->af.range, 0, RANGES - 1)];
	int speed = CLAMP(controls->af.speed, 0, SPEEDS - 1);
	const struct af_goal goal = {
		.far_dioptres = within_travel(self, range[0]),
		.near_dioptres = within_travel(self, range[1]),
		.rest_dioptres = tuning->rest_dioptres,
		.coarse_steps = tuning->coarse_steps[speed],
		.fine_steps = tuning->fine_steps[speed],
	};

	af_scan_start(&state->scan, &goal);
	state->range = controls->af.range;
	state->state = SIMCAM_AF_SCANNING;
}

static void stop_scan(struct af_state *state)
{
	state->lens.command_dioptres = state->planned_dioptres;
	state->state = SIMCAM_AF_IDLE;
}

static void obey_trigger(const struct instance *self, const struct simcam_controls *controls)
{
	struct af_state *state = self->state;

	if (controls->af.trigger == SIMCAM_AF_TRIGGER_CANCEL)
		stop_scan(state);
	else if (controls->af.trigger == SIMCAM_AF_TRIGGER_START &&
		 state->state != SIMCAM_AF_SCANNING)
		start_scan(self, controls);
}

static void obey_pause(struct af_state *state, int32_t pause)
{
	if (pause == SIMCAM_AF_PAUSE_RESUME) {
		state->pause = SIMCAM_AF_RUNNING;
	} else if (pause == SIMCAM_AF_PAUSE_DEFERRED && state->pause == SIMCAM_AF_RUNNING) {
		state->pause = SIMCAM_AF_PAUSING;
	} else if (pause == SIMCAM_AF_PAUSE_IMMEDIATE) {
		state->pause = SIMCAM_AF_PAUSED;
		if (state->state == SIMCAM_AF_SCANNING)
			stop_scan(state);
	}
}

static void run_continuously(const struct instance *self, const struct simcam_controls *controls,
			     const struct af_sample *sample)
{
	struct af_state *state = self->state;

	obey_pause(state, controls->af.pause);
	if (state->pause != SIMCAM_AF_RUNNING)
		return;

	if (state->state == SIMCAM_AF_IDLE || state->range != controls->af.range ||
	    (state->state != SIMCAM_AF_SCANNING &&
	     af_watch_step(&state->watch, &state->lens, self->stream, sample)))
		start_scan(self, controls);
}

static void af_process(const struct instance *self, const struct frame *frame)
{
	const struct af_tuning *tuning = self->tuning;
	const struct simcam_controls *controls = frame->controls;
	struct af_state *state = self->state;
	struct stream *stream = self->stream;
	struct af_sample sample = af_measure(stream, frame, tuning->spread);

	frame->results->focus_figure = lround(clamp(1e6 * sample.contrast[AF_FINE], 0, 1e9));
	if (stream->sensor.max_dioptres <= stream->sensor.min_dioptres)
		return;

	if (controls->af.mode != state->mode) {
		state->mode = controls->af.mode;
		state->pause = SIMCAM_AF_RUNNING;
		stop_scan(state);
	}

	if (state->mode == SIMCAM_AF_AUTO)
		obey_trigger(self, controls);
	else if (state->mode == SIMCAM_AF_CONTINUOUS)
		run_continuously(self, controls, &sample);

	if (state->state == SIMCAM_AF_SCANNING) {
		state->state =
			af_scan_step(&state->scan, &state->lens, stream, frame->info, &sample);
		af_watch_start(&state->watch, &state->lens, &sample);
	}

	if (state->pause == SIMCAM_AF_PAUSING && state->state != SIMCAM_AF_SCANNING)
		state->pause = SIMCAM_AF_PAUSED;

	frame->results->af_state = state->state;
	frame->results->af_pause_state = state->pause;
}

const struct algorithm af_algorithm = {
	.name = "af",
	.tuning_size = sizeof(struct af_tuning),
	.state_size = sizeof(struct af_state),
	.read = af_read,
	.configure = af_configure,
	.plan = af_plan,
	.process = af_process,
};
