/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Bracketed bursts, their tone mapping, and the choice of the bracket. */
#include "shot.h"

#define WELL_E 20000

static const double bracket[] = { 0.25, 0.0625, 4 };
static const struct simcam_p2_params balance = { .gains = { 2, 1, 1.6f }, .digital_gain = 1 };

/* As P2 would show it, with white at 1. */
static double shown(const struct raw_frame *frame, struct simcam_rect area, int colour)
{
	return shot_level(frame, area, colour) * balance.gains[colour];
}

static bool in_window(double x, double y)
{
	return x > 256 && x < 480 && y > 32 && y < 352;
}

/* A textured room, and a bluish window with bars from 1 to 3.5 stops over white. */
static double window(const struct shot *shot, double x, double y, int colour)
{
	if (!in_window(x, y))
		return shot_texture(shot, x, y, colour) / 8;

	return pow(2, 1 + floor((x - 256) / 37.5) / 2) * (double[]){ 0.35, 1, 0.75 }[colour];
}

static struct simcam_rect bar(int index)
{
	return (struct simcam_rect){ 266 + 75 * index / 2, 100, 16, 180 };
}

static void highlights_and_shadows_both_keep_their_detail(void **state)
{
	const struct simcam_rect room = { 16, 16, 200, 352 };
	struct shot shot = shot_of(window, WELL_E);

	(void)state;
	shot.shake = 4;

	struct series series = series_merge(&shot, bracket, 3);
	double merged = shot_error(&shot, burst_finish(series.burst).raw, room).rms;
	struct merge_result result = burst_finish_hdr(series.burst, &balance);

	assert_between(decibels(shot_error(&shot, shot_take(&shot).raw, room).rms / merged), 5, 10);
	assert_between(result.gain, 2, 6);
	assert_near(shown(result.raw, room, 1) / (0.025 * result.gain), 1, 0.15);

	for (int i = 0; i < 6; i++) {
		double green = shown(result.raw, bar(i), 1);

		assert_between(shown(result.raw, bar(i), 2), 0.25, 1);
		assert_near(shown(result.raw, bar(i), 0) / green, 0.7, 0.01);
		assert_near(shown(result.raw, bar(i), 2) / green, 1.2, 0.015);
		if (i)
			assert_between(green / shown(result.raw, bar(i - 1), 1), 1.1, 1.5);
	}
	series_free(&series);
	shot_free(&shot);
}

/* An even room and window. A square as dark as the room may cross it, 24 pixels a frame. */
static double plain_window(const struct shot *shot, double x, double y, int colour)
{
	bool hidden =
		fabs(x - 320 - 24 * shot->index) < shot->extent && fabs(y - 192) < shot->extent;

	return (in_window(x, y) && !hidden ? 6 : 0.03) * shot_tint(shot, colour);
}

/* Along a row, every four pixels are within `tolerance` of a patch. */
static void assert_even(const struct raw_frame *frame, int from, int to, struct simcam_rect patch,
			double tolerance)
{
	for (int colour = 0; colour < 3; colour++) {
		double level = shown(frame, patch, colour);

		for (int x = from; x < to; x += 4)
			assert_near(shown(frame, (struct simcam_rect){ x, 166, 4, 52 }, colour) /
					    level,
				    1, tolerance);
	}
}

static void an_edge_has_no_halo(void **state)
{
	struct shot shot = shot_of(plain_window, WELL_E);
	struct series series = series_merge(&shot, bracket, 3);
	const struct raw_frame *mapped = burst_finish_hdr(series.burst, &balance).raw;

	(void)state;
	assert_even(mapped, 0, 252, (struct simcam_rect){ 0, 0, 64, 384 }, 0.05);
	assert_even(mapped, 260, 476, (struct simcam_rect){ 350, 170, 40, 40 }, 0.05);
	series_free(&series);
	shot_free(&shot);
}

static void a_subject_before_the_window_shows_once(void **state)
{
	struct shot shot = shot_of(plain_window, WELL_E);

	(void)state;
	shot.extent = 36;

	struct series series = series_merge(&shot, bracket, 3);
	const struct raw_frame *mapped = burst_finish_hdr(series.burst, &balance).raw;

	assert_even(mapped, 288, 352, (struct simcam_rect){ 0, 0, 64, 384 }, 0.1);
	assert_even(mapped, 360, 476, (struct simcam_rect){ 300, 50, 140, 60 }, 0.1);
	series_free(&series);
	shot_free(&shot);
}

static void what_every_frame_clipped_is_white(void **state)
{
	struct shot shot = shot_of(plain_window, WELL_E);
	struct series series = series_merge(&shot, (double[]){ 0.5 }, 1);
	const struct raw_frame *mapped = burst_finish_hdr(series.burst, &balance).raw;

	(void)state;
	for (int colour = 0; colour < 3; colour++)
		assert_between(shown(mapped, bar(2), colour), 0.97, 1.1);
	series_free(&series);
	shot_free(&shot);
}

static void only_what_the_gains_would_clip_is_compressed(void **state)
{
	struct shot shot = shot_of(shot_texture, WELL_E);
	struct series series = series_merge(&shot, bracket, 3);
	struct simcam_p2_params p2 = balance;
	struct merge_result result = burst_finish_hdr(series.burst, &p2);
	int clipped = 0;

	(void)state;
	assert_near(result.gain, 1, 0);
	assert_near(shot_error(&shot, result.raw, shot_whole(&shot)).rms, 0, sqrt(0.156 / WELL_E));

	/* Half of the picture would clip. */
	p2.digital_gain = 5;
	result = burst_finish_hdr(series.burst, &p2);
	for (int y = 0; y < shot.size.height; y += 2)
		for (int x = 0; x < shot.size.width; x += 2)
			clipped += corrected_level(result.raw, x, y) * 2 * 5 > 1;
	assert_between(4.0 * clipped / (512 * 384), 0, 0.02);
	series_free(&series);
	shot_free(&shot);
}

/* The first zones are clipped in part, and the rest of the picture is at `level`. */
static int choose(int zones, int clipped_percent, double level, double *exposures)
{
	struct simcam_statistics statistics = { 0 };

	for (int i = 0; i < SIMCAM_ZONES_X * SIMCAM_ZONES_Y; i++) {
		struct simcam_zone *zone =
			&statistics.zones[i / SIMCAM_ZONES_X][i % SIMCAM_ZONES_X];

		zone->clipped = i < zones ? clipped_percent : 0;
		zone->unclipped = 100 - zone->clipped;
		statistics.histogram[SIMCAM_HISTOGRAM_BINS - 1] += zone->clipped;
		statistics.histogram[(int)(level * SIMCAM_HISTOGRAM_BINS)] += zone->unclipped;
	}
	return burst_bracket(&statistics, &balance, exposures);
}

static void the_bracket_suits_the_scene(void **state)
{
	double exposures[BURST_MAX_BRACKET];

	(void)state;
	assert_int_equal(choose(0, 0, 0.18, exposures), 0);
	assert_int_equal(choose(0, 0, 0.02, exposures), 0);
	assert_int_equal(choose(3, 10, 0.18, exposures), 0);
	assert_int_equal(choose(20, 30, 0.18, exposures), 1);
	assert_int_equal(choose(3, 100, 0.18, exposures), 2);
	assert_int_equal(choose(150, 100, 0.02, exposures), 3);
	assert_memory_equal(exposures, bracket, sizeof(bracket));
}

static double busy(const struct shot *shot, double x, double y, int colour)
{
	return shot_texture(shot, x, y, colour) *
	       (sin(0.07 * x + shot->index) * sin(0.05 * y) > 0.3 ? 40 : 0.2);
}

static void threads_and_kernels_change_nothing(void **state)
{
	static const double exposures[] = { 1, 0.25, 0.0625, 4 };
	uint64_t key = 5;

	(void)state;
	for (int trial = 0; trial < 16; trial++) {
		struct shot shot = shot_of(busy, 500);
		struct simcam_p2_params p2 = balance;
		uint64_t digests[2][2];

		shot.size = (struct simcam_size){ 2 * rig_draw(&key, 16, trial ? 110 : 16),
						  2 * rig_draw(&key, 16, trial ? 90 : 16) };
		shot.order = trial % 5;
		shot.shake = rig_draw(&key, 0, 30);
		rig_draw_floats(&key, &shot.p1, sizeof(shot.p1), 1, 2, trial % 2);
		rig_draw_floats(&key, &p2, sizeof(p2), 0.5, 3, trial % 2);

		for (int n = 0; n < 2; n++) {
			struct series series =
				series_merge_with(&shot, exposures, 4, 1 + 2 * n, n * cpu_flags());

			digests[n][0] = shot_digest(burst_finish(series.burst).raw);
			digests[n][1] = shot_digest(burst_finish_hdr(series.burst, &p2).raw);
			series_free(&series);
		}
		assert_memory_equal(digests[0], digests[1], sizeof(digests[0]));
		shot_free(&shot);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(highlights_and_shadows_both_keep_their_detail),
		cmocka_unit_test(an_edge_has_no_halo),
		cmocka_unit_test(a_subject_before_the_window_shows_once),
		cmocka_unit_test(what_every_frame_clipped_is_white),
		cmocka_unit_test(only_what_the_gains_would_clip_is_compressed),
		cmocka_unit_test(the_bracket_suits_the_scene),
		cmocka_unit_test(threads_and_kernels_change_nothing),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
