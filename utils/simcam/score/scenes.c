/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A scene as it is written, which all three algorithms are judged on, and 3A consistency. */
#include <math.h>

#include "base/util.h"
#include "score/course.h"

#define RUNS 3

static void judge_own_light(struct trial *trial, const struct stretch *stretch)
{
	const struct traced_frame *last = &stretch->frames[stretch->count - 1];

	if (stretch->count > 10 && !trial->lab.mode->monochrome)
		board_add(&trial->board, AWB_OWN_LIGHT,
			  white_error_degrees(last, last->truth.white), "%s", stretch->name);
}

int score_as_written(struct trial *trial, const struct subject *subject)
{
	const bool *wanted = trial->board.wanted;
	bool has_timeline = strcmp(subject->whole, subject->timeless) != 0;
	const struct shoot shoot = {
		.frames = wanted[GROUP_AE] || wanted[GROUP_AF] || has_timeline ? LONG_FRAMES
									       : SETTLING_FRAMES,
		.see = wanted[GROUP_AE] ? trial_see_level : NULL,
		.context = trial,
	};

	if (trial_shoot(trial, subject->name, shoot, "%s", subject->whole))
		return -EIO;

	course_judge(trial, subject->name, judge_own_light);
	course_judge(trial, subject->name, judge_focus);

	/* Where the view keeps changing, there is no final level to reach. */
	if (subject->moves)
		return 0;

	course_judge(trial, subject->name, judge_exposure);
	course_judge(trial, subject->name, judge_stillness);
	course_judge(trial, subject->name, judge_balance);
	course_judge(trial, subject->name, judge_hunting);
	return 0;
}

static double spread_percent(const double values[RUNS])
{
	double low = INFINITY, high = -INFINITY;

	for (int i = 0; i < RUNS; i++) {
		low = fmin(low, values[i]);
		high = fmax(high, values[i]);
	}

	return 100 * (high - low) / fabs(high);
}

/* Android's test, made harder: each run begins under another light and at another distance. */
int score_consistency(struct trial *trial)
{
	static const char *const starts[RUNS] = {
		"light: {lux: 400, illuminant: D50}\ndistance: 1",
		"light: {lux: 20000, illuminant: D7500K}\ndistance: 10",
		"light: {lux: 150, illuminant: A}\ndistance: 0.15",
	};
	const struct simcam_sensor_info *mode = trial->lab.mode;
	double exposure[RUNS], red[RUNS], blue[RUNS], focus[RUNS];

	for (int run = 0; run < RUNS; run++) {
		const struct shoot shoot = { .frames = 75, .seed = run };
		const struct traced_frame *last = &trial->frames[shoot.frames - 1];

		if (trial_shoot(trial, "3A consistency", shoot,
				"drawing: still-life\n%s\ntimeline:\n"
				"  - {at: %f, light: {lux: 400, illuminant: D50}, distance: 1}\n",
				starts[run], 30 * trial_frame_s(trial)))
			return -EIO;

		exposure[run] = total_exposure_s(last);
		red[run] = last->applied.colour_gains[0];
		blue[run] = last->applied.colour_gains[1];
		focus[run] = last->applied.lens_dioptres;
	}

	board_add(&trial->board, CONSISTENCY_EXPOSURE, spread_percent(exposure), "default");
	if (!mode->monochrome) {
		board_add(&trial->board, CONSISTENCY_COLOUR, spread_percent(red), "default, red");
		board_add(&trial->board, CONSISTENCY_COLOUR, spread_percent(blue), "default, blue");
	}
	if (mode->max_dioptres > mode->min_dioptres)
		board_add(&trial->board, CONSISTENCY_FOCUS, spread_percent(focus), "default");
	return 0;
}
