/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* P1's statistics, on scenes whose answers are known. */
#include "base/util.h"

#include "rig.h"
#include "unit.h"

#define ZONES (SIMCAM_ZONES_X * SIMCAM_ZONES_Y)

static struct simcam_zone *zone_at(struct rig *rig, int index)
{
	return &rig->statistics.zones[index / SIMCAM_ZONES_X][index % SIMCAM_ZONES_X];
}

static double zone_level(int index, int colour)
{
	return 0.05 + 0.1 * colour + index * 2e-4;
}

/* Each zone of the array has its own colour. */
static double patches(const void *context, int x, int y, int colour)
{
	const struct raw_format *format = context;

	x = format->hflip ? format->width - 1 - x : x;
	y = format->vflip ? format->height - 1 - y : y;
	return zone_level(y * SIMCAM_ZONES_Y / format->height * SIMCAM_ZONES_X +
				  x * SIMCAM_ZONES_X / format->width,
			  colour);
}

static void zones_stay_with_the_array(void **state)
{
	(void)state;
	for (int kind = 0; kind < 10; kind++) {
		/* The tall frames are measured on some rows only. */
		struct raw_format format = rig_format(256, 96 + 1056 * (kind % 3), 14);

		format.order = kind % 5;
		format.quad = kind > CFA_MONO && format.order != CFA_MONO;
		format.hflip = kind & 1;
		format.vflip = kind & 2;

		struct rig *rig = rig_open(format);

		rig->params.black_level = 1000;
		rig_set_shading(rig, 2);
		rig_expose(rig, patches, &format);
		rig_run(rig, 0);

		for (int i = 0; i < ZONES; i++) {
			const struct simcam_zone *zone = zone_at(rig, i);

			assert_int_equal(zone->clipped, 0);
			for (int c = 0; c < 3; c++)
				assert_near(zone->sum[c] / zone->unclipped,
					    2 * zone_level(i, format.order == CFA_MONO ? 1 : c),
					    2e-4);
		}
		rig_close(rig);
	}
}

static void one_bright_pixel_clips_its_sample(void **state)
{
	static const struct {
		float shading;
		float level;
		int clipped;
	} cases[] = {
		{ 1, 0.97, 0 }, { 1, 0.99, 1 }, { 2, 0.5, 1 }, { 0.5, 1, 1 }, { 0.5, 0.99, 0 }
	};
	struct rig *rig = rig_open(rig_format(256, 192, 10));
	const struct simcam_zone *zone = &rig->statistics.zones[1][2];

	(void)state;
	for (size_t i = 0; i < 4 * ARRAY_SIZE(cases); i++) {
		rig_set_shading(rig, cases[i / 4].shading);
		rig_expose(rig, rig_flat, (double[]){ 0, 0, 0 });
		raw_row(&rig->raw, 10 + i / 2 % 2)[18 + i % 2] = lrint(cases[i / 4].level * 1023);
		rig_run(rig, 0);
		assert_int_equal(zone->clipped, cases[i / 4].clipped);
		assert_int_equal(zone->clipped + zone->unclipped, 16);
		assert_int_equal(zone->sum[0] + zone->sum[1] + zone->sum[2] == 0, zone->clipped);
	}
	rig_close(rig);
}

static void noise_adds_to_focus_but_not_to_the_sums(void **state)
{
	const struct rig_noise noise = { 0.001, 0.01 };
	struct rig *rig = rig_open(rig_format(640, 480, 12));
	double means[3] = { 0 };
	double fine = 0;
	double coarse = 0;
	double coarse_at_edges = 0;

	(void)state;
	rig->params.black_level = 256.5f;
	rig_expose(rig, rig_noisy, &noise);
	rig_run(rig, 1);

	for (int i = 0; i < ZONES; i++) {
		const struct simcam_zone *zone = zone_at(rig, i);

		for (int c = 0; c < 3; c++)
			means[c] += zone->sum[c] / zone->unclipped / ZONES;
		fine += zone->focus_fine / ZONES;
		coarse += zone->focus_coarse / ZONES;
		if (i < SIMCAM_ZONES_X || i % SIMCAM_ZONES_X == 0)
			coarse_at_edges +=
				zone->focus_coarse / (SIMCAM_ZONES_X + SIMCAM_ZONES_Y - 1);
	}

	/* Clamping at black would give 0.0045. */
	for (int c = 0; c < 3; c++)
		assert_near(means[c], noise.mean, 1.2e-4);
	assert_near(fine, 1e-4, 2e-6);
	assert_near(coarse, 1e-4, 2e-6);
	assert_near(coarse_at_edges, 1e-4, 6e-6);
	rig_close(rig);
}

/* Black at the first cell, and rising by the given steps per cell across and down. */
static double slope(const void *context, int x, int y, int colour)
{
	const double *steps = context;

	(void)colour;
	return steps[0] * (x >> 1) + steps[1] * (y >> 1);
}

static void focus_is_the_mean_squared_step(void **state)
{
	const double steps[] = { 0.004, 0.003 };
	const double expected = (steps[0] * steps[0] + steps[1] * steps[1]) / 2;
	struct rig *rig = rig_open(rig_format(256, 192, 14));

	(void)state;
	rig_expose(rig, slope, steps);
	rig_run(rig, 0);
	for (int i = SIMCAM_ZONES_X; i < ZONES; i++) {
		assert_near(zone_at(rig, i)->focus_fine / expected, 1, 0.02);
		assert_near(zone_at(rig, i)->focus_coarse / expected, 16, 0.1);
	}
	rig_close(rig);
}

static void bands_and_histogram_follow_a_ramp(void **state)
{
	static const int heights[] = { 200, 1080, 3016 };

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(heights); i++) {
		struct raw_format format = rig_format(64, heights[i], 14);
		double step = 2.0 / format.height;
		double samples = 0;
		double below = 0;

		/* Bands go in the order of reading, whatever the flip. */
		format.vflip = true;

		struct rig *rig = rig_open(format);

		rig_expose(rig, slope, (double[]){ 0, step });
		rig_run(rig, 0);
		rig_run(rig, 2);
		for (int band = 0; band < SIMCAM_ROW_BANDS; band++)
			assert_near(rig->statistics.row_bands[band],
				    (band + 0.5) / SIMCAM_ROW_BANDS, fmax(step, 0.002));

		for (int zone = 0; zone < ZONES; zone++)
			samples += zone_at(rig, zone)->clipped + zone_at(rig, zone)->unclipped;
		for (int bin = 0; bin < SIMCAM_HISTOGRAM_BINS; bin++) {
			below += rig->statistics.histogram[bin];
			assert_near(below / samples, (bin + 1.0) / SIMCAM_HISTOGRAM_BINS, 0.011);
		}
		assert_near(below, samples, 0);
		rig_close(rig);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(zones_stay_with_the_array),
		cmocka_unit_test(one_bright_pixel_clips_its_sample),
		cmocka_unit_test(noise_adds_to_focus_but_not_to_the_sums),
		cmocka_unit_test(focus_is_the_mean_squared_step),
		cmocka_unit_test(bands_and_histogram_follow_a_ramp),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
