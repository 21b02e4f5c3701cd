/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Automatic exposure.
 *
 * The meter turns each frame into the exposure that the scene needs, using the
 * settings that the frame really had. That figure does not depend on what is still
 * on its way to the sensor, so there is no loop to oscillate, whatever the delay.
 * Smoothing is only for the eye.
 */
#include "ae-meter.h"
#include "ae-split.h"

/* A whole number of beats between the usual frame rates and the mains. */
#define HISTORY 12

/* An error beyond this is a new scene, and is corrected at once. */
#define JUMP_EV 0.4
#define CONVERGED_EV 0.15
/* That of a sensor whose gains are powers of two. */
#define MAX_GAIN_ROUNDING 0.5
/* The level to which headroom brings the highlights on the sensor. */
#define HIGHLIGHT_LEVEL 0.75

struct ae_tuning {
	struct meter_tuning meter;
	struct split_tuning split;
	double speed;
	double tolerance_ev;
	double max_digital_gain;
	double max_headroom_ev;
};

struct ae_state {
	struct meter meter;
	/* The latest readings, newest first. Exposures in EV are log2 of seconds. */
	double history_ev[HISTORY];
	/* Frames since the light last changed altogether, up to twice the history. */
	int age;
	/* The smoothed exposure, before compensation. */
	double exposure_ev;
	int hurry_frames;
	/* The most that the sensor may be given, as a multiple of that exposure. */
	double sensor_limit;
	double clipping_level;
	/* How much less than the picture needs the sensor is given, to keep its highlights. */
	double headroom_ev;
	/* The time and the gain that were last planned automatically. */
	struct simcam_settings held;
};

static void ae_read(void *data, struct conf *node)
{
	struct ae_tuning *tuning = data;

	meter_read_tuning(&tuning->meter, node);
	split_read_tuning(&tuning->split, node);
	tuning->speed = conf_number(conf_key(node, "speed"), 0.01, 1, 0.25);
	tuning->tolerance_ev = conf_number(conf_key(node, "tolerance_ev"), 0, 0.1, 0.03);
	tuning->max_digital_gain = conf_number(conf_key(node, "max_digital_gain"), 1, 8, 4);
	tuning->max_headroom_ev = conf_number(conf_key(node, "max_headroom_ev"), 0, 3, 1);
}

static bool is_manual(const struct simcam_controls *controls)
{
	return controls->ae.exposure_manual && controls->ae.gain_manual;
}

static void sensor_settings(const struct instance *self, const struct simcam_controls *controls,
			    double exposure_ev, struct simcam_settings *settings)
{
	const struct ae_tuning *tuning = self->tuning;
	const struct ae_state *state = self->state;
	/*
	 * Under a white-balance gain below 1, one channel would clip before the picture
	 * is white and tint the highlights. Leave that much to the digital gain.
	 */
	double share = fmax(state->clipping_level * exp2(-state->headroom_ev),
			    1 / tuning->max_digital_gain);
	double whole_s = exp2(exposure_ev + controls->ae.compensation_ev);
	double unbanded_s = split_least_unbanded_s(self->stream, controls);
	/* Bands would be worse than clipped highlights. */
	double sensor_s = fmax(share * whole_s, whole_s >= unbanded_s ? unbanded_s : 0);

	split_exposure(&tuning->split, self->stream, controls, &state->held,
		       fmin(sensor_s, exp2(exposure_ev) * state->sensor_limit), settings);
}

static double digital_gain(const struct instance *self, const struct simcam_controls *controls,
			   const struct simcam_settings *settings)
{
	const struct ae_tuning *tuning = self->tuning;
	const struct ae_state *state = self->state;

	if (is_manual(controls))
		return 1;

	return clamp(exp2(state->exposure_ev + controls->ae.compensation_ev) /
			     sensor_exposure_s(settings),
		     1, tuning->max_digital_gain);
}

/* Long enough to see the outcome of a jump, and to correct that too. */
static void hurry(const struct instance *self)
{
	struct ae_state *state = self->state;

	state->hurry_frames = 2 * self->stream->sensor.delay_frames + 2;
}

static void ae_configure(const struct instance *self, struct simcam_p1_params *first)
{
	const struct ae_tuning *tuning = self->tuning;
	struct ae_state *state = self->state;
	const struct simcam_controls controls = { .ae.max_frame_us = INT32_MAX };

	(void)first;
	state->exposure_ev =
		log2(tuning->meter.target / (self->stream->response * self->stream->lux));
	state->sensor_limit = 1;
	state->clipping_level = 1;
	sensor_settings(self, &controls, state->exposure_ev, &state->held);

	/* A dark frame can be measured and made up for, but a white one cannot: err short. */
	state->exposure_ev -= log2(tuning->max_digital_gain);
	hurry(self);
}

static void ae_plan(const struct instance *self, const struct simcam_controls *controls,
		    struct simcam_settings *settings)
{
	struct ae_state *state = self->state;

	sensor_settings(self, controls, state->exposure_ev, settings);
	settings->digital_gain = digital_gain(self, controls, settings);

	if (!controls->ae.exposure_manual)
		state->held.exposure_ns = settings->exposure_ns;
	if (!controls->ae.gain_manual)
		state->held.analogue_gain = settings->analogue_gain;
}

/*
 * Readings that swing to and fro, as under flicker, give way to their mean. `doubt_ev`
 * is how far a part of a swing can move that mean.
 */
static double steady_reading(struct ae_state *state, double reading_ev, double *doubt_ev)
{
	double *history = state->history_ev;
	double mean = 0, swing = 0;
	int crossings = 0;

	if (fabs(reading_ev - history[0]) > 1.5)
		state->age = 0;

	memmove(history + 1, history, (HISTORY - 1) * sizeof(*history));
	history[0] = reading_ev;
	state->age = MIN(state->age + 1, 2 * HISTORY);

	int count = MIN(state->age, HISTORY);

	for (int i = 0; i < count; i++)
		mean += history[i] / count;
	for (int i = 1; i < count; i++) {
		crossings += (history[i] > mean) != (history[i - 1] > mean);
		swing = fmax(swing, fabs(history[i] - mean));
	}

	bool swinging = crossings >= 3 && fabs(reading_ev - mean) < 1.5 * swing;

	/* The first readings after a change are poor. Keep up with the mean as they drop out. */
	if (swinging && swing > CONVERGED_EV / 3 && state->age < 2 * HISTORY)
		state->hurry_frames = MAX(state->hurry_frames, 1);

	*doubt_ev = swinging ? swing / count : 0;
	return swinging ? mean : reading_ev;
}

static void follow(const struct instance *self, double wanted_ev, double doubt_ev)
{
	const struct ae_tuning *tuning = self->tuning;
	struct ae_state *state = self->state;
	double error_ev = wanted_ev - state->exposure_ev;

	if (fabs(error_ev) > JUMP_EV)
		hurry(self);

	if (state->hurry_frames) {
		state->hurry_frames--;
		state->exposure_ev = wanted_ev;
		return;
	}

	/* Only the error beyond the tolerance counts: still at rest, and no step on leaving it. */
	double excess_ev = fmax(fabs(error_ev) - tuning->tolerance_ev - doubt_ev, 0);

	state->exposure_ev += copysign(tuning->speed * excess_ev, error_ev);
}

/*
 * White things tell AWB the most, so keep them from clipping on the sensor. Where the
 * gain is nearly spent that would shorten the exposure, and noise matters more.
 */
static void keep_headroom(const struct instance *self, const struct meter_reading *reading)
{
	const struct ae_tuning *tuning = self->tuning;
	struct ae_state *state = self->state;
	double dim_s = 1e-9 * tuning->split.preferred_frame_ns * self->stream->sensor.max_gain;
	double most_ev = clamp(log2(dim_s) - state->exposure_ev, 0, tuning->max_headroom_ev);
	double wanted_ev = log2(fmax(reading->highlights / HIGHLIGHT_LEVEL, 1));

	if (reading->highlights_clipped)
		wanted_ev = fmax(wanted_ev, state->headroom_ev);

	wanted_ev = fmin(wanted_ev, most_ev);
	if (fabs(wanted_ev - state->headroom_ev) > (state->hurry_frames ? 0 : CONVERGED_EV))
		state->headroom_ev = wanted_ev;
}

/* Converged means that the frame had what the scene needs, or the nearest that is allowed. */
static bool is_converged(const struct instance *self, const struct frame *frame, double wanted_ev)
{
	struct simcam_settings best;

	sensor_settings(self, frame->controls, wanted_ev, &best);

	double reached_s = sensor_exposure_s(&frame->info->planned);

	if (fabs(log2(sensor_exposure_s(&best) / reached_s)) < CONVERGED_EV)
		return true;

	/* Flicker avoidance and coarse rows move the sensor's share in steps. */
	return fabs(log2(reached_s * frame->info->planned.digital_gain) - wanted_ev -
		    frame->controls->ae.compensation_ev) < CONVERGED_EV;
}

static void watch_rounding(struct stream *stream, const struct simcam_frame_info *info)
{
	double rounding = fabs(info->actual.analogue_gain / info->planned.analogue_gain - 1.0);

	if (rounding > stream->gain_rounding)
		stream->gain_rounding = fmin(rounding, MAX_GAIN_ROUNDING);
}

static void ae_process(const struct instance *self, const struct frame *frame)
{
	const struct ae_tuning *tuning = self->tuning;
	struct ae_state *state = self->state;
	struct simcam_p2_params *p2 = &frame->parameters->p2;
	struct meter_reading reading =
		meter_measure(&state->meter, &tuning->meter, &self->stream->sensor, frame);
	double doubt_ev;
	double wanted_ev = steady_reading(state, log2(reading.exposure_s), &doubt_ev);
	double limit = reading.limit_s / reading.exposure_s;

	follow(self, wanted_ev, doubt_ev);
	watch_rounding(self->stream, frame->info);
	keep_headroom(self, &reading);
	/* Both change what clips, and so what AE and AWB see next: small steps would creep on. */
	if (fabs(log2(clipping_level(p2) / state->clipping_level)) > 0.1)
		state->clipping_level = clipping_level(p2);
	if (fabs(log2(limit / state->sensor_limit)) > 0.1)
		state->sensor_limit = limit;

	double strongest = fmaxf(p2->gains[0], fmaxf(p2->gains[1], p2->gains[2]));

	p2->digital_gain =
		fmin(digital_gain(self, frame->controls, &frame->info->actual), 32 / strongest);

	if (is_manual(frame->controls))
		frame->results->ae_state = SIMCAM_AE_IDLE;
	else if (is_converged(self, frame, wanted_ev))
		frame->results->ae_state = SIMCAM_AE_CONVERGED;
	else
		frame->results->ae_state = SIMCAM_AE_SEARCHING;

	self->stream->exposure_steady = frame->results->ae_state != SIMCAM_AE_SEARCHING;
}

const struct algorithm ae_algorithm = {
	.name = "ae",
	.tuning_size = sizeof(struct ae_tuning),
	.state_size = sizeof(struct ae_state),
	.read = ae_read,
	.configure = ae_configure,
	.plan = ae_plan,
	.process = ae_process,
};
