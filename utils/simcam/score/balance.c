/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The scenarios for AWB, the colour matrix and shading. */
#include <math.h>
#include <stdio.h>

#include "base/util.h"
#include "lab/child.h"
#include "lab/colour.h"
#include "score/course.h"

/* Each light shines for this many frames, and is judged on this one of them. */
#define LIGHT_FRAMES 15
#define JUDGED_FRAME 12

/* In an order that has both small and large steps. */
static const char *const lights[LIGHT_COUNT] = { "D65",	  "2300K", "A",	  "D7500K", "F11",
						 "3500K", "D50",   "LED", "F2" };
/* The black bodies and daylights among them, by rising temperature. */
static const int locus[] = { 1, 2, 5, 6, 0, 3 };

struct survey {
	struct trial *trial;
	double grey_world[LIGHT_COUNT][3];
};

static int shoot_lights(struct trial *trial, const char *title, const char *scene,
			struct shoot shoot)
{
	char script[128], timeline[LIGHT_COUNT * 96];
	size_t used = 0;

	for (int i = 0; i < LIGHT_COUNT; i++)
		used += snprintf(timeline + used, sizeof(timeline) - used,
				 "  - {at: %f, light: {lux: 400, illuminant: %s, flicker_hz: 0}}\n",
				 i * LIGHT_FRAMES * trial_frame_s(trial), lights[i]);

	trial_limit_frames(trial, 1, script, sizeof(script));
	shoot.script = script;
	shoot.frames = LIGHT_COUNT * LIGHT_FRAMES;
	shoot.raw_mode = trial->lab.mode;
	return trial_shoot(trial, title, shoot, "%stimeline:\n%s", scene, timeline);
}

static void see_flat(void *context, int frame, const struct picture *picture)
{
	struct trial *trial = context;

	if (frame % LIGHT_FRAMES == JUDGED_FRAME)
		picture_grid(picture, &trial->flats[frame / LIGHT_FRAMES]);
}

static int know_lights(struct trial *trial)
{
	const struct shoot shoot = { .see = see_flat, .context = trial };

	if (trial->lights_known)
		return 0;
	if (shoot_lights(trial, "flat fields", "chart: grey\n", shoot))
		return -EIO;

	for (int i = 0; i < LIGHT_COUNT; i++)
		memcpy(trial->whites[i], trial->frames[i * LIGHT_FRAMES + JUDGED_FRAME].truth.white,
		       sizeof(trial->whites[i]));
	trial->lights_known = true;
	return 0;
}

/* Grey world at its best: clipped pixels left out, and shading corrected by a flat field. */
static void see_grey_world(void *context, int frame, const struct picture *picture)
{
	struct survey *survey = context;
	const struct simcam_sensor_info *mode = survey->trial->lab.mode;
	const struct grid *flat = &survey->trial->flats[frame / LIGHT_FRAMES];
	const double *white = survey->trial->whites[frame / LIGHT_FRAMES];
	double *sum = survey->grey_world[frame / LIGHT_FRAMES];
	int width = picture->format.width, height = picture->format.height;

	for (int y = 0; frame % LIGHT_FRAMES == JUDGED_FRAME && y + 4 <= height; y += 4) {
		for (int x = 0; x + 4 <= width; x += 4) {
			const double *grey = flat->at[y * GRID_Y / height][x * GRID_X / width];
			double codes[3];

			picture_mean(picture, (struct simcam_rect){ x, y, 4, 4 }, codes);
			if (fmax(codes[0], fmax(codes[1], codes[2])) > 0.95 * mode->white_level)
				continue;

			for (int c = 0; c < 3; c++)
				sum[c] += white[c] * (codes[c] - mode->black_level) /
					  (grey[c] - mode->black_level);
		}
	}
}

int score_illuminants(struct trial *trial, const struct subject *subject)
{
	struct survey survey = { .trial = trial };
	const struct shoot shoot = { .see = see_grey_world, .context = &survey };

	if (know_lights(trial) || shoot_lights(trial, subject->name, subject->timeless, shoot))
		return -EIO;

	for (int i = 0; i < LIGHT_COUNT; i++) {
		const struct traced_frame *frame = &trial->frames[i * LIGHT_FRAMES + JUDGED_FRAME];

		board_add(&trial->board, AWB_ERROR, white_error_degrees(frame, frame->truth.white),
			  "%s, %s", subject->name, lights[i]);
		board_add(&trial->board, AWB_GREY_WORLD,
			  colour_degrees(survey.grey_world[i], frame->truth.white), "%s, %s",
			  subject->name, lights[i]);
	}

	if (!subject->moves)
		course_judge(trial, subject->name, judge_balance);
	return 0;
}

/* How far the gains are from those for any of the lights, or any mix of two on the locus. */
static double implausibility_degrees(const struct trial *trial, const struct traced_frame *frame)
{
	double least = INFINITY;

	for (int i = 0; i < LIGHT_COUNT; i++)
		least = fmin(least, white_error_degrees(frame, trial->whites[i]));

	for (size_t i = 1; i < ARRAY_SIZE(locus); i++) {
		for (int step = 0; step < 20; step++) {
			double mix[3];

			for (int c = 0; c < 3; c++)
				mix[c] = lerp(trial->whites[locus[i - 1]][c],
					      trial->whites[locus[i]][c], step / 20.0);
			least = fmin(least, white_error_degrees(frame, mix));
		}
	}

	return least;
}

int score_one_colour(struct trial *trial)
{
	static const struct {
		const char *name;
		const char *colour;
		int lux;
		/* NULL for the laser. */
		const char *illuminant;
	} views[] = {
		{ "grass", "[0.09, 0.2, 0.03]", 20000, "D5500K" },
		{ "blue sky", "[0.16, 0.32, 0.75]", 20000, "D65" },
		{ "a red wall", "[0.45, 0.05, 0.04]", 400, "LED" },
		{ "green laser light", "0.5", 400, NULL },
	};
	const struct shoot shoot = { .frames = 20 };
	struct scratch laser;

	if (know_lights(trial) ||
	    scratch_open(&laser, "525,0\n530,1\n535,1\n540,0\n", &trial->error))
		return -EIO;

	int ret = 0;

	for (size_t i = 0; i < ARRAY_SIZE(views) && !ret; i++) {
		ret = trial_shoot(trial, views[i].name, shoot,
				  "colour: %s\nlight: {lux: %d, illuminant: %s}\n", views[i].colour,
				  views[i].lux,
				  views[i].illuminant ? views[i].illuminant : laser.path);
		board_add(&trial->board, AWB_ONE_COLOUR,
			  implausibility_degrees(trial, &trial->frames[shoot.frames - 1]), "%s",
			  views[i].name);
	}

	scratch_close(&laser);
	return ret;
}

/* The last few frames are added up, so that noise does not count. */
#define CHART_FRAMES 16
#define FIRST_CHART_FRAME 12

static void see_chart(void *context, int frame, const struct picture *picture)
{
	double(*sums)[3] = context;
	double patches[CHECKER_PATCHES][3];

	if (frame < FIRST_CHART_FRAME)
		return;

	picture_chart(picture, patches);
	for (int i = 0; i < 3 * CHECKER_PATCHES; i++)
		sums[i / 3][i % 3] += patches[i / 3][i % 3];
}

/* The centre, and then the corners. Each is a tenth of the width and of the height. */
static void see_corners(void *context, int frame, const struct picture *picture)
{
	static const double places[5][2] = {
		{ 0.45, 0.45 }, { 0, 0 }, { 1, 0 }, { 0, 1 }, { 1, 1 }
	};
	int width = picture->format.width, height = picture->format.height;
	double(*sums)[3] = context;

	for (int i = 0; frame >= FIRST_CHART_FRAME && i < 5; i++) {
		struct simcam_rect rect = { places[i][0] * width, places[i][1] * height, width / 10,
					    height / 10 };
		double colour[3];

		picture_mean(picture, rect, colour);
		for (int c = 0; c < 3; c++)
			sums[i][c] += colour[c];
	}
}

static int try_chart(struct trial *trial, const char *illuminant)
{
	double patches[CHECKER_PATCHES][3] = { { 0 } }, errors[CHECKER_PATCHES], mean = 0;
	const struct shoot shoot = { .frames = CHART_FRAMES, .see = see_chart, .context = patches };
	double published[CHECKER_PATCHES][3];
	char chart[256];

	picture_chart_scene(trial->lab.mode, chart, sizeof(chart));
	if (trial_shoot(trial, "colour chart", shoot, "%slight: {illuminant: %s}\n", chart,
			illuminant))
		return -EIO;

	for (int i = 0; i < CHECKER_PATCHES; i++)
		checker_linear_srgb(i, published[i]);

	colour_chart_errors(patches, published, errors);
	for (int i = 0; i < CHECKER_PATCHES; i++)
		mean += errors[i] / CHECKER_PATCHES;

	board_add(&trial->board, COLOUR_CHART, mean, "%s", illuminant);
	return 0;
}

static int try_shading(struct trial *trial, const char *illuminant)
{
	double sums[5][3] = { { 0 } }, worst = 0;
	const struct shoot shoot = { .frames = CHART_FRAMES, .see = see_corners, .context = sums };

	if (trial_shoot(trial, "colour shading", shoot, "chart: grey\nlight: {illuminant: %s}\n",
			illuminant))
		return -EIO;

	for (int corner = 1; corner < 5; corner++) {
		for (int c = 0; c < 3; c += 2) {
			double ratio =
				sums[corner][c] / sums[corner][1] / (sums[0][c] / sums[0][1]);

			worst = fmax(worst, isnan(ratio) ? INFINITY : fabs(ratio - 1));
		}
	}

	board_add(&trial->board, COLOUR_SHADING, 100 * worst, "%s", illuminant);
	return 0;
}

int score_charts(struct trial *trial)
{
	static const char *const illuminants[] = { "D65", "A", "F11" };

	for (size_t i = 0; i < ARRAY_SIZE(illuminants); i++) {
		if (try_chart(trial, illuminants[i]) || try_shading(trial, illuminants[i]))
			return -EIO;
	}

	return 0;
}
