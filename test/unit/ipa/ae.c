/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* AE and flicker, in closed loop. */
#include "base/util.h"
#include "plant.h"

static double level_ev(const struct plant *plant)
{
	return log2(plant_grey_level(plant) / 0.18);
}

static double sensor_ev(const struct plant *plant)
{
	return log2(plant->frame.actual.exposure_ns * 1e-9 * plant->frame.actual.analogue_gain);
}

static void settle(struct plant *plant, double lux)
{
	plant->lux = lux;
	plant_start(plant);
	plant_run(plant, 30);
}

/* Runs on, and returns how far the level moved, in EV. */
static double wander_ev(struct plant *plant, int frames)
{
	double low = INFINITY, high = -INFINITY;

	for (int i = 0; i < frames; i++) {
		plant_run(plant, 1);
		low = fmin(low, level_ev(plant));
		high = fmax(high, level_ev(plant));
	}

	return high - low;
}

static void grey_card_is_right_8_frames_from_cold(void **state)
{
	struct plant *plant = *state;
	static const double luxes[] = { 0.5, 5, 400, 6400, 100000 };

	for (size_t i = 0; i < ARRAY_SIZE(luxes); i++) {
		plant->lux = luxes[i];
		plant_start(plant);
		plant_run(plant, 9);
		assert_near(level_ev(plant), 0, 0.05);
		assert_int_equal(plant->results.ae_state, SIMCAM_AE_CONVERGED);
		assert_near(plant->results.lux / luxes[i], 1, 0.02);
	}
}

static void check_step(struct plant *plant, double step_ev)
{
	double sensor[40], level[40];

	settle(plant, 400);
	plant->lux *= exp2(step_ev);
	for (int i = 0; i < 40; i++) {
		plant_run(plant, 1);
		sensor[i] = sensor_ev(plant);
		level[i] = level_ev(plant);
		if (!i)
			assert_int_equal(plant->results.ae_state, SIMCAM_AE_SEARCHING);
	}

	for (int i = 0; i < 40; i++) {
		assert_true((sensor[39] - sensor[i]) * copysign(1, step_ev) < 0.15);
		assert_true((level[39] - level[i]) * copysign(1, step_ev) < 0.15);
		if (i >= 4 * plant->sensor.delay_frames)
			assert_near(level[i], level[39], 0.15);
	}
}

static void steps_settle_without_overshoot(void **state)
{
	struct plant *plant = *state;

	for (int scene = 0; scene < 6; scene++) {
		if (scene)
			plant_scatter(plant, scene);
		/* A window, five times as bright as white. */
		if (scene > 3)
			plant_paint(plant, (struct simcam_rect){ 4, 2, 12, 12 }, 5, 5, 5);

		for (int delay = 1; delay <= PLANT_MAX_DELAY; delay++) {
			plant->sensor.delay_frames = delay;
			check_step(plant, 4);
			check_step(plant, -4);
		}
	}
}

static void recovers_between_darkness_and_sun(void **state)
{
	struct plant *plant = *state;

	settle(plant, 0);
	assert_int_equal(plant->frame.actual.frame_ns, 200000000);
	plant->lux = 100000;
	plant_run(plant, 14);
	assert_near(level_ev(plant), 0, 0.05);
	plant->lux = 1;
	plant_run(plant, 8);
	assert_near(level_ev(plant), 0, 0.05);
}

static void still_scene_is_still_and_drift_is_smooth(void **state)
{
	struct plant *plant = *state;

	plant_scatter(plant, 1);
	settle(plant, 3);
	assert_true(wander_ev(plant, 300) < 0.002);

	double start = level_ev(plant);

	for (int i = 0; i < 200; i++) {
		double before = level_ev(plant);

		plant->lux *= exp2(0.01);
		plant_run(plant, 1);
		assert_near(level_ev(plant), before, 0.02);
		assert_near(level_ev(plant), start, 0.1);
	}
}

static void frames_lengthen_only_when_gain_is_spent(void **state)
{
	struct plant *plant = *state;

	settle(plant, 12);
	assert_int_equal(plant->frame.actual.frame_ns, 33333000);
	settle(plant, 3);
	assert_near(plant->frame.actual.analogue_gain, 16, 0);
	assert_int_equal(plant->frame.actual.frame_ns, plant->frame.actual.exposure_ns + 100000);

	plant->controls.ae.min_frame_us = plant->controls.ae.max_frame_us = 20000;
	settle(plant, 8);
	assert_int_equal(plant->frame.actual.frame_ns, 20000000);
	assert_int_equal(plant->frame.actual.exposure_ns, 19900000);
	assert_near(level_ev(plant), 0, 0.03);
}

static void manual_values_pass_through(void **state)
{
	struct plant *plant = *state;
	struct simcam_settings *actual = &plant->frame.actual;

	plant->controls.ae.exposure_manual = true;
	plant->controls.ae.exposure_us = 2001;
	settle(plant, 400);
	assert_int_equal(plant->frame.planned.exposure_ns, 2001000);
	assert_near(level_ev(plant), 0, 0.03);

	plant->controls.ae.exposure_manual = false;
	plant->controls.ae.gain_manual = true;
	plant->controls.ae.analogue_gain = 5;
	plant_run(plant, 3);
	assert_near(actual->analogue_gain, 5, 0);
	assert_near(level_ev(plant), 0, 0.03);

	/* 0 freezes what AE last chose. */
	int64_t exposure_ns = actual->exposure_ns;

	plant->controls.ae.exposure_manual = true;
	plant->controls.ae.exposure_us = 0;
	plant_run(plant, 3);
	plant->lux = 50;
	plant_run(plant, 10);
	assert_int_equal(actual->exposure_ns, exposure_ns);
	assert_near(plant->parameters.p2.digital_gain, 1, 0);
	assert_int_equal(plant->results.ae_state, SIMCAM_AE_IDLE);

	plant->controls.ae.exposure_us = 50000;
	plant_run(plant, 3);
	assert_int_equal(actual->frame_ns, 50100000);
}

static void compensation_holds_even_into_clipping(void **state)
{
	struct plant *plant = *state;

	for (int scene = 0; scene < 2; scene++) {
		if (scene)
			plant_scatter(plant, 2);
		plant->controls.ae.compensation_ev = 0;
		settle(plant, 400);

		double base = level_ev(plant);

		for (int ev = -3; ev <= 3; ev++) {
			plant->controls.ae.compensation_ev = ev;
			plant_run(plant, 30);
			assert_near(level_ev(plant) - base, ev, 0.15);
			assert_true(wander_ev(plant, 20) < 0.02);
			assert_int_equal(plant->results.ae_state, SIMCAM_AE_CONVERGED);
		}
	}
}

static double level_with(struct plant *plant, int32_t *control, int32_t value)
{
	*control = value;
	settle(plant, 400);
	return level_ev(plant);
}

static void metering_follows_mode_and_crop(void **state)
{
	struct plant *plant = *state;
	int32_t *mode = &plant->controls.ae.metering;

	/* The middle is 2 EV darker than the rest. */
	plant_paint(plant, (struct simcam_rect){ 10, 7, 12, 10 }, 0.045, 0.045, 0.045);
	assert_near(level_with(plant, mode, SIMCAM_AE_METERING_SPOT), 2, 0.05);

	double matrix = level_with(plant, mode, SIMCAM_AE_METERING_MATRIX);

	assert_near(matrix, 0.2, 0.1);
	assert_true(level_with(plant, mode, SIMCAM_AE_METERING_CENTRE) > matrix + 0.15);

	plant->controls.crop = (struct simcam_rect){ 1100, 800, 900, 700 };
	plant_run(plant, 6);
	assert_near(level_ev(plant), 2, 0.05);
}

static void constraints_and_exposure_modes_act(void **state)
{
	struct plant *plant = *state;
	int32_t *constraint = &plant->controls.ae.constraint;
	int64_t times[3];

	for (int mode = 0; mode < 3; mode++) {
		plant->controls.ae.exposure_mode = mode;
		settle(plant, 80);
		assert_near(level_ev(plant), 0, 0.03);
		times[mode] = plant->frame.actual.exposure_ns;
	}
	assert_true(times[SIMCAM_AE_EXPOSURE_SHORT] < times[SIMCAM_AE_EXPOSURE_NORMAL] / 2);
	assert_true(times[SIMCAM_AE_EXPOSURE_LONG] > times[SIMCAM_AE_EXPOSURE_NORMAL] * 1.5);

	plant_paint(plant, (struct simcam_rect){ 0, 0, 32, 2 }, 2.7, 2.7, 2.7);
	plant_paint(plant, (struct simcam_rect){ 0, 16, 32, 8 }, 0.03, 0.03, 0.03);

	double normal = level_with(plant, constraint, SIMCAM_AE_CONSTRAINT_NORMAL);

	assert_true(2.7 * exp2(normal) > 1);
	assert_true(2.7 * exp2(level_with(plant, constraint, SIMCAM_AE_CONSTRAINT_HIGHLIGHT)) <
		    0.9);
	assert_true(level_with(plant, constraint, SIMCAM_AE_CONSTRAINT_SHADOWS) > normal + 1);
}

static void no_channel_clips_before_white(void **state)
{
	struct plant *plant = *state;
	const struct simcam_p2_params *p2 = &plant->parameters.p2;

	plant->temperature_k = 2200;
	settle(plant, 400);
	assert_true(p2->gains[0] < 0.9);
	assert_true(p2->gains[0] * p2->digital_gain > 0.99);
	assert_near(level_ev(plant), 0, 0.03);
}

static double banding(const struct plant *plant)
{
	double low = INFINITY, high = 0;

	for (int i = 0; i < SIMCAM_ROW_BANDS; i++) {
		low = fmin(low, plant->statistics.row_bands[i]);
		high = fmax(high, plant->statistics.row_bands[i]);
	}

	return high / low - 1;
}

static void manual_flicker_period_removes_bands(void **state)
{
	struct plant *plant = *state;

	plant->flicker_hz = 100;
	settle(plant, 340);
	assert_true(banding(plant) > 0.1);
	plant->controls.ae.flicker_mode = SIMCAM_FLICKER_MANUAL;
	plant->controls.ae.flicker_period_us = 10000;
	plant_run(plant, 3);
	assert_true(banding(plant) < 0.02);
	assert_near(level_ev(plant), 0, 0.05);
}

static void mains_is_detected_and_stripes_are_not(void **state)
{
	struct plant *plant = *state;
	static const int hertz[] = { 0, 100, 120 };
	static const int32_t periods_us[] = { 0, 10000, 8333 };
	static const double luxes[] = { 30, 340, 2500 };

	plant->controls.ae.flicker_mode = SIMCAM_FLICKER_AUTO;
	for (int i = 0; i < 3 * 3 * 2 * 2 * 2; i++) {
		plant->flicker_hz = hertz[i % 3];
		plant->stripes = i / 9 % 2 ? 0.3 : 0;
		plant->sensor.row_ns = i / 18 % 2 ? 6600 : 27000;
		plant->controls.ae.min_frame_us = i / 36 ? 40000 : 33333;
		settle(plant, luxes[i / 3 % 3]);
		assert_int_equal(plant->results.flicker_period_us, periods_us[i % 3]);
		if (!plant->stripes && plant->lux < 500)
			assert_true(banding(plant) < 0.05);
	}
}

static void a_change_of_mains_is_followed(void **state)
{
	struct plant *plant = *state;

	plant->controls.ae.flicker_mode = SIMCAM_FLICKER_AUTO;
	plant->flicker_hz = 100;
	settle(plant, 340);
	plant->flicker_hz = 120;
	plant_run(plant, 120);
	assert_int_equal(plant->results.flicker_period_us, 8333);
	plant->flicker_hz = 0;
	plant->lux = 100;
	plant_run(plant, 120);
	assert_int_equal(plant->results.flicker_period_us, 0);
}

static void probes_are_too_faint_to_see_and_stop(void **state)
{
	struct plant *plant = *state;
	int64_t longest_ns = 0;

	/* At 30 fps these bands stand still, so only a probe can find them. */
	plant->controls.ae.flicker_mode = SIMCAM_FLICKER_AUTO;
	plant->flicker_hz = 120;
	plant->lux = 340;
	plant_start(plant);
	plant_run(plant, 4);

	for (int i = 0; i < 300; i++) {
		plant_run(plant, 1);
		assert_true(banding(plant) < 0.025);
		assert_near(level_ev(plant), 0, 0.015);
		longest_ns = MAX(longest_ns, plant->frame.actual.exposure_ns);
	}
	assert_int_equal(plant->results.flicker_period_us, 8333);

	/* A new view under the same light can hold no bands. */
	plant_paint(plant, (struct simcam_rect){ 0, 0, 32, 4 }, 0.2, 0.2, 0.2);
	for (int i = 0; i < 120; i++) {
		plant_run(plant, 1);
		assert_int_equal(plant->frame.actual.exposure_ns, longest_ns);
	}
}

static void headroom_gives_way_to_flicker_and_noise(void **state)
{
	struct plant *plant = *state;
	const struct simcam_zone *shirt = &plant->statistics.zones[1][1];

	plant_paint(plant, PLANT_VIEW, 0.08, 0.08, 0.08);
	plant_paint(plant, (struct simcam_rect){ 0, 0, 8, 8 }, 0.8, 0.8, 0.8);
	settle(plant, 640);
	assert_true(0.8 * exp2(level_ev(plant)) > 1);
	assert_int_equal(shirt->clipped, 0);

	plant->controls.ae.flicker_mode = SIMCAM_FLICKER_MANUAL;
	plant->controls.ae.flicker_period_us = 10000;
	assert_true(plant->frame.actual.exposure_ns < 9000000);
	settle(plant, 640);
	assert_int_equal(plant->frame.actual.exposure_ns, 10000000);

	plant->controls.ae.flicker_mode = SIMCAM_FLICKER_OFF;
	settle(plant, 5);
	assert_near(plant->parameters.p2.digital_gain, 1, 0.01);
}

static void metering_is_steady_under_flicker(void **state)
{
	struct plant *plant = *state;
	static const int32_t frames_us[] = { 33333, 16667, 40000, 35000 };

	plant->sensor.row_ns = 6600;
	for (int i = 0; i < 8; i++) {
		plant->flicker_hz = i % 2 ? 100 : 120;
		plant->controls.ae.min_frame_us = frames_us[i / 2];
		settle(plant, 4000);
		assert_true(wander_ev(plant, 100) < 0.014);
		assert_int_equal(plant->results.ae_state, SIMCAM_AE_CONVERGED);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		plant_test(grey_card_is_right_8_frames_from_cold),
		plant_test(steps_settle_without_overshoot),
		plant_test(recovers_between_darkness_and_sun),
		plant_test(still_scene_is_still_and_drift_is_smooth),
		plant_test(frames_lengthen_only_when_gain_is_spent),
		plant_test(manual_values_pass_through),
		plant_test(compensation_holds_even_into_clipping),
		plant_test(metering_follows_mode_and_crop),
		plant_test(constraints_and_exposure_modes_act),
		plant_test(no_channel_clips_before_white),
		plant_test(manual_flicker_period_removes_bands),
		plant_test(mains_is_detected_and_stripes_are_not),
		plant_test(a_change_of_mains_is_followed),
		plant_test(probes_are_too_faint_to_see_and_stop),
		plant_test(headroom_gives_way_to_flicker_and_noise),
		plant_test(metering_is_steady_under_flicker),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
