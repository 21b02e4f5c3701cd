/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The scenarios for AF. */
#include <math.h>
#include <stdio.h>

#include "base/util.h"
#include "lab/child.h"
#include "score/course.h"
#include "validate.h"

/* A scene in which every layer has a distance of its own cannot be moved as a whole. */
static bool can_move(const struct subject *subject)
{
	struct scratch file;
	struct error unused;

	if (scratch_open(&file, subject->timeless, &unused))
		return true;

	dprintf(file.fd, "timeline: [{at: 0, distance: 1}]\n");

	bool valid = !validate_scene(file.path, &unused);

	scratch_close(&file);
	return valid;
}

int score_focus_steps(struct trial *trial, const struct subject *subject)
{
	const struct simcam_sensor_info *mode = trial->lab.mode;
	int frames = mode->phase_detection ? 24 : 44;
	double step_s = frames * trial_frame_s(trial);
	char script[128];
	const struct shoot shoot = { .script = script, .frames = 3 * frames };

	if (!can_move(subject))
		return 0;

	/* A lens that cannot reach 10 cm goes nearly as close as it can. */
	trial_limit_frames(trial, 1, script, sizeof(script));
	if (trial_shoot(trial, subject->name, shoot,
			"%stimeline:\n  - {at: 0, distance: 1, light: {lux: 400}}\n"
			"  - {at: %f, distance: %f}\n  - {at: %f, distance: 1}\n",
			subject->timeless, step_s, 1 / CLAMP(0.9 * mode->max_dioptres, 0.01, 10),
			2 * step_s))
		return -EIO;

	course_judge(trial, subject->name, judge_focus);
	return 0;
}

static int try_small_window(struct trial *trial)
{
	const struct simcam_rect *view = &trial->lab.mode->window;
	int width = view->width / 16, height = view->height / 16;
	char script[256];
	const struct shoot shoot = { .script = script, .frames = LONG_FRAMES };

	/* At 30 fps and 10 lux, the gain is at its highest. */
	trial_limit_frames(trial, 1, script, sizeof(script));
	snprintf(script + strlen(script), sizeof(script) - strlen(script),
		 "      AfMetering: 1\n      AfWindows: [%d, %d, %d, %d]\n",
		 view->x + (view->width - width) / 2, view->y + (view->height - height) / 2, width,
		 height);

	if (trial_shoot(trial, "a small window", shoot, "drawing: still-life\nlight: {lux: 10}\n"))
		return -EIO;

	course_judge(trial, "a small window", judge_hunting);
	return 0;
}

static int try_hand_shake(struct trial *trial)
{
	const struct shoot shoot = { .frames = LONG_FRAMES / 2 };

	if (trial_shoot(trial, "hand shake", shoot, "drawing: still-life\nshake: 1\n"))
		return -EIO;

	course_judge(trial, "hand shake", judge_hunting);
	return 0;
}

static int try_blank_wall(struct trial *trial)
{
	const struct shoot shoot = { .frames = 2 * SETTLING_FRAMES };
	double others[2 * SETTLING_FRAMES];

	if (trial_shoot(trial, "blank-wall", shoot, "drawing: wall\n"))
		return -EIO;

	for (int i = 0; i < shoot.frames; i++)
		others[i] = strcmp(trial->frames[i].af.state, "failed") != 0;

	board_add(&trial->board, AF_BLANK, frames_to_settle(others, shoot.frames, 0), "blank-wall");
	return 0;
}

int score_hard_focus(struct trial *trial)
{
	return try_small_window(trial) || try_hand_shake(trial) || try_blank_wall(trial) ? -EIO : 0;
}
