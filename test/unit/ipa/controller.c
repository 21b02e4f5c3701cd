/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Tuning files, the blocks that only follow them, and the controller as a whole. */
#include "base/random.h"
#include "base/shipped.h"
#include "base/util.h"
#include "plant.h"

#include <stdio.h>

static const char measured[] =
	"algorithms:\n"
	"  black_level: {code: 66.5}\n"
	"  noise:\n"
	"    models:\n"
	"      - {binning: 1, shot: 4e-4, read: 2e-3, output: 1e-3}\n"
	"      - {binning: 4, shot: 5e-5, read: 5e-4, output: 1e-3}\n"
	"  shading:\n"
	"    gains:\n"
	"      - {temperature_k: 2500, red: [1, 1], green: [1, 0.5]}\n"
	"      - {temperature_k: 10000, red: [2, 1], green: [1, 0.5]}\n"
	"  colour_matrix:\n"
	"    matrices:\n"
	"      - {temperature_k: 2500, matrix: [2, -1, 0, 0, 1, 0, 0, 0, 1]}\n"
	"      - {temperature_k: 10000, matrix: [1, 0, 0, 0, 1, 0, 0, -1, 2]}\n";

/* At gain 4, and halfway between the two temperatures in mireds. */
static int measured_setup(void **state)
{
	struct plant *plant = plant_create(measured);

	plant->controls.ae.gain_manual = true;
	plant->controls.ae.analogue_gain = 4;
	plant->controls.awb.automatic = false;
	plant->controls.awb.temperature_k = 4000;
	*state = plant;
	return 0;
}

#define measured_test(test) cmocka_unit_test_setup_teardown(test, measured_setup, plant_teardown)

static void first_frame(struct plant *plant)
{
	plant_start(plant);
	plant_run(plant, 1);
}

static void black_level_and_noise_follow_the_tuning(void **state)
{
	struct plant *plant = *state;
	const struct simcam_p2_params *p2 = &plant->parameters.p2;

	plant_start(plant);
	assert_near(plant->parameters.p1.black_level, 66.5, 0);

	/* Binning by 2 is not listed, and averages four pixels. */
	first_frame(plant);
	assert_near(p2->noise.slope, 4e-4, 1e-9);
	assert_near(p2->noise.constant, 17e-6, 1e-9);
	plant->sensor.binning = 4;
	first_frame(plant);
	assert_near(p2->noise.slope, 2e-4, 1e-9);
	assert_near(p2->noise.constant, 5e-6, 1e-9);

	float denoise = p2->denoise_sigmas, amount = p2->sharpen_amount;

	assert_true(denoise > 0 && amount > 0);
	plant->controls.isp.noise_reduction = SIMCAM_NOISE_REDUCTION_OFF;
	plant->controls.isp.sharpness = 2;
	first_frame(plant);
	assert_near(p2->denoise_sigmas, 0, 0);
	assert_near(p2->sharpen_amount, 2 * amount, 0);
}

static void shading_follows_temperature_and_window(void **state)
{
	struct plant *plant = *state;
	const struct simcam_p1_params *p1 = &plant->parameters.p1;

	first_frame(plant);
	assert_near(p1->shading[0][12][16], 1, 1e-6);
	assert_near(p1->shading[0][0][0], 3.5, 1e-5);
	assert_near(p1->shading[2][24][32], 2.5, 1e-5);

	/* This window runs from the centre to half the radius. */
	plant->sensor.window = (struct simcam_rect){ 1600, 1200, 800, 600 };
	plant->controls.crop = plant->sensor.window;
	first_frame(plant);
	assert_near(p1->shading[1][0][0], 1, 1e-6);
	assert_near(p1->shading[1][24][32], 1 + 0.25 + 0.5 / 16, 1e-5);
}

static void a_lamp_has_its_own_shading(void **state)
{
	struct plant *plant = plant_create("algorithms:\n"
					   "  awb:\n"
					   "    locus:\n"
					   "      - {temperature_k: 2500, red: 1, blue: 0.25}\n"
					   "      - {temperature_k: 10000, red: 0.25, blue: 1}\n"
					   "  shading:\n"
					   "    gains:\n"
					   "      - {temperature_k: 4000, green: [1]}\n"
					   "      - {lamp: [0.4, 0.4], green: [2]}\n");
	/* On the locus, at the lamp, and midway between them in chroma. */
	const double gains[] = { 2, 2.5, sqrt(5) }, corners[] = { 2, 3, 2.5 };

	(void)state;
	plant->controls.awb.automatic = false;
	for (size_t i = 0; i < ARRAY_SIZE(gains); i++) {
		plant->controls.awb.gains[0] = plant->controls.awb.gains[1] = gains[i];
		first_frame(plant);
		assert_near(plant->parameters.p1.shading[1][0][0], corners[i], 1e-3);
	}
	plant_destroy(plant);
}

static void expect_matrix(struct plant *plant, const float *expected)
{
	first_frame(plant);
	for (int i = 0; i < 9; i++)
		assert_near(plant->parameters.p2.matrix[i], expected[i], 1e-4);
}

static void matrix_follows_temperature_and_controls(void **state)
{
	struct plant *plant = *state;
	static const float swap[9] = { 0, 0, 1, 0, 1, 0, 1, 0, 0 };

	expect_matrix(plant, (float[]){ 1.5f, -0.5f, 0, 0, 1, 0, 0, -0.5f, 1.5f });
	plant->controls.awb.matrix_given = true;
	memcpy(plant->controls.awb.matrix, swap, sizeof(swap));
	expect_matrix(plant, swap);

	plant->controls.isp.saturation = 0;
	expect_matrix(plant, (float[]){ 0.0722f, 0.7152f, 0.2126f, 0.0722f, 0.7152f, 0.2126f,
					0.0722f, 0.7152f, 0.2126f });

	plant->sensor.monochrome = true;
	expect_matrix(plant, (float[]){ 1, 0, 0, 0, 1, 0, 0, 0, 1 });
	assert_near(plant->parameters.p2.gains[0], 1, 0);
	assert_near(plant->parameters.p2.gains[2], 1, 0);
}

static void tone_is_srgb_until_bent(void **state)
{
	struct plant *plant = *state;
	const float *tone = plant->parameters.p2.tone;

	first_frame(plant);
	for (int i = 0; i < SIMCAM_TONE_POINTS; i++) {
		double linear =
			tone[i] <= 0.04045 ? tone[i] / 12.92 : pow((tone[i] + 0.055) / 1.055, 2.4);

		assert_near(linear, i * i / 65536.0, 1e-6);
	}

	float shadow = tone[40], light = tone[200];

	plant->controls.isp.contrast = 1.3f;
	first_frame(plant);
	assert_true(tone[40] < shadow && tone[200] > light);
	plant->controls.isp.contrast = 1;
	plant->controls.isp.brightness = 0.1f;
	first_frame(plant);
	assert_near(tone[40], shadow + 0.1, 1e-6);
	plant->controls.isp.brightness = 0;
	plant->controls.isp.gamma = 1;
	first_frame(plant);
	assert_near(tone[128], 0.25, 0.01);
}

static void bad_files_name_line_and_key(void **state)
{
	static const char *const cases[][2] = {
		{ "ae: {targt: 0.2}", ":2: algorithms.ae.targt: unknown key" },
		{ "ae: {target: 2}", ":2: algorithms.ae.target:" },
		{ "awb: {locus: [{temperature_k: 3000, red: 1, blue: 1}]}", "at least two" },
		{ "awb: {locus: [{temperature_k: 3000, red: 1, blue: 1},"
		  " {temperature_k: 6000, red: 2, blue: 1}]}",
		  "locus[1]: blue over red must rise" },
		{ "awb: {modes: {auto: [6000, 3000]}}", "modes.auto: the lower" },
		{ "shading: {gains: [{temperature_k: 3000, green: [1]},"
		  " {temperature_k: 3000, green: [1]}]}",
		  "gains[1].temperature_k: must be higher" },
		{ "colour_matrix: {matrices: [{temperature_k: 3000,"
		  " matrix: [1, 0, 0, 0, 2, 0, 0, 0, 1]}]}",
		  "row 2 must add up to 1" },
		{ "noise: {models: [{shot: 0.001, read: 0}]}", "output" },
		{ "af: {ranges_dioptres: {macro: [9, 3]}}", "macro: the far end" },
	};
	struct error error;
	char text[512];

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		snprintf(text, sizeof(text), "algorithms:\n  %s\n", cases[i][0]);
		assert_null(controller_create(unit_write("bad.yaml", text), &error));
		assert_contains(error.text, cases[i][1]);
	}

	assert_null(controller_create(unit_write("scene.yaml", "distance: 1\n"), &error));
	assert_contains(error.text, "algorithms");
	assert_null(controller_create(unit_path("missing.yaml"), &error));
	assert_contains(error.text, "missing.yaml");
}

static void shipped_files_load(void **state)
{
	static const char *const names[] = { "back", "front", "mono", "goldfish" };
	char path[PATH_MAX];
	struct error error;

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(names); i++) {
		assert_int_equal(shipped_find(SHIPPED_TUNING, names[i], path, &error), 0);

		struct controller *controller = controller_create(path, &error);

		if (!controller)
			fail_msg("%s", error.text);
		controller_destroy(controller);
	}
}

static void reconfigured_is_as_fresh(void **state)
{
	struct plant *used = *state, *fresh = plant_create(plant_tuning);

	used->lux = 9;
	used->flicker_hz = 100;
	used->temperature_k = 2800;
	plant_start(used);
	plant_run(used, 25);
	used->lux = fresh->lux;
	used->flicker_hz = 0;
	used->temperature_k = fresh->temperature_k;

	plant_start(used);
	plant_start(fresh);
	for (int i = 0; i < 30; i++) {
		plant_run(used, 1);
		plant_run(fresh, 1);
		assert_memory_equal(&used->parameters, &fresh->parameters,
				    sizeof(used->parameters));
		assert_memory_equal(&used->results, &fresh->results, sizeof(used->results));
	}
	plant_destroy(fresh);
}

static void scramble(struct plant *plant, uint64_t key)
{
	struct simcam_controls *controls = &plant->controls;

	plant->lux = random_bits(key, 0) % 5 ? pow(10, 8 * random_uniform(key, 1) - 2) : 0;
	plant_scatter(plant, key);
	plant_place(plant, PLANT_VIEW, 20 * random_uniform(key, 2));
	controls->ae.exposure_manual = random_bits(key, 3) % 4 == 0;
	controls->ae.gain_manual = random_bits(key, 4) % 4 == 0;
	controls->ae.compensation_ev = 16 * random_uniform(key, 5) - 8;
	controls->ae.metering = random_bits(key, 6) % 3;
	controls->ae.constraint = random_bits(key, 7) % 3;
	controls->ae.flicker_mode = random_bits(key, 8) % 3;
	controls->ae.flicker_period_us = random_bits(key, 9) % 3 * 150000;
	controls->awb.automatic = random_bits(key, 10) % 2;
	controls->awb.gains[0] = random_bits(key, 11) % 3 * 16;
	controls->awb.temperature_k = random_bits(key, 12) % 2 * 1000;
	controls->af.mode = random_bits(key, 13) % 3;
	controls->af.trigger = (int)(random_bits(key, 14) % 3) - 1;
	controls->crop = (struct simcam_rect){ random_bits(key, 15) % 3000, 7, 16, 16 };
}

static void stays_in_range_whatever_comes(void **state)
{
	struct plant *plant = *state;
	const struct simcam_settings *planned = &plant->frame.planned;
	const struct simcam_p2_params *p2 = &plant->parameters.p2;

	plant->sensor.phase_detection = true;
	plant_start(plant);
	for (int i = 0; i < 2000; i++) {
		if (random_bits(7, i) % 8 == 0)
			scramble(plant, i);
		plant_run(plant, 1);
		assert_true(planned->exposure_ns >= 12500 &&
			    planned->exposure_ns <= planned->frame_ns - 100000);
		assert_true(planned->frame_ns >= 33333000 && planned->frame_ns <= 200000000);
		assert_true(planned->analogue_gain >= 1 && planned->analogue_gain <= 16);
		assert_true(planned->lens_dioptres >= 0 && planned->lens_dioptres <= 12);
		assert_true(p2->digital_gain >= 1 && p2->digital_gain * p2->gains[0] <= 32.001);
		assert_true(isfinite(plant->results.lux) && isfinite(p2->gains[2]));
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		measured_test(black_level_and_noise_follow_the_tuning),
		measured_test(shading_follows_temperature_and_window),
		measured_test(matrix_follows_temperature_and_controls),
		plant_test(tone_is_srgb_until_bent),
		cmocka_unit_test(bad_files_name_line_and_key),
		cmocka_unit_test(shipped_files_load),
		plant_test(reconfigured_is_as_fresh),
		plant_test(stays_in_range_whatever_comes),
		cmocka_unit_test(a_lamp_has_its_own_shading),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
