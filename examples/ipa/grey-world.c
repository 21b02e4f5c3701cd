/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The least IPA that gives a picture: it makes the mean of the frame a mid grey, by
 * exposure and by white balance. It obeys no control, and holds the lens at infinity.
 */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include <simcam/ipa-module.h>

#define TARGET_LEVEL 0.18

struct grey_world {
	struct simcam_sensor_info sensor;
	/* Exposure time times gain. */
	double exposure_ns;
};

static void *create(const char *tuning, char *message, size_t message_size)
{
	struct grey_world *ipa = calloc(1, sizeof(*ipa));

	(void)tuning;
	if (!ipa)
		snprintf(message, message_size, "out of memory");
	return ipa;
}

static void configure(void *instance, const struct simcam_sensor_info *sensor,
		      struct simcam_parameters *parameters)
{
	*(struct grey_world *)instance = (struct grey_world){ *sensor, 10e6 };

	/* Blocks that are left at 0 are off. */
	*parameters = (struct simcam_parameters){
		.p1.black_level = sensor->black_level,
		.p2.gains = { 1, 1, 1 },
		.p2.digital_gain = 1,
		.p2.matrix = { 1, 0, 0, 0, 1, 0, 0, 0, 1 },
	};

	for (int colour = 0; colour < 3; colour++) {
		for (int y = 0; y < SIMCAM_SHADING_Y; y++) {
			for (int x = 0; x < SIMCAM_SHADING_X; x++)
				parameters->p1.shading[colour][y][x] = 1;
		}
	}

	for (int i = 0; i < SIMCAM_TONE_POINTS; i++)
		parameters->p2.tone[i] = pow(i / (SIMCAM_TONE_POINTS - 1.0), 2 / 2.2);
}

static void plan(void *instance, const struct simcam_controls *controls,
		 struct simcam_settings *settings)
{
	const struct grey_world *ipa = instance;
	int64_t frame_ns = fmax(ipa->sensor.min_frame_ns, controls->ae.min_frame_us * 1e3);
	double time_ns = fmin(ipa->exposure_ns, frame_ns - ipa->sensor.exposure_margin_ns);

	/* The pipeline rounds and clamps these to what the sensor can do. */
	*settings = (struct simcam_settings){
		.exposure_ns = time_ns,
		.frame_ns = frame_ns,
		.analogue_gain = ipa->exposure_ns / time_ns,
		.digital_gain = 1,
	};
}

static void process(void *instance, const struct simcam_controls *controls,
		    const struct simcam_frame_info *frame,
		    const struct simcam_statistics *statistics,
		    struct simcam_parameters *parameters, struct simcam_results *results)
{
	struct grey_world *ipa = instance;
	double sums[3] = { 1e-3, 1e-3, 1e-3 }, clipped = 0, samples = 0;

	(void)controls;
	for (int y = 0; y < SIMCAM_ZONES_Y; y++) {
		for (int x = 0; x < SIMCAM_ZONES_X; x++) {
			const struct simcam_zone *zone = &statistics->zones[y][x];

			for (int colour = 0; colour < 3; colour++)
				sums[colour] += zone->sum[colour];
			clipped += zone->clipped;
			samples += zone->clipped + zone->unclipped;
		}
	}

	parameters->p2.gains[0] = sums[1] / sums[0];
	parameters->p2.gains[2] = sums[1] / sums[2];

	/* From what this frame really had: later ones are planned already. */
	double change = TARGET_LEVEL * samples / (sums[1] + clipped);

	ipa->exposure_ns = change * frame->actual.exposure_ns * frame->actual.analogue_gain;
	*results = (struct simcam_results){
		.ae_state = fabs(change - 1) < 0.05 ? SIMCAM_AE_CONVERGED : SIMCAM_AE_SEARCHING,
		.awb_state = SIMCAM_AWB_CONVERGED,
	};
}

const struct simcam_ipa simcam_ipa = { create, free, configure, plan, process };
