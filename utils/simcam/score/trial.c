/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "score/trial.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>

#include "base/util.h"
#include "lab/colour.h"

int trial_shoot(struct trial *trial, const char *title, struct shoot shoot, const char *format, ...)
{
	va_list args;
	char *scene;

	va_start(args, format);

	int length = vasprintf(&scene, format, args);

	va_end(args);
	if (length < 0)
		return error_no_memory(&trial->error);

	lab_progress("%3d %%  %s", trial->percent, title);
	shoot.scene = scene;
	shoot.size = trial->size;
	shoot.seed += trial->seed;
	trial->frame_count = shoot.frames;

	int ret = lab_shoot(&trial->lab, &shoot, trial->frames, &trial->error);

	free(scene);
	return ret ? error_set(&trial->error, ret, "%s: %s", title, trial->error.text) : 0;
}

void trial_see_level(void *context, int frame, const struct picture *picture)
{
	struct trial *trial = context;
	const struct simcam_rect all = { 0, 0, picture->format.width, picture->format.height };
	double colour[3];

	picture_mean(picture, all, colour);
	trial->levels[frame] = colour_luminance(colour);
}

double trial_frame_s(const struct trial *trial)
{
	return MAX(1 / 30.0, 1e-9 * trial->lab.mode->min_frame_ns);
}

void trial_limit_frames(const struct trial *trial, int multiple, char *script, size_t size)
{
	int frame_us = (int)(1e6 * trial_frame_s(trial));

	snprintf(script, size, "  - 0:\n      FrameDurationLimits: [%d, %d]\n", frame_us,
		 multiple * frame_us);
}

double white_error_degrees(const struct traced_frame *frame, const double white[3])
{
	const double *gains = frame->applied.colour_gains;

	return colour_degrees((const double[]){ 1 / gains[0], 1, 1 / gains[1] }, white);
}

double frames_to_settle(const double *errors, int count, double tolerance)
{
	int first = count;

	while (first && fabs(errors[first - 1]) <= tolerance)
		first--;

	return first < count ? first : INFINITY;
}
