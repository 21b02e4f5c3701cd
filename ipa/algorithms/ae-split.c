/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "ae-split.h"

struct limits {
	double min_frame_ns;
	double max_frame_ns;
	double min_ns;
	double max_ns;
	double min_gain;
	double max_gain;
};

static void read_knee(struct split_knee *knee, struct conf *node, double exposure_us, double gain)
{
	knee->exposure_ns = 1e3 * conf_number(conf_key(node, "exposure_us"), 1, 1e7, exposure_us);
	knee->gain = conf_number(conf_key(node, "gain"), 1, 1024, gain);
}

void split_read_tuning(struct split_tuning *tuning, struct conf *node)
{
	struct conf *modes = conf_key(node, "exposure_modes");

	read_knee(&tuning->knees[SIMCAM_AE_EXPOSURE_NORMAL], conf_key(modes, "normal"), 20000, 2);
	read_knee(&tuning->knees[SIMCAM_AE_EXPOSURE_SHORT], conf_key(modes, "short"), 2500, 8);
	read_knee(&tuning->knees[SIMCAM_AE_EXPOSURE_LONG], conf_key(modes, "long"), 120000, 4);
	tuning->preferred_frame_ns =
		1e3 * conf_number(conf_key(node, "preferred_frame_us"), 1000, 1e7, 33333);
}

static struct limits find_limits(const struct simcam_sensor_info *sensor,
				 const struct simcam_controls *controls)
{
	struct limits limits = {
		.min_frame_ns = clamp(1e3 * controls->ae.min_frame_us, sensor->min_frame_ns,
				      sensor->max_frame_ns),
		.min_ns = sensor->min_exposure_ns,
		.min_gain = sensor->min_gain,
		.max_gain = sensor->max_gain,
	};

	limits.max_frame_ns =
		clamp(1e3 * controls->ae.max_frame_us, limits.min_frame_ns, sensor->max_frame_ns);
	limits.max_ns = clamp(limits.max_frame_ns - sensor->exposure_margin_ns, limits.min_ns,
			      sensor->max_exposure_ns);

	return limits;
}

/* Time and gain take turns: time to the knee, gain to the knee, time to a frame, all gain. */
static double ideal_time_ns(const struct split_knee *knee, double frame_filling_ns,
			    const struct limits *limits, double product_ns)
{
	double time_ns = fmin(product_ns / limits->min_gain, knee->exposure_ns);
	double knee_gain = clamp(knee->gain, limits->min_gain, limits->max_gain);

	time_ns = fmax(time_ns, fmin(product_ns / knee_gain, frame_filling_ns));
	time_ns = fmax(time_ns, product_ns / limits->max_gain);

	return clamp(time_ns, limits->min_ns, limits->max_ns);
}

static double flicker_period_ns(const struct stream *stream, const struct simcam_controls *controls)
{
	if (controls->ae.flicker_mode == SIMCAM_FLICKER_MANUAL)
		return 1e3 * controls->ae.flicker_period_us;

	return controls->ae.flicker_mode == SIMCAM_FLICKER_AUTO ? 1e3 * stream->flicker_period_us
								: 0;
}

double split_least_unbanded_s(const struct stream *stream, const struct simcam_controls *controls)
{
	if (controls->ae.flicker_mode == SIMCAM_FLICKER_AUTO && !stream->flicker_seen)
		return 0;

	/* A little more, so that rounding cannot make it less. */
	return 1.001e-9 * flicker_period_ns(stream, controls) * stream->sensor.min_gain;
}

static double automatic_time_ns(const struct split_tuning *tuning, const struct stream *stream,
				const struct simcam_controls *controls, const struct limits *limits,
				double product_ns)
{
	int mode = CLAMP(controls->ae.exposure_mode, 0, SIMCAM_AE_EXPOSURE_LONG);
	double frame_ns = fmax(tuning->preferred_frame_ns, limits->min_frame_ns);
	double time_ns =
		ideal_time_ns(&tuning->knees[mode], frame_ns - stream->sensor.exposure_margin_ns,
			      limits, product_ns);
	double period_ns = flicker_period_ns(stream, controls);
	double step_ns = fmax(stream->sensor.exposure_step_ns, 1);

	/* Whole periods leave no bands. Half a step more makes the rounding below go to nearest. */
	if (period_ns > 0 && period_ns <= fmin(product_ns / limits->min_gain, limits->max_ns))
		time_ns = fmax(floor(time_ns / period_ns), 1) * period_ns + step_ns / 2;

	if (controls->ae.flicker_mode == SIMCAM_FLICKER_AUTO && stream->flicker_probe)
		time_ns -= clamp(FLICKER_PROBE_DEPTH * fmax(time_ns, period_ns / 2), step_ns,
				 time_ns / 2);

	/* Round down, as gain can make up for too little but not for too much. */
	return fmax(floor(fmin(time_ns, limits->max_ns) / step_ns) * step_ns, limits->min_ns);
}

void split_exposure(const struct split_tuning *tuning, const struct stream *stream,
		    const struct simcam_controls *controls, const struct simcam_settings *held,
		    double exposure_s, struct simcam_settings *settings)
{
	struct limits limits = find_limits(&stream->sensor, controls);
	double product_ns = exposure_s * 1e9;
	double time_ns;

	if (controls->ae.gain_manual) {
		float gain = controls->ae.analogue_gain;

		limits.min_gain = clamp(gain > 0 ? gain : held->analogue_gain, limits.min_gain,
					limits.max_gain);
		limits.max_gain = limits.min_gain;
	}

	if (!controls->ae.exposure_manual)
		time_ns = automatic_time_ns(tuning, stream, controls, &limits, product_ns);
	else if (controls->ae.exposure_us > 0)
		time_ns = clamp(1e3 * controls->ae.exposure_us, limits.min_ns, limits.max_ns);
	else
		time_ns = clamp(held->exposure_ns, limits.min_ns, limits.max_ns);

	settings->exposure_ns = llround(time_ns);
	/* So that the sensor rounds it down, for the same reason as the time. */
	settings->analogue_gain = clamp(product_ns / time_ns / (1 + stream->gain_rounding),
					limits.min_gain, limits.max_gain);
	settings->frame_ns = llround(clamp(time_ns + stream->sensor.exposure_margin_ns,
					   limits.min_frame_ns, limits.max_frame_ns));
}
