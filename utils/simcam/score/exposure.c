/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The scenarios for AE and flicker. */
#include <math.h>

#include "base/util.h"
#include "lab/colour.h"
#include "score/course.h"

#define GREY 0.18
#define STEP_FRAMES 22

#define FLICKER_FRAMES 50
/* Bands are looked for from here on, when detection must be over. */
#define FIRST_CLEAN_FRAME 32

/* The dim stretch comes last, as it may lengthen the frames. */
int score_light_steps(struct trial *trial, const struct subject *subject)
{
	const struct shoot shoot = { .frames = 4 * STEP_FRAMES };
	double step_s = STEP_FRAMES * trial_frame_s(trial);

	if (subject->moves)
		return 0;

	if (trial_shoot(trial, subject->name, shoot,
			"%stimeline:\n  - {at: 0, light: {lux: 400}}\n"
			"  - {at: %f, light: {lux: 6400}}\n  - {at: %f, light: {lux: 400}}\n"
			"  - {at: %f, light: {lux: 25}}\n",
			subject->timeless, step_s, 2 * step_s, 3 * step_s))
		return -EIO;

	course_judge(trial, subject->name, judge_exposure);
	return 0;
}

/* Settling means nothing unless the level is right. */
static void judge_grey(struct trial *trial, const struct stretch *stretch)
{
	const struct traced_frame *last = &stretch->frames[stretch->count - 1];
	double errors[LONG_FRAMES];

	if (last->truth.lux == 0)
		return;

	for (int i = 0; i < stretch->count; i++)
		errors[i] = log2(stretch->levels[i] / GREY);

	board_add(&trial->board, AE_GREY, fabs(errors[stretch->count - 1]), "%s", stretch->name);
	board_add(&trial->board, AE_LUX, 100 * fabs(last->ae.lux / last->truth.lux - 1), "%s",
		  stretch->name);
	if (stretch->before->truth.lux == 0)
		board_add(&trial->board, AE_RECOVERY,
			  frames_to_settle(errors, stretch->count, 0.15), "%s", stretch->name);
}

int score_grey_card(struct trial *trial)
{
	const struct simcam_sensor_info *mode = trial->lab.mode;
	double frame_s = trial_frame_s(trial);
	char script[128];
	const struct shoot shoot = {
		.script = script, .frames = 76, .see = trial_see_level, .context = trial
	};

	/* The darkness lasts for 10 frames of four times the length, or more shorter ones. */
	trial_limit_frames(trial, 4, script, sizeof(script));
	if (trial_shoot(trial, "darkness to sun", shoot,
			"chart: grey\nlight: {lux: 400}\ntimeline:\n"
			"  - {at: %f, light: {lux: 0}}\n  - {at: %f, light: {lux: 100000}}\n",
			16 * frame_s, 56 * frame_s))
		return -EIO;

	const struct traced_frame *last = &trial->frames[shoot.frames - 1];
	double least_s = 1e-9 * mode->min_exposure_ns * mode->min_gain;

	/* A camera that the sun overloads has done all that it can. */
	if (total_exposure_s(last) < 1.1 * least_s && trial->levels[shoot.frames - 1] > GREY) {
		while (trial->frames[trial->frame_count - 1].truth.lux > 400)
			trial->frame_count--;
	}

	course_judge(trial, "grey", judge_grey);
	return 0;
}

int score_drift(struct trial *trial)
{
	const int first = 20;
	const struct shoot shoot = { .frames = 140, .see = trial_see_level, .context = trial };
	const double *levels = trial->levels;
	double frame_s = trial_frame_s(trial), step = 0, lag = 0;

	if (trial_shoot(trial, "a slow fade", shoot,
			"chart: grey\nlight: {lux: 1600}\ntimeline:\n"
			"  - {at: %f, over: %f, light: {lux: 800}}\n",
			first * frame_s, 110 * frame_s))
		return -EIO;

	for (int i = first; i < shoot.frames; i++) {
		step = fmax(step, fabs(log2(levels[i] / levels[i - 1])));
		lag = fmax(lag, fabs(log2(levels[i] / levels[first - 1])));
	}

	board_add(&trial->board, AE_DRIFT_STEP, step, "grey, 1600 to 800 lx");
	board_add(&trial->board, AE_DRIFT_LAG, lag, "grey, 1600 to 800 lx");
	return 0;
}

/* The luminance of bands of rows. */
struct profiles {
	double at[FLICKER_FRAMES][GRID_Y];
};

static void see_profile(void *context, int frame, const struct picture *picture)
{
	struct profiles *profiles = context;
	int height = picture->format.height;

	for (int y = 0; frame >= FIRST_CLEAN_FRAME && y < GRID_Y; y++) {
		struct simcam_rect band = { 0, y * height / GRID_Y, picture->format.width,
					    height / GRID_Y };
		double colour[3];

		picture_mean(picture, band, colour);
		profiles->at[frame][y] = colour_luminance(colour);
	}
}

/* Against the same card under steady light, so that shading does not count. */
static double bands_percent(const struct profiles *seen, const struct profiles *steady)
{
	double worst = 0;

	for (int frame = FIRST_CLEAN_FRAME; frame < FLICKER_FRAMES; frame++) {
		double low = INFINITY, high = 0;

		for (int y = 0; y < GRID_Y; y++) {
			low = fmin(low, seen->at[frame][y] / steady->at[frame][y]);
			high = fmax(high, seen->at[frame][y] / steady->at[frame][y]);
		}
		worst = fmax(worst, low > 0 ? 100 * (high / low - 1) : INFINITY);
	}

	return worst;
}

static int try_mains(struct trial *trial, double lux, int hz, struct profiles *profiles)
{
	const struct shoot shoot = { .frames = FLICKER_FRAMES,
				     .see = see_profile,
				     .context = profiles };
	double errors[FLICKER_FRAMES];

	if (trial_shoot(trial, "flicker", shoot, "chart: grey\nlight: {lux: %f, flicker_hz: %d}\n",
			lux, hz))
		return -EIO;

	for (int i = 0; i < FLICKER_FRAMES; i++)
		errors[i] = trial->frames[i].ae.flicker_period_us - (hz ? 1e6 / hz : 0);

	board_add(&trial->board, FLICKER_MISSED, frames_to_settle(errors, FLICKER_FRAMES, 100),
		  "grey, %d Hz at %.0f lx", hz, lux);
	return 0;
}

int score_flicker(struct trial *trial)
{
	/* Exposures that allow whole periods, but are none: at the least gain, and well above. */
	static const double exposures_s[] = { 0.014, 0.11 };
	const struct shoot shoot = { .frames = 16 };
	struct profiles steady, seen;

	if (trial_shoot(trial, "flicker", shoot, "chart: grey\nlight: {lux: 400}\n"))
		return -EIO;

	double lux_s = 400 * total_exposure_s(&trial->frames[15]) / trial->lab.mode->min_gain;

	for (size_t i = 0; i < ARRAY_SIZE(exposures_s); i++) {
		double lux = CLAMP(lux_s / exposures_s[i], 0.01, 1e5);

		if (try_mains(trial, lux, 0, &steady))
			return -EIO;

		for (int hz = 100; hz <= 120; hz += 20) {
			if (try_mains(trial, lux, hz, &seen))
				return -EIO;
			board_add(&trial->board, FLICKER_BANDS, bands_percent(&seen, &steady),
				  "grey, %d Hz at %.0f lx", hz, lux);
		}
	}

	return 0;
}
