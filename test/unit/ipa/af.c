/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* AF in closed loop. */
#include "base/util.h"
#include "plant.h"

#define MIDDLE ((struct simcam_rect){ 10, 6, 12, 12 })

static void expect_focus(struct plant *plant, double dioptres, int frames)
{
	plant_run(plant, frames);
	assert_int_equal(plant->results.af_state, SIMCAM_AF_FOCUSED);
	assert_near(plant->frame.actual.lens_dioptres, dioptres, 0.15);
}

static void expect_rest(struct plant *plant, int state, int frames)
{
	float dioptres = plant->frame.actual.lens_dioptres;

	for (int i = 0; i < frames; i++) {
		plant_run(plant, 1);
		assert_int_equal(plant->results.af_state, state);
		assert_near(plant->frame.actual.lens_dioptres, dioptres, 0.05);
	}
}

static void check_distances(struct plant *plant, int frames)
{
	static const double distances[] = { 0, 0.3, 1, 2.7, 5.5, 8.3, 10 };

	for (size_t i = 0; i < ARRAY_SIZE(distances); i++) {
		plant_place(plant, PLANT_VIEW, distances[i]);
		plant_start(plant);
		expect_focus(plant, distances[i], frames);
	}
}

static void phase_lands_in_10_frames(void **state)
{
	struct plant *plant = *state;

	plant->sensor.phase_detection = true;
	check_distances(plant, 10);
	plant->lux = 20;
	check_distances(plant, 10);
}

static void contrast_lands_in_30_frames(void **state)
{
	struct plant *plant = *state;

	/* From a narrow peak to one as wide as that of a much enlarged picture. */
	for (int i = 0; i < 4; i++) {
		plant->blur_per_dioptre = 4.5 / (1 << i);
		plant->lux = 400;
		check_distances(plant, 30);
		plant->lux = 20;
		check_distances(plant, 30);
	}
}

static void awkward_cameras_still_focus(void **state)
{
	struct plant *plant = *state;

	for (int i = 0; i < 2 * 5; i++) {
		int fault = i / 2;

		plant->sensor.phase_detection = i % 2;
		plant->sensor.delay_frames = fault == 0 ? 1 : fault == 1 ? 4 : 2;
		plant->lose_every = fault == 2 ? 3 : 0;
		plant->lens_dioptres_per_frame = fault == 3 ? 0.7 : 6;
		plant->lens_play_dioptres = fault == 4 ? 0.25 : 0;
		plant_place(plant, PLANT_VIEW, 6.4);
		plant_start(plant);
		expect_focus(plant, 6.4, 55);
		plant_place(plant, PLANT_VIEW, 0.6);
		expect_focus(plant, 0.6, 60);
		expect_rest(plant, SIMCAM_AF_FOCUSED, 20);
	}
}

static void phase_slope_is_learnt_without_tuning(void **state)
{
	struct plant *plant = plant_create(NULL);

	(void)state;
	plant->sensor.phase_detection = true;
	check_distances(plant, 15);
	plant_place(plant, PLANT_VIEW, 2);
	expect_focus(plant, 2, 10);
	plant_destroy(plant);
}

static void follows_the_subject(void **state)
{
	struct plant *plant = *state;
	static const double path[] = { 1, 10, 1, 1.8 };

	for (int phase = 0; phase < 2; phase++) {
		plant->sensor.phase_detection = phase;
		plant_start(plant);
		for (size_t i = 0; i < ARRAY_SIZE(path); i++) {
			plant_place(plant, PLANT_VIEW, path[i]);
			expect_focus(plant, path[i], phase ? 10 : 30);
			expect_rest(plant, SIMCAM_AF_FOCUSED, 10);
		}
	}
}

static void a_subject_just_before_its_background_wins(void **state)
{
	struct plant *plant = *state;

	/* Stripes of both, so near in depth that their contrast peaks merge. */
	plant->lux = 4000;
	plant->detail = 0.02;
	plant_place(plant, PLANT_VIEW, 2);
	for (int x = 0; x < SIMCAM_ZONES_X; x += 4)
		plant_place(plant, (struct simcam_rect){ x, 0, 2, SIMCAM_ZONES_Y }, 2.6);

	for (int phase = 0; phase < 2; phase++) {
		plant->sensor.phase_detection = phase;
		plant_start(plant);
		expect_focus(plant, 2.6, 30);
	}
}

static void survives_changes_during_a_scan(void **state)
{
	struct plant *plant = *state;

	/* With twice the noise that the tuning admits to. */
	plant->noise_scale = 2;
	for (int i = 0; i < 3 * 6; i++) {
		plant->lux = 300;
		plant_place(plant, PLANT_VIEW, 4);
		plant_start(plant);
		plant_run(plant, 3 + 3 * (i / 3));
		plant->lux *= i % 3 == 0 ? 16 : i % 3 == 1 ? 1 / 16.0 : 1;
		plant_place(plant, PLANT_VIEW, i % 3 == 2 ? 8 : 4);
		expect_focus(plant, plant->dioptres[0][0], 60);
	}
}

static void does_not_hunt_in_a_small_noisy_window(void **state)
{
	struct plant *plant = *state;

	plant->lux = 15;
	plant->controls.af.metering = SIMCAM_AF_METERING_WINDOWS;
	plant->controls.af.windows[0] = (struct simcam_rect){ 200, 200, 200, 200 };
	plant->controls.af.window_count = 1;
	plant->detail = 0.02;
	plant_place(plant, (struct simcam_rect){ 0, 0, 6, 6 }, 5);

	for (int phase = 0; phase < 2; phase++) {
		plant->sensor.phase_detection = phase;
		plant_start(plant);
		plant_run(plant, 30);
		assert_near(plant->frame.actual.lens_dioptres, 5, 0.3);
		expect_rest(plant, SIMCAM_AF_FOCUSED, 300);

		/* Nor does a change of light start a scan. */
		plant->lux *= 8;
		expect_rest(plant, SIMCAM_AF_FOCUSED, 40);
		plant->lux /= 8;
	}
}

static void picks_the_middle_of_two_planes(void **state)
{
	struct plant *plant = *state;

	plant->blur_per_dioptre = 2.2;
	plant_place(plant, MIDDLE, 7);
	for (int phase = 0; phase < 2; phase++) {
		plant->sensor.phase_detection = phase;
		plant_start(plant);
		expect_focus(plant, 7, 30);
	}
}

static void blank_wall_fails_until_there_is_detail(void **state)
{
	struct plant *plant = *state;

	for (int i = 0; i < 4; i++) {
		plant->sensor.phase_detection = i % 2;
		plant->lux = i / 2 ? 10 : 3000;
		plant->noise_scale = i / 2 ? 3 : 1;
		plant->detail = 0;
		plant_start(plant);
		plant_run(plant, 30);
		expect_rest(plant, SIMCAM_AF_FAILED, 150);

		plant->detail = 0.02;
		plant_place(plant, PLANT_VIEW, 3);
		expect_focus(plant, 3, 40);
	}
}

static void range_and_speed_act(void **state)
{
	struct plant *plant = *state;
	int frames[2] = { 0 };

	for (int speed = 0; speed < 2; speed++) {
		plant->controls.af.speed = speed;
		plant_start(plant);
		do
			plant_run(plant, 1);
		while (plant->results.af_state == SIMCAM_AF_SCANNING && ++frames[speed] < 99);
		expect_focus(plant, 1, 0);
	}
	assert_true(frames[SIMCAM_AF_SPEED_FAST] < frames[SIMCAM_AF_SPEED_NORMAL]);

	for (int phase = 0; phase < 2; phase++) {
		plant->sensor.phase_detection = phase;
		plant->controls.af.range = SIMCAM_AF_RANGE_MACRO;
		plant_place(plant, PLANT_VIEW, 1);
		plant_start(plant);
		plant_run(plant, 35);
		assert_true(plant->frame.actual.lens_dioptres >= 3);
		expect_rest(plant, SIMCAM_AF_FAILED, 30);

		plant_place(plant, PLANT_VIEW, 11.6);
		plant->controls.af.range = SIMCAM_AF_RANGE_FULL;
		expect_focus(plant, 11.6, 60);
	}
}

/* Runs to the frame that carries the controls as they are now. */
static void apply(struct plant *plant)
{
	plant_run(plant, plant->sensor.delay_frames + 1);
}

static void manual_and_auto_modes(void **state)
{
	struct plant *plant = *state;

	plant->controls.af.mode = SIMCAM_AF_MANUAL;
	plant->controls.af.lens_dioptres = 4;
	plant->controls.af.trigger = SIMCAM_AF_TRIGGER_START;
	plant_start(plant);
	plant_run(plant, 1);
	assert_near(plant->frame.actual.lens_dioptres, 4, 0);
	expect_rest(plant, SIMCAM_AF_IDLE, 5);

	int32_t blurred = plant->results.focus_figure;

	plant->controls.af.mode = SIMCAM_AF_AUTO;
	expect_rest(plant, SIMCAM_AF_IDLE, 10);
	plant->controls.af.trigger = SIMCAM_AF_TRIGGER_START;
	apply(plant);
	assert_int_equal(plant->results.af_state, SIMCAM_AF_SCANNING);
	expect_focus(plant, 1, 30);
	assert_true(plant->results.focus_figure > 1.5 * blurred);

	plant_place(plant, PLANT_VIEW, 6);
	expect_rest(plant, SIMCAM_AF_FOCUSED, 20);
	plant->controls.af.trigger = SIMCAM_AF_TRIGGER_START;
	plant_run(plant, 8);
	plant->controls.af.trigger = SIMCAM_AF_TRIGGER_CANCEL;
	plant_run(plant, 4);
	expect_rest(plant, SIMCAM_AF_IDLE, 10);

	plant->controls.af.mode = SIMCAM_AF_MANUAL;
	plant->controls.af.lens_dioptres = -1;
	expect_rest(plant, SIMCAM_AF_IDLE, 10);

	/* A mode and a trigger together skip Idle. */
	plant->controls.af.mode = SIMCAM_AF_AUTO;
	plant->controls.af.trigger = SIMCAM_AF_TRIGGER_START;
	apply(plant);
	assert_int_equal(plant->results.af_state, SIMCAM_AF_SCANNING);
}

static void pause_with(struct plant *plant, int pause, int expected)
{
	plant->controls.af.pause = pause;
	apply(plant);
	assert_int_equal(plant->results.af_pause_state, expected);
}

static void pauses(void **state)
{
	struct plant *plant = *state;

	plant_start(plant);
	pause_with(plant, SIMCAM_AF_PAUSE_DEFERRED, SIMCAM_AF_PAUSING);
	expect_focus(plant, 1, 30);
	assert_int_equal(plant->results.af_pause_state, SIMCAM_AF_PAUSED);
	plant_place(plant, PLANT_VIEW, 6);
	expect_rest(plant, SIMCAM_AF_FOCUSED, 20);

	pause_with(plant, SIMCAM_AF_PAUSE_RESUME, SIMCAM_AF_RUNNING);
	expect_focus(plant, 6, 60);

	plant_start(plant);
	plant_run(plant, 3);
	pause_with(plant, SIMCAM_AF_PAUSE_IMMEDIATE, SIMCAM_AF_PAUSED);
	plant_run(plant, 1);
	expect_rest(plant, SIMCAM_AF_IDLE, 10);

	plant->controls.af.mode = SIMCAM_AF_AUTO;
	pause_with(plant, SIMCAM_AF_PAUSE_IMMEDIATE, SIMCAM_AF_RUNNING);
}

static void fixed_focus_stays_idle(void **state)
{
	struct plant *plant = *state;

	plant->sensor.min_dioptres = plant->sensor.max_dioptres = 0.5f;
	plant_start(plant);
	plant_run(plant, 1);
	assert_near(plant->frame.planned.lens_dioptres, 0.5, 0);
	expect_rest(plant, SIMCAM_AF_IDLE, 10);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		plant_test(phase_lands_in_10_frames),
		plant_test(contrast_lands_in_30_frames),
		plant_test(awkward_cameras_still_focus),
		cmocka_unit_test(phase_slope_is_learnt_without_tuning),
		plant_test(follows_the_subject),
		plant_test(a_subject_just_before_its_background_wins),
		plant_test(survives_changes_during_a_scan),
		plant_test(does_not_hunt_in_a_small_noisy_window),
		plant_test(picks_the_middle_of_two_planes),
		plant_test(blank_wall_fails_until_there_is_detail),
		plant_test(range_and_speed_act),
		plant_test(manual_and_auto_modes),
		plant_test(pauses),
		plant_test(fixed_focus_stays_idle),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
