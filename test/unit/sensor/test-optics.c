/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The lens, the flash and phase detection, against the laws of optics. */
#include <stdio.h>

#include "base/cpu.h"
#include "base/random.h"
#include "base/util.h"
#include "sensor/imager.h"
#include "sensor/plate.h"

#include "bench.h"
#include "unit.h"

/* A lux second on the scene is 1000 electrons, and an electron a code. */
#define CAMERA                                                                                     \
	"lens: {f_number: 2, focal_length_mm: 4, focus_dioptres: [0, 10.23]}\n"                    \
	"flash: {torch_cd: 20, strobe_cd: 100}\n"                                                  \
	"sensor:\n  size: [512, 384]\n  pixel_um: 2\n  bits: 14\n  black_level: 500\n"             \
	"  phase_detection: true\n  exposure: {fine: true}\n"                                      \
	"  pixel: {response: srgb, e_per_lux_s: 16000, full_well_e: 15000, codes_per_e: 1}\n"

static struct simcam_statistics statistics;

/* Expose a scene for 10 ms. Returns the mean electrons of the green pixels, left and right. */
static struct scene_point shoot(const char *scene_text, enum sensor_flash flash, float dioptres)
{
	static struct bench bench;
	struct driver_settings settings = { .flash = flash };
	double sums[2] = { 0, 0 };
	struct raw_frame raw;
	struct error error;

	settings.settings.exposure_ns = 10000000;
	settings.settings.lens_dioptres = dioptres;
	bench_start(&bench, CAMERA, &settings);

	struct imager_options options = {
		.name = "bench",
		.description = &bench.description,
		.scene = scene_load(unit_write("scene.yaml", scene_text), 0.75, &error),
		.pool = pool_create(1),
		.readout = bench.chip.readout,
		.cpu = cpu_flags(),
	};

	assert_non_null(options.scene);

	struct imager *imager = imager_create(&options);

	assert_int_equal(raw_frame_alloc(&raw, &options.readout.format), 0);
	assert_int_equal(imager_capture(imager, bench_frame(&bench), &raw, &statistics, &error), 0);
	for (int y = 0; y < 384; y += 2) {
		for (int x = 1; x < 200; x += 2) {
			sums[0] += raw_row(&raw, y)[x] - 500;
			sums[1] += raw_row(&raw, y)[312 + x] - 500;
		}
	}

	raw_frame_free(&raw);
	imager_destroy(imager);
	pool_destroy(options.pool);
	scene_free(options.scene);
	return (struct scene_point){ sums[0] / (192 * 100), sums[1] / (192 * 100) };
}

#define RIGHT_HALF "layers: [{colour: 0.5, place: [0.5, 0], size: [1, 1], "

static void the_flash_falls_off_with_the_square_of_distance(void **state)
{
	const char *scene =
		"colour: 0.5\ndistance: 2\nlight: {lux: 0}\n" RIGHT_HALF "distance: 0.5}]";
	/* 25 lux of the same light, to stand for the flash at 2 m. */
	double wanted = shoot("colour: 0.5\nlight: {lux: 25, illuminant: LED}", 0, 1).x;
	struct scene_point strobe = shoot(scene, SENSOR_FLASH_STROBE, 1);
	struct scene_point torch = shoot(scene, SENSOR_FLASH_TORCH, 1);

	(void)state;
	assert_near(wanted, 125, 12);
	assert_near(strobe.x / wanted, 1, 0.005);
	assert_near(strobe.y / wanted, 16, 0.05);
	assert_near(torch.x / wanted, 0.2, 0.002);
	assert_near(torch.y / wanted, 3.2, 0.02);
	assert_near(shoot(scene, SENSOR_FLASH_OFF, 1).y, 0, 0.1);
}

static void the_flash_adds_to_the_light_but_not_to_a_glow(void **state)
{
	const char *scene =
		"colour: 0.5\ndistance: 1\nlight: {lux: 50, illuminant: LED}\n" RIGHT_HALF
		"emissive: true}]";
	struct scene_point off = shoot(scene, SENSOR_FLASH_OFF, 1);
	struct scene_point on = shoot(scene, SENSOR_FLASH_STROBE, 1);

	(void)state;
	assert_near(on.x / off.x, 3, 0.01);
	assert_near(on.y / off.y, 1, 0.002);
}

/* Bars 32 pixels apart, so that every phase zone has an edge. */
static void shoot_bars(double lux, float dioptres)
{
	char scene[2048];
	int used = snprintf(scene, sizeof(scene),
			    "colour: 0.1\ndistance: 0.25\nlight: {lux: %g}\nlayers:\n", lux);

	for (int i = 0; i < SIMCAM_PHASE_ZONES_X; i++)
		used += snprintf(scene + used, sizeof(scene) - used,
				 "  - {colour: 0.8, place: [%g, 0], size: [0.03, 1]}\n",
				 (i + 0.5) / SIMCAM_PHASE_ZONES_X - 0.5);
	shoot(scene, SENSOR_FLASH_OFF, dioptres);
}

/* Returns the mean confidence. */
static double assert_phase(double focus_dioptres)
{
	/* Where the image lies, by the lens equation, and its circle on the sensor in pixels. */
	double sensor_m = 1 / (250 - focus_dioptres), image_m = 1 / (250 - 4.0);
	double circle = 0.002 * (image_m - sensor_m) / image_m / 2e-6;
	double sum = 0, squares = 0, confidence = 0;
	int count = SIMCAM_PHASE_ZONES_X * SIMCAM_PHASE_ZONES_Y;

	for (int i = 0; i < count; i++) {
		struct simcam_phase zone =
			statistics.phase[i / SIMCAM_PHASE_ZONES_X][i % SIMCAM_PHASE_ZONES_X];
		/* Each half of a disc has its centroid 2 d / (3 pi) from the centre. */
		double deviations = (zone.shift - circle * 4 / (3 * M_PI)) * zone.confidence;

		sum += deviations;
		squares += deviations * deviations;
		confidence += zone.confidence;
	}

	assert_near(sum / count, 0, 0.25);
	assert_near(sqrt(squares / count), 1, 0.2);
	return confidence / count;
}

static void phase_shifts_err_as_much_as_their_confidence_says(void **state)
{
	static const float focuses[] = { 1, 6, 4 };
	double bright = 0;

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(focuses); i++) {
		shoot_bars(1000, focuses[i]);
		bright = assert_phase(focuses[i]);
	}

	shoot_bars(2, 4);
	assert_true(assert_phase(4) < bright / 4);
}

static void a_blank_or_burnt_out_view_has_no_phase(void **state)
{
	static const struct simcam_statistics none;

	(void)state;
	shoot("chart: grey", SENSOR_FLASH_OFF, 4);
	assert_memory_equal(statistics.phase, none.phase, sizeof(none.phase));
	shoot_bars(1e5, 4);
	assert_memory_equal(statistics.phase, none.phase, sizeof(none.phase));
}

static void the_motor_has_a_speed_and_slack(void **state)
{
	const struct lens_description lens = {
		.min_dioptres = 1, .max_dioptres = 11, .travel_ms = 20, .hysteresis_dioptres = 0.2
	};
	/* Target and milliseconds, then where the motor and the lens end up. */
	static const double steps[][4] = {
		{ 9, 4, 3, 2.9 },     { 9, 99, 9, 8.9 },    { 8.85, 9, 8.85, 8.9 },
		{ 2, 2, 7.85, 7.95 }, { 2, 0, 7.85, 7.95 },
	};
	struct lens_position at = { 1, 1 };

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(steps); i++) {
		at = lens_travel(&lens, at, steps[i][0], 1e6 * steps[i][1]);
		assert_near(at.drive_dioptres, steps[i][2], 1e-9);
		assert_near(at.focus_dioptres, steps[i][3], 1e-9);
	}
}

static void shading_keeps_to_the_cos4_law(void **state)
{
	struct spectrum light;

	(void)state;
	spectrum_black_body(5000, &light);
	for (int tenths = 2; tenths <= 10; tenths++) {
		double corner = tenths / 10.0, widest = tan(acos(pow(corner, 0.25))), terms[3];
		struct lens_description lens = { .corner = { corner, corner, corner } };

		lens_shading(&lens, &light, &light, terms);
		for (int step = 0; step <= 20; step++) {
			double r = step / 20.0, s = r * r;

			assert_near(1 + s * (terms[0] + s * (terms[1] + s * terms[2])),
				    pow(cos(atan(r * widest)), 4), tenths < 4 ? 0.014 : 0.0025);
		}
	}
}

/* The moments of an edge's slope are those of the kernel. */
static void a_blur_has_its_variance_and_moves_nothing(void **state)
{
	static const double variances[] = { 0.01, 0.3, 2.4, 2.6, 9, 40, 700 };
	struct pool *pool = pool_create(2);
	struct sensor_kernels kernels;
	struct plane in, out;

	(void)state;
	sensor_kernels_init(&kernels, cpu_flags());

	struct blur *blur = blur_create(&kernels, pool);

	assert_int_equal(plane_alloc(&in, 500, 9) || plane_alloc(&out, 500, 9) ||
				 blur_reserve(blur, 500, 9),
			 0);
	for (int i = 0; i < 250 * 9; i++)
		plane_row(&in, i / 250)[250 + i % 250] = 30000;

	for (size_t i = 0; i < ARRAY_SIZE(variances); i++) {
		const int16_t *row = plane_row(&out, 4);
		double moments[3] = { 0 };

		blur_plane(blur, &out, &in, variances[i]);
		for (int x = 1; x < 500; x++) {
			for (int n = 0; n < 3; n++)
				moments[n] += pow(x - 250, n) * (row[x] - row[x - 1]) / 30000;
		}

		assert_near(moments[0], 1, 1e-9);
		assert_near(moments[1], 0, 0.01);
		assert_near(moments[2] / variances[i], 1, 0.02);
	}

	plane_free(&in);
	plane_free(&out);
	blur_destroy(blur);
	pool_destroy(pool);
}

static void a_lean_plate_has_the_pixels_of_a_whole_one(void **state)
{
	static const double variances[] = { 0.3, 0, 2.4, 2.6, 40, 700 };
	const int width = 203, height = 3 * PLATE_LEAN_ROWS - 1;
	struct plate plates[2] = { { .box = { 0, 0, width, height } },
				   { .box = { 0, 0, width, height } } };
	struct pool *pool = pool_create(2);
	struct sensor_kernels kernels;

	(void)state;
	sensor_kernels_init(&kernels, cpu_flags());

	struct blur *blur = blur_create(&kernels, pool);

	for (int n = 0; n < 4; n++) {
		struct plane *plane = &plates[n / 2].sharp[n % 2];

		assert_int_equal(plane_alloc(plane, width, height), 0);
		for (int i = 0; i < width * height; i++)
			plane_row(plane, i / width)[i % width] =
				(int16_t)(random_bits(n % 2, i) >> 49);
	}

	for (size_t i = 0; i < ARRAY_SIZE(variances); i++) {
		assert_int_equal(plate_blur(&plates[1], blur, variances[i], 2), 0);
		assert_int_equal(plate_blur(&plates[0], blur, variances[i], 0), 0);

		/* Any plane, row and thread, in any order. */
		for (int n = 0; n < 2000; n++) {
			int y = (int)(random_bits(2, n) % (height + 8)) - 4;

			assert_memory_equal(plate_pixel(&plates[0], n % 2, 0, y, 0),
					    plate_pixel(&plates[1], n % 2, 0, y, n / 2 % 2),
					    sizeof(int16_t) * width);
		}
	}

	plate_free(&plates[0]);
	plate_free(&plates[1]);
	blur_destroy(blur);
	pool_destroy(pool);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_flash_falls_off_with_the_square_of_distance),
		cmocka_unit_test(the_flash_adds_to_the_light_but_not_to_a_glow),
		cmocka_unit_test(phase_shifts_err_as_much_as_their_confidence_says),
		cmocka_unit_test(a_blank_or_burnt_out_view_has_no_phase),
		cmocka_unit_test(the_motor_has_a_speed_and_slack),
		cmocka_unit_test(shading_keeps_to_the_cos4_law),
		cmocka_unit_test(a_blur_has_its_variance_and_moves_nothing),
		cmocka_unit_test(a_lean_plate_has_the_pixels_of_a_whole_one),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
