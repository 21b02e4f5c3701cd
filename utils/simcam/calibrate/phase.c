/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The slope of phase detection. No metadata carries the phase shift, so AF serves as the
 * gauge: its first step is the shift over the slope that its tuning gives it. Tuned with a
 * trial slope, it covers the share of a known defocus that the true slope is of the trial.
 */
#include <math.h>

#include "base/util.h"
#include "calibrate/calibration.h"
#include "lab/child.h"

/* The lens has this many frames to reach its place, and AF as many to answer. */
#define REST_FRAMES 6
#define FRAMES (2 * REST_FRAMES)
#define MAX_SLOPE 1000.0

static int shoot_with(struct bench *bench, double slope, const struct shoot *shoot,
		      struct traced_frame *records)
{
	struct scratch tuning;
	char text[64];

	snprintf(text, sizeof(text), "algorithms: {af: {phase_slope: %f}}\n", slope);
	if (scratch_open(&tuning, text, &bench->error))
		return -EIO;

	memcpy(bench->lab.tuning, tuning.path, sizeof(tuning.path));

	int ret = lab_shoot(&bench->lab, shoot, records, &bench->error);

	memcpy(bench->lab.tuning, "none", sizeof("none"));
	scratch_close(&tuning);
	return ret;
}

static int first_step(struct bench *bench, double slope, double *share)
{
	const struct simcam_sensor_info *mode = bench->lab.mode;
	double far = MAX(mode->min_dioptres, 0);
	double from = lerp(far, mode->max_dioptres, 0.2), to = lerp(far, mode->max_dioptres, 0.5);
	struct traced_frame records[FRAMES];
	char scene[128], script[512];
	int used = bench_expose(script, sizeof(script), 0, bench_exposure_us(mode), mode->min_gain);

	snprintf(script + used, sizeof(script) - used,
		 "      AfMode: 0\n      LensPosition: %f\n"
		 "  - %d: {AfMode: 1, AfRange: 2, AfTrigger: 0}\n",
		 from, REST_FRAMES);
	snprintf(scene, sizeof(scene), "drawing: target\ndistance: %f\nlight: {lux: %g}\n", 1 / to,
		 bench->lux / 3);

	const struct shoot shoot = {
		.scene = scene, .script = script, .frames = FRAMES, .raw_mode = mode
	};

	if (shoot_with(bench, slope, &shoot, records))
		return -EIO;

	from = records[REST_FRAMES].applied.lens_dioptres;
	*share = (records[REST_FRAMES + mode->delay_frames].applied.lens_dioptres - from) /
		 (to - from);
	return 0;
}

int measure_phase(struct bench *bench)
{
	const struct simcam_sensor_info *mode = bench->lab.mode;
	double slope = 100, share;

	if (!mode->phase_detection || mode->max_dioptres <= MAX(mode->min_dioptres, 0))
		return 0;

	lab_progress("Phase detection");
	for (int attempt = 0; attempt < 6; attempt++) {
		if (first_step(bench, slope, &share))
			return -EIO;

		/* The motor's steps would spoil a short move, and its speed a long one. */
		if (share > 0.3 && share < 0.7) {
			bench->result.phase_slope = slope * share;
			return 0;
		}
		slope = MIN(2 * slope * MAX(share, 0.02), MAX_SLOPE);
	}

	/* No slope is better than a wrong one: AF then learns it while it sweeps. */
	return 0;
}
