/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Bursts of equal exposures. */
#include <errno.h>

#include "shot.h"

/* The error counts blur and misalignment as well as noise. */
static double gain_db(struct shot *shot, struct simcam_rect area)
{
	struct series series = series_merge(shot, NULL, 7);
	struct shot_error merged = shot_error(shot, burst_finish(series.burst).raw, area);
	double single = shot_error(shot, shot_take(shot).raw, area).rms;

	assert_near(merged.mean, 0, 0.03 * single);
	series_free(&series);
	shot_free(shot);
	return decibels(single / merged.rms);
}

static void eight_shaken_frames_gain_7_db_in_every_order(void **state)
{
	(void)state;
	for (int order = CFA_RGGB; order <= CFA_MONO; order++) {
		struct shot shot = shot_of(shot_texture, 1000);

		shot.size = (struct simcam_size){ 330, 250 };
		shot.order = order;
		shot.shake = 5;
		assert_between(gain_db(&shot, shot_whole(&shot)), 7, 12);
	}
}

static void frames_of_three_electrons_are_aligned(void **state)
{
	struct shot shot = shot_of(shot_texture, 15);

	(void)state;
	shot.shake = 20;
	assert_between(gain_db(&shot, (struct simcam_rect){ 24, 24, 464, 336 }), 8, 12);
}

static void the_noise_model_is_that_of_the_mean(void **state)
{
	struct shot shot = shot_of(shot_grey, 200);
	struct series series = series_merge(&shot, NULL, 7);
	struct merge_result result = burst_finish(series.burst);
	struct simcam_p2_params p2 = { .digital_gain = 1, .sharpen_threshold = 0.1f };
	double rms = shot_error(&shot, result.raw, shot_whole(&shot)).rms;
	double level = 0.2 * (0.5 + 2 + 0.625) / 4;

	(void)state;
	assert_near(rms * rms / (result.noise.constant + result.noise.slope * level), 1, 0.2);
	assert_near(result.noise.slope, 1.0 / 200 / 8, 0.00005);
	assert_near(result.gain, 1, 0);

	p2.noise = shot_take(&shot).noise;
	merge_adapt_p2(&result, &p2);
	assert_near(p2.noise.slope, result.noise.slope, 0);
	assert_near(p2.sharpen_threshold, 0.1 / sqrt(8), 0.002);
	series_free(&series);
	shot_free(&shot);
}

static void a_noise_model_three_times_too_low_still_merges(void **state)
{
	struct shot shot = shot_of(shot_texture, 1000);
	struct series series = series_merge(&shot, NULL, 0);

	(void)state;
	shot.shake = 3;
	for (shot.index = 0; shot.index < 8; shot.index++) {
		struct merge_frame frame = shot_take(&shot);

		frame.noise =
			(struct simcam_noise){ frame.noise.constant / 3, frame.noise.slope / 3 };
		assert_int_equal(shot.index ? burst_add(series.burst, &frame, 1)
					    : burst_begin(series.burst, &frame),
				 0);
	}

	double merged = shot_error(&shot, burst_finish(series.burst).raw, shot_whole(&shot)).rms;

	assert_between(decibels(sqrt(0.156 / 1000) / merged), 7, 12);
	series_free(&series);
	shot_free(&shot);
}

static double edge_distance(double x, double y)
{
	return x - 256 - (y - 192) * tan(5 * M_PI / 180);
}

/* A Gaussian edge, of 0.7 pixels in frame 0 and of `extent` in the others. */
static double edge(const struct shot *shot, double x, double y, int colour)
{
	double sigma = shot->index ? shot->extent : 0.7;

	return (0.25 + 0.15 * erf(edge_distance(x, y) / (sigma * M_SQRT2))) *
	       shot_tint(shot, colour);
}

/* The frequency, in cycles a pixel, at which green keeps half of the edge's contrast. */
static double mtf50(const struct raw_frame *frame)
{
	double sums[48] = { 0 }, counts[48] = { 0 }, frequency = 0, response = 1;

	for (int y = 16; y < frame->format.height - 16; y++) {
		for (int x = 200; x < 312; x++) {
			int bin = (int)floor(4 * edge_distance(x + 0.5, y + 0.5)) + 24;

			if (bin >= 0 && bin < 48 && raw_colour(&frame->format, x, y) == 1) {
				sums[bin] += corrected_level(frame, x, y);
				counts[bin]++;
			}
		}
	}

	while (response > 0.5 && frequency < 1) {
		double real = 0, imaginary = 0;

		frequency += 0.001;
		for (int bin = 1; bin < 48; bin++) {
			double rise = sums[bin] / counts[bin] - sums[bin - 1] / counts[bin - 1];

			real += rise * cos(M_PI * frequency * bin / 2);
			imaginary += rise * sin(M_PI * frequency * bin / 2);
		}
		response = hypot(real, imaginary) / 0.3;
	}
	return frequency;
}

static void an_edge_stays_as_sharp_as_in_the_reference(void **state)
{
	/* The other frames are as sharp, and then a third blurrier. */
	static const double blurs[] = { 0.7, 0.95 };
	double ideal = sqrt(log(2) / 2) / (M_PI * 0.7);

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(blurs); i++) {
		struct shot shot = shot_of(edge, 1000);

		shot.shake = 6;
		shot.extent = blurs[i];

		struct series series = series_merge(&shot, NULL, 7);

		assert_between(mtf50(burst_finish(series.burst).raw) / ideal, 0.9, 1.1);
		series_free(&series);
		shot_free(&shot);
	}
}

/* A plain square, two standard deviations of noise brighter, that moves 30 pixels a frame. */
static double passing_square(const struct shot *shot, double x, double y, int colour)
{
	bool inside = fabs(x - 100 - 30 * shot->index) < 40 && fabs(y - 192) < 40;

	return shot_texture(shot, x, y, colour) + inside * 0.03 * shot_tint(shot, colour);
}

static void a_moving_subject_leaves_no_ghost(void **state)
{
	struct shot shot = shot_of(passing_square, 1000);

	(void)state;
	shot.shake = 4;

	struct series series = series_merge(&shot, NULL, 7);
	const struct raw_frame *merged = burst_finish(series.burst).raw;

	/* A plain mean would be off by up to seven eighths of the square's 0.023. */
	for (int x = 40; x < 380; x += 10)
		assert_near(shot_error(&shot, merged, (struct simcam_rect){ x, 152, 10, 80 }).mean,
			    0, 0.002);
	series_free(&series);
	shot_free(&shot);
}

static double passing_card(const struct shot *shot, double x, double y, int colour)
{
	double moved = x - 3.3 * shot->index;

	if (fabs(moved - 200) < 100 && fabs(y - 192) < 100)
		return shot_texture(shot, y + 300, moved, colour);
	return shot_texture(shot, x, y, colour);
}

static void a_moving_subject_is_followed(void **state)
{
	struct shot shot = shot_of(passing_card, 1000);

	(void)state;
	shot.shake = 4;
	assert_between(gain_db(&shot, (struct simcam_rect){ 136, 128, 128, 128 }), 7, 12);
}

static void wrong_frames_are_refused(void **state)
{
	struct shot shot = shot_of(shot_grey, 1000);
	struct series series = series_merge(&shot, NULL, 0);
	struct merge_frame frame = shot_take(&shot);

	(void)state;
	assert_int_equal(burst_add(series.burst, &frame, 0), -EINVAL);
	assert_int_equal(burst_add(series.burst, &frame, NAN), -EINVAL);
	assert_int_equal(burst_add(series.burst, &frame, 1000), -EINVAL);
	shot.raw.format.order = CFA_BGGR;
	assert_int_equal(burst_add(series.burst, &frame, 1), -EINVAL);
	assert_true(shot_digest(burst_finish(series.burst).raw) == shot_digest(frame.raw));

	shot.raw.format.order = CFA_RGGB;
	shot.raw.format.height -= 2;
	assert_int_equal(burst_add(series.burst, &frame, 1), -EINVAL);
	assert_int_equal(burst_begin(series.burst, &frame), -EINVAL);
	shot.raw.format.height += 2;
	assert_int_equal(burst_add(series.burst, &frame, 1), -EINVAL);
	series_free(&series);
	shot_free(&shot);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(eight_shaken_frames_gain_7_db_in_every_order),
		cmocka_unit_test(frames_of_three_electrons_are_aligned),
		cmocka_unit_test(the_noise_model_is_that_of_the_mean),
		cmocka_unit_test(a_noise_model_three_times_too_low_still_merges),
		cmocka_unit_test(an_edge_stays_as_sharp_as_in_the_reference),
		cmocka_unit_test(a_moving_subject_leaves_no_ghost),
		cmocka_unit_test(a_moving_subject_is_followed),
		cmocka_unit_test(wrong_frames_are_refused),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
