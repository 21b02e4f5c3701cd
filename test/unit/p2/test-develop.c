/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* P2's blocks from white balance to sharpening. */
#include <stdio.h>

#include "base/image.h"
#include "base/util.h"

#include "picture.h"
#include "unit.h"

static double photograph(const void *context, int x, int y, int colour)
{
	return image_sample(context, x, y, colour) / 65535.0;
}

/* The colour peak signal-to-noise ratio, without a border of 10 pixels. */
static double demosaic_db(const struct image *image)
{
	struct simcam_p2_params params = picture_plain_params();
	struct rig *rig = rig_open(rig_format(image->width, image->height, 8));
	double squares = 0;

	rig_expose(rig, photograph, image);

	struct picture picture = picture_of(rig, &params);

	for (int y = 10; y < image->height - 10; y++) {
		for (int x = 10; x < image->width - 10; x++) {
			/* Nothing but the demosaic acts, so what was measured comes through. */
			assert_int_equal(
				picture_at(&picture, x, y, raw_colour(&rig->raw.format, x, y)),
				raw_row(&rig->raw, y)[x]);
			for (int c = 0; c < 3; c++)
				squares += pow(picture_at(&picture, x, y, c) / 255.0 -
						       photograph(image, x, y, c),
					       2);
		}
	}
	picture_free(&picture);
	rig_close(rig);
	return 10 * log10(3.0 * (image->width - 20) * (image->height - 20) / squares);
}

static void demosaic_beats_hamilton_adams(void **state)
{
	static const int numbers[] = { 1, 5, 7, 15, 19, 23 };
	const int count = ARRAY_SIZE(numbers);
	double mean_db = 0;

	(void)state;
	for (int i = 0; i < count; i++) {
		struct image image;
		struct error error;
		char name[32];

		snprintf(name, sizeof(name), "photos/kodim%02d.png", numbers[i]);
		assert_int_equal(image_read(unit_data(name), &image, &error), 0);
		mean_db += demosaic_db(&image) / count;
		image_free(&image);
	}
	print_message("# CPSNR %.2f dB\n", mean_db);
	assert_true(mean_db >= (PICTURE_STILL ? 41 : 37.8));
}

/* Every pixel, up to the borders, must have the `expected` levels. */
static void check_flat(struct rig *rig, const struct simcam_p2_params *params,
		       const double expected[3], double tolerance)
{
	struct picture picture = picture_of(rig, params);

	for (int y = 0; y < rig->raw.format.height; y++)
		for (int x = 0; x < rig->raw.format.width; x++)
			for (int c = 0; c < 3; c++)
				assert_near(picture_at(&picture, x, y, c), 255 * expected[c],
					    tolerance);
	picture_free(&picture);
}

static void gains_matrix_and_tone_give_the_right_colour(void **state)
{
	(void)state;
	for (uint64_t round = 0; round < 100; round++) {
		struct raw_format format = rig_random_format(round, 70);
		struct simcam_p2_params params = picture_plain_params();
		float spread = round % 4 ? 0.7f : 3;
		uint64_t key = round;
		double levels[3];
		double expected[3] = { 0 };

		format.bits = 14;
		format.white_level = 16383;
		picture_set_tone(&params, picture_srgb);
		params.noise = (struct simcam_noise){ 1e-5, 1e-3 };
		params.denoise_sigmas = params.sharpen_amount = round % 3;
		rig_draw_floats(&key, params.gains, sizeof(params.gains), 0.6, 3, false);
		rig_draw_floats(&key, &params.digital_gain, sizeof(float), 0.5, 10, false);
		rig_draw_floats(&key, params.matrix, sizeof(params.matrix), -spread, 2 * spread,
				false);

		for (int c = 0; c < 3; c++) {
			double gain = params.gains[c] * params.digital_gain;

			levels[c] = round ? rint(rig_draw(&key, 0, 4000) / gain) / 16383 : 0;
			for (int n = 0; n < 3; n++)
				expected[n] +=
					levels[c] * gain *
					(format.order == CFA_MONO ? c == 1
								  : params.matrix[3 * n + c]);
		}

		struct rig *rig = rig_open(format);

		/* A digital gain under 1 has its own rule for highlights. */
		bool in_highlights = false;

		for (int c = 0; c < 3; c++) {
			in_highlights |=
				params.digital_gain < 1 && expected[c] > 0.85 * params.digital_gain;
			expected[c] = picture_srgb(CLAMP(expected[c], 0, 1));
		}
		rig_expose(rig, rig_flat, levels);
		if (!in_highlights)
			check_flat(rig, &params, expected, round % 4 ? 1.2 : 2.5);
		rig_close(rig);
	}
}

static void clipped_highlights_are_white(void **state)
{
	static const float gains[][4] = {
		{ 2, 1, 1.6f, 1 },	 { 0.7f, 1, 3, 1 }, { 2, 1, 1.6f, 0.4f },
		{ 0.5f, 0.5f, 0.5f, 1 }, { 8, 1, 8, 4 },
	};
	static const float matrix[] = { 1.8f, -0.6f, -0.2f, -0.3f, 1.6f, -0.3f, 0.1f, -0.7f, 1.6f };
	const double white[] = { 1, 1, 1 };
	struct simcam_p2_params params = picture_plain_params();
	struct rig *rig = rig_open(rig_format(64, 48, 10));
	uint64_t key = 0;

	(void)state;
	rig->params.black_level = 64;
	rig_draw_floats(&key, rig->params.shading, sizeof(rig->params.shading), 0.5, 4, false);
	rig_expose(rig, rig_flat, white);
	memcpy(params.matrix, matrix, sizeof(matrix));

	for (size_t i = 0; i < ARRAY_SIZE(gains); i++) {
		memcpy(params.gains, gains[i], sizeof(params.gains));
		params.digital_gain = gains[i][3];
		check_flat(rig, &params, white, 0);
	}
	rig_close(rig);
}

/* Rows of grey, as far apart as the points of the tone curve are. */
static double grey_steps(const void *context, int x, int y, int colour)
{
	(void)context;
	(void)x;
	(void)colour;
	return pow(y / 1023.0, 2);
}

static double power_curve(double level)
{
	return pow(level, 1 / 1.5);
}

static double s_curve(double level)
{
	double encoded = picture_srgb(level);

	return encoded * encoded * (3 - 2 * encoded);
}

static void tone_follows_the_curve_without_steps(void **state)
{
	double (*const curves[])(double) = { picture_srgb, power_curve, s_curve };
	struct simcam_p2_params params = picture_plain_params();
	struct rig *rig = rig_open(rig_format(32, 1024, 14));

	(void)state;
	rig_expose(rig, grey_steps, NULL);
	for (size_t i = 0; i < ARRAY_SIZE(curves); i++) {
		picture_set_tone(&params, curves[i]);

		struct picture picture = picture_of(rig, &params);

		for (int y = 1; y < 1024; y++) {
			int level = picture_at(&picture, y % 2 ? 0 : 1, y, 1);
			int rise = level - picture_at(&picture, y % 2 ? 1 : 0, y - 1, 1);

			assert_near(level, 255 * curves[i](grey_steps(NULL, 0, y, 1)), 1.3);
			assert_true(rise == 0 || rise == 1);
		}
		picture_free(&picture);
	}
	rig_close(rig);
}

struct moments {
	double mean;
	double sigma;
};

/* Of a weighted sum of the colours, in columns `left` to `right` - 1. */
static struct moments measure(const struct picture *picture, const double weights[3], int left,
			      int right)
{
	double count = (right - left) * picture->output.size.height;
	double sum = 0;
	double squares = 0;

	for (int y = 0; y < picture->output.size.height; y++) {
		for (int x = left; x < right; x++) {
			double value = 0;

			for (int c = 0; c < 3; c++)
				value += weights[c] * picture_at(picture, x, y, c);
			sum += value;
			squares += value * value;
		}
	}
	return (struct moments){ sum / count,
				 sqrt(fmax(squares / count - pow(sum / count, 2), 0)) };
}

static const double luma[] = { 0.299, 0.587, 0.114 };
static const double magenta[] = { 0.5, -1, 0.5 };

/* Two greys that meet at column 100, each with its noise. */
static double edge(const void *context, int x, int y, int colour)
{
	return rig_noisy((const struct rig_noise *)context + (x >= 100), x, y, colour);
}

static void denoise_smooths_and_keeps_edges(void **state)
{
	const struct rig_noise sides[] = { { 0.1, sqrt(0.1 * 0.004) }, { 0.7, sqrt(0.7 * 0.004) } };
	struct simcam_p2_params params = picture_plain_params();
	struct rig *rig = rig_open(rig_format(200, 200, 12));

	(void)state;
	rig_expose(rig, edge, sides);
	params.noise.slope = 0.004f;

	struct picture noisy = picture_of(rig, &params);

	params.denoise_sigmas = 3;

	struct picture clean = picture_of(rig, &params);

	for (int side = 0; side < 2; side++) {
		int left = 110 * side;
		struct moments after = measure(&clean, luma, left, left + 90);

		assert_near(after.mean, 255 * sides[side].mean, 0.4);
		assert_true(after.sigma < 0.65 * measure(&noisy, luma, left, left + 90).sigma);
		assert_true(measure(&clean, magenta, left, left + 90).sigma <
			    0.3 * measure(&noisy, magenta, left, left + 90).sigma);
	}
	/* An average of 3x3 would leave a third of the step. */
	assert_true(measure(&clean, luma, 100, 101).mean - measure(&clean, luma, 99, 100).mean >
		    0.85 * 255 * 0.6);
	picture_free(&noisy);
	picture_free(&clean);
	rig_close(rig);
}

static void noise_below_black_does_not_tint_shadows(void **state)
{
	struct simcam_p2_params params = picture_plain_params();
	struct rig *rig = rig_open(rig_format(200, 200, 12));

	(void)state;
	rig->params.black_level = 256;
	rig_expose(rig, rig_noisy, &(struct rig_noise){ 0, 0.004 });
	picture_set_tone(&params, picture_srgb);
	params.gains[0] = params.gains[2] = 2;
	params.noise.constant = 0.004f * 0.004f;
	params.denoise_sigmas = 3;

	struct picture picture = picture_of(rig, &params);

	/* Clamped at black, green would average code 5 and the others code 10. */
	assert_near(measure(&picture, magenta, 0, 200).mean, 0, 1);
	assert_near(measure(&picture, luma, 0, 200).mean, 0, 4);
	picture_free(&picture);
	rig_close(rig);
}

static void sharpening_adds_detail_above_the_threshold(void **state)
{
	/* A blur of 1, 2, 1 takes a quarter of the step of 0.2 from each side. */
	static const float cases[][3] = {
		{ 0, 0, 0 }, { 1, 0, 0.05f }, { 4, 0.02f, 0.12f }, { 4, 0.06f, 0 }
	};
	struct simcam_p2_params params = picture_plain_params();
	struct rig *rig = rig_open(rig_format(200, 32, 14));

	(void)state;
	rig_expose(rig, edge, (struct rig_noise[]){ { 0.4, 0 }, { 0.6, 0 } });
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		params.sharpen_amount = cases[i][0];
		params.sharpen_threshold = cases[i][1];

		struct picture picture = picture_of(rig, &params);

		for (int x = 0; x < 200; x++) {
			double away = 0.1 + (x == 99 || x == 100 ? cases[i][2] : 0);

			for (int c = 0; c < 3; c++)
				assert_near(picture_at(&picture, x, x % 32, c),
					    255 * (0.5 + (x < 100 ? -away : away)), 0.6);
		}
		picture_free(&picture);
	}
	rig_close(rig);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(demosaic_beats_hamilton_adams),
		cmocka_unit_test(gains_matrix_and_tone_give_the_right_colour),
		cmocka_unit_test(clipped_highlights_are_white),
		cmocka_unit_test(tone_follows_the_curve_without_steps),
		cmocka_unit_test(denoise_smooths_and_keeps_edges),
		cmocka_unit_test(noise_below_black_does_not_tint_shadows),
		cmocka_unit_test(sharpening_adds_detail_above_the_threshold),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
