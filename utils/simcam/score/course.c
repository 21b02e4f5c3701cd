/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "score/course.h"

#include <math.h>
#include <stdio.h>

#include "base/util.h"

/* What counts as there. */
#define SETTLED_EV 0.15
#define SETTLED_DEGREES 0.5
#define LANDED_DIOPTRES 0.15

/* A shorter stretch could not show a limit being broken. */
#define EXPOSURE_FRAMES 16
#define BALANCE_FRAMES 14
#define PHASE_FRAMES 20
#define CONTRAST_FRAMES 40

static bool same_light(const struct traced_frame *a, const struct traced_frame *b)
{
	return a->truth.white[0] == b->truth.white[0] && a->truth.white[2] == b->truth.white[2];
}

static bool same_truth(const struct traced_frame *a, const struct traced_frame *b)
{
	return same_light(a, b) && a->truth.lux == b->truth.lux &&
	       a->truth.subject_dioptres == b->truth.subject_dioptres;
}

static void name_stretch(struct stretch *stretch, const char *scene)
{
	const struct traced_frame *now = stretch->frames, *before = stretch->before;
	size_t size = sizeof(stretch->name);

	if (now == before)
		snprintf(stretch->name, size, "%s, from cold at %g lx", scene, now->truth.lux);
	else if (!same_light(now, before))
		snprintf(stretch->name, size, "%s, %.0f to %.0f K", scene,
			 before->truth.temperature_k, now->truth.temperature_k);
	else if (now->truth.lux != before->truth.lux)
		snprintf(stretch->name, size, "%s, %g to %g lx", scene, before->truth.lux,
			 now->truth.lux);
	else
		snprintf(stretch->name, size, "%s, %.3g to %.3g m", scene,
			 1 / before->truth.subject_dioptres, 1 / now->truth.subject_dioptres);
}

void course_judge(struct trial *trial, const char *scene, stretch_judge *judge)
{
	const struct traced_frame *frames = trial->frames;

	for (int first = 0, end = 1; first < trial->frame_count; first = end++) {
		while (end < trial->frame_count && same_truth(&frames[first], &frames[end]))
			end++;

		struct stretch stretch = { .frames = frames + first,
					   .levels = trial->levels + first,
					   .count = end - first,
					   .before = frames + MAX(first - 1, 0) };

		name_stretch(&stretch, scene);
		judge(trial, &stretch);
	}
}

void judge_exposure(struct trial *trial, const struct stretch *stretch)
{
	const struct traced_frame *before = stretch->before;
	double final_s = total_exposure_s(&stretch->frames[stretch->count - 1]);
	/* The first frame's digital gain is already an answer to that frame. */
	double start_s = total_exposure_s(before) /
			 (before == stretch->frames ? before->applied.digital_gain : 1);
	double errors[LONG_FRAMES], overshoot = 0;

	if (stretch->count < EXPOSURE_FRAMES)
		return;

	for (int i = 0; i < stretch->count; i++) {
		errors[i] = log2(total_exposure_s(&stretch->frames[i]) / final_s);
		overshoot = fmax(overshoot, final_s > start_s ? errors[i] : -errors[i]);
	}

	board_add(&trial->board, AE_SETTLE, frames_to_settle(errors, stretch->count, SETTLED_EV),
		  "%s", stretch->name);
	board_add(&trial->board, AE_OVERSHOOT, overshoot, "%s", stretch->name);
}

void judge_stillness(struct trial *trial, const struct stretch *stretch)
{
	const struct traced_frame *last = &stretch->frames[stretch->count - 1];
	double periods = 1e-6 * last->applied.exposure_us * last->truth.flicker_hz;
	/* Flicker that a short exposure cannot avoid moves the picture whatever AE does. */
	bool flickers = periods > 0 && periods < 0.99;
	double low = INFINITY, high = 0;

	if (stretch->count < 2 * SETTLING_FRAMES)
		return;

	for (int i = SETTLING_FRAMES; i < stretch->count; i++) {
		double level =
			flickers ? total_exposure_s(&stretch->frames[i]) : stretch->levels[i];

		low = fmin(low, level);
		high = fmax(high, level);
	}

	board_add(&trial->board, AE_STILL, high > 0 ? 100 * (high / low - 1) : 0, "%s",
		  stretch->name);
}

void judge_balance(struct trial *trial, const struct stretch *stretch)
{
	const double *gains = stretch->frames[stretch->count - 1].applied.colour_gains;
	const double final[3] = { 1 / gains[0], 1, 1 / gains[1] };
	double errors[LONG_FRAMES];

	if (stretch->count < BALANCE_FRAMES || trial->lab.mode->monochrome)
		return;

	for (int i = 0; i < stretch->count; i++)
		errors[i] = white_error_degrees(&stretch->frames[i], final);

	board_add(&trial->board, AWB_SETTLE,
		  frames_to_settle(errors, stretch->count, SETTLED_DEGREES), "%s", stretch->name);
}

/* Is there a motor, and can it reach the subject? */
static bool can_focus(const struct simcam_sensor_info *mode, const struct stretch *stretch)
{
	double dioptres = stretch->frames->truth.subject_dioptres;

	return mode->max_dioptres > mode->min_dioptres && dioptres >= mode->min_dioptres &&
	       dioptres <= mode->max_dioptres;
}

void judge_focus(struct trial *trial, const struct stretch *stretch)
{
	const struct simcam_sensor_info *mode = trial->lab.mode;
	const struct traced_frame *frames = stretch->frames;
	double errors[LONG_FRAMES];

	if (!can_focus(mode, stretch) ||
	    stretch->count < (mode->phase_detection ? PHASE_FRAMES : CONTRAST_FRAMES))
		return;

	for (int i = 0; i < stretch->count; i++)
		errors[i] = frames[i].truth.focus_dioptres - frames[i].truth.subject_dioptres;

	board_add(&trial->board, AF_ERROR, fabs(errors[stretch->count - 1]), "%s", stretch->name);

	/* The application must be told, too. */
	for (int i = 0; i < stretch->count; i++) {
		if (strcmp(frames[i].af.state, "focused") != 0)
			errors[i] = INFINITY;
	}

	board_add(&trial->board, mode->phase_detection ? AF_PHASE_FRAMES : AF_CONTRAST_FRAMES,
		  frames_to_settle(errors, stretch->count, LANDED_DIOPTRES), "%s", stretch->name);
}

void judge_hunting(struct trial *trial, const struct stretch *stretch)
{
	const struct traced_frame *frames = stretch->frames;
	int restless = 0;

	if (!can_focus(trial->lab.mode, stretch) || stretch->count < 2 * SETTLING_FRAMES)
		return;

	for (int i = SETTLING_FRAMES; i < stretch->count; i++)
		restless += !strcmp(frames[i].af.state, "scanning") ||
			    fabs(frames[i].truth.focus_dioptres -
				 frames[SETTLING_FRAMES].truth.focus_dioptres) > LANDED_DIOPTRES;

	board_add(&trial->board, AF_HUNTING, restless, "%s", stretch->name);
}
