/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* AWB in closed loop. */
#include "base/util.h"
#include "plant.h"

static const double temperatures_k[] = { 2300, 2856, 4000, 5000, 6500, 7500 };

static double degrees_from_light(const struct plant *plant, const double colour[3])
{
	double light[3], dot = 0, a = 0, b = 0;

	plant_light(plant->temperature_k, light);
	for (int c = 0; c < 3; c++) {
		dot += light[c] * colour[c];
		a += light[c] * light[c];
		b += colour[c] * colour[c];
	}

	return acos(fmin(dot / sqrt(a * b), 1)) * 180 / M_PI;
}

static double error_degrees(const struct plant *plant)
{
	const float *gains = plant->parameters.p2.gains;

	return degrees_from_light(plant, (double[]){ 1 / gains[0], 1 / gains[1], 1 / gains[2] });
}

static double grey_world_degrees(const struct plant *plant)
{
	double sum[3] = { 0 };

	for (int y = 0; y < SIMCAM_ZONES_Y; y++) {
		for (int i = 0; i < 3 * SIMCAM_ZONES_X; i++)
			sum[i % 3] += plant->statistics.zones[y][i / 3].sum[i % 3];
	}

	return degrees_from_light(plant, sum);
}

static void grey_card_comes_out_grey(void **state)
{
	struct plant *plants[] = { *state, plant_create(NULL) };

	for (size_t i = 0; i < 2 * ARRAY_SIZE(temperatures_k); i++) {
		struct plant *plant = plants[i % 2];

		plant->temperature_k = temperatures_k[i / 2];
		plant->lux = i / 2 % 2 ? 20000 : 100;
		plant_start(plant);
		plant_run(plant, 10);
		assert_near(error_degrees(plant), 0, 0.3);
		assert_int_equal(plant->results.awb_state, SIMCAM_AWB_CONVERGED);
		if (plant == *state)
			assert_near(plant->results.temperature_k / plant->temperature_k, 1, 0.02);
	}
	plant_destroy(plants[1]);
}

static void halves_the_error_of_grey_world(void **state)
{
	struct plant *plant = *state;
	double ours = 0, theirs = 0;

	plant_start(plant);
	for (int i = 0; i < 24; i++) {
		plant_scatter(plant, i);
		plant->temperature_k = temperatures_k[i % ARRAY_SIZE(temperatures_k)];
		plant_run(plant, 10);
		assert_int_equal(plant->results.awb_state, SIMCAM_AWB_CONVERGED);
		ours += error_degrees(plant) / 24;
		theirs += grey_world_degrees(plant) / 24;
	}

	assert_true(ours < 3);
	assert_true(ours < theirs / 2);
}

static void follows_a_lamp_off_the_locus(void **state)
{
	struct plant *plant = *state;
	double light[3];

	/* To the sensor, a greenish lamp and a greenish card are the same. */
	plant_paint(plant, PLANT_VIEW, 0.18 * 0.9, 0.18, 0.18 * 0.9);
	plant_start(plant);
	plant_run(plant, 10);
	plant_light(plant->temperature_k, light);
	assert_near(plant->parameters.p2.gains[0] * light[0] * 0.9, 1, 0.015);
	assert_near(plant->parameters.p2.gains[2] * light[2] * 0.9, 1, 0.015);
}

static void one_colour_keeps_its_colour(void **state)
{
	struct plant *plant = *state;
	/* Grass, sky, a red wall and laser light. */
	static const double colours[][3] = {
		{ 0.11, 0.2, 0.08 }, { 0.2, 0.35, 0.62 }, { 0.4, 0.1, 0.08 }, { 0.02, 0.5, 0.05 }
	};

	plant->lux = 20000;
	plant->temperature_k = 6000;
	for (size_t i = 0; i < ARRAY_SIZE(colours); i++) {
		plant_paint(plant, PLANT_VIEW, colours[i][0], colours[i][1], colours[i][2]);
		plant_start(plant);
		plant_run(plant, 15);
		assert_true(grey_world_degrees(plant) > 15);
		assert_near(error_degrees(plant), 0, 5);
	}
}

static void a_window_is_left_out_but_a_subject_on_a_backdrop_is_not(void **state)
{
	struct plant *plant = *state;
	const struct simcam_rect bright = { 8, 4, 16, 13 };

	/* Daylight behind a dim wall and table. */
	plant->temperature_k = 2856;
	plant_paint(plant, PLANT_VIEW, 0.03, 0.03, 0.03);
	plant_paint(plant, (struct simcam_rect){ 0, 17, 32, 7 }, 0.01, 0.01, 0.01);
	plant_paint(plant, bright, 0.35, 0.6, 1);
	plant_start(plant);
	plant_run(plant, 15);
	assert_near(error_degrees(plant), 0, 3);

	plant_paint(plant, PLANT_VIEW, 0.04, 0.03, 0.02);
	plant_paint(plant, bright, 0.6, 0.6, 0.6);
	plant_start(plant);
	plant_run(plant, 15);
	assert_near(error_degrees(plant), 0, 3);
}

static void holds_still_in_noise_and_in_darkness(void **state)
{
	struct plant *plant = *state;

	plant_scatter(plant, 3);
	plant->lux = 3;
	plant_start(plant);
	plant_run(plant, 15);

	double red = plant->parameters.p2.gains[0];

	for (int i = 0; i < 200; i++) {
		plant->lux = i < 150 ? 3 : 0;
		plant_run(plant, 1);
		assert_near(plant->parameters.p2.gains[0] / red, 1, 0.005);
	}
}

static void holds_still_through_a_glare(void **state)
{
	struct plant *plant = *state;

	plant_scatter(plant, 3);
	plant_start(plant);
	plant_run(plant, 15);

	double red = plant->parameters.p2.gains[0];

	plant->lux *= 8;
	for (int i = 0; i < 15; i++) {
		plant_run(plant, 1);
		assert_near(plant->parameters.p2.gains[0] / red, 1, 0.02);
	}
}

static void presets_bound_the_temperature(void **state)
{
	struct plant *plant = *state;
	/* The ends nearest to the light's 9000 K. */
	static const double limits_k[] = { 8500, 3000, 3500, 4700, 5000, 6600, 8500 };

	plant->temperature_k = 9000;
	plant_start(plant);
	for (int mode = SIMCAM_AWB_AUTO; mode <= SIMCAM_AWB_CLOUDY; mode++) {
		plant->controls.awb.mode = mode;
		plant_run(plant, 3);
		assert_true(plant->results.temperature_k >= 0.7 * limits_k[mode] &&
			    plant->results.temperature_k <= limits_k[mode] + 10);
	}
}

static void manual_gains_and_temperature_imply_each_other(void **state)
{
	struct plant *plant = *state;
	const float *gains = plant->parameters.p2.gains;
	double light[3];

	plant_start(plant);
	plant_run(plant, 10);
	plant->controls.awb.automatic = false;
	plant_run(plant, 2);
	plant->temperature_k = 3000;
	plant_run(plant, 10);
	assert_near(plant->results.temperature_k, 5000, 50);
	assert_int_equal(plant->results.awb_state, SIMCAM_AWB_INACTIVE);

	plant->controls.awb.temperature_k = 3000;
	plant_run(plant, 3);
	assert_near(error_degrees(plant), 0, 0.05);
	assert_int_equal(plant->results.temperature_k, 3000);

	plant_light(7000, light);
	plant->controls.awb.temperature_k = 0;
	plant->controls.awb.gains[0] = 1 / light[0];
	plant->controls.awb.gains[1] = 1 / light[2];
	plant_run(plant, 3);
	assert_near(gains[0], plant->controls.awb.gains[0], 0);
	assert_near(gains[2], plant->controls.awb.gains[1], 0);
	assert_near(plant->results.temperature_k, 7000, 2);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		plant_test(grey_card_comes_out_grey),
		plant_test(halves_the_error_of_grey_world),
		plant_test(follows_a_lamp_off_the_locus),
		plant_test(one_colour_keeps_its_colour),
		plant_test(a_window_is_left_out_but_a_subject_on_a_backdrop_is_not),
		plant_test(holds_still_in_noise_and_in_darkness),
		plant_test(holds_still_through_a_glare),
		plant_test(presets_bound_the_temperature),
		plant_test(manual_gains_and_temperature_imply_each_other),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
