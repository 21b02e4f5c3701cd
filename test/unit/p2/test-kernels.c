/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Every variant of P2's kernels equals the C reference. */
#include "base/cpu.h"
#include "p2/axis.h"
#include "p2/settings.h"

#include "draw.h"
#include "trial.h"

#define MAX_DIFFERENCE (P2_WHITE - P2_MIN)

static struct p2_kernels table(unsigned int cpu)
{
	struct p2_kernels kernels;

	p2_kernels_init(&kernels, cpu);
	return kernels;
}

static struct p2_settings random_settings(struct trial *trial)
{
	uint64_t key = trial_number(trial, 0, 100000);
	bool wild = trial_number(trial, 0, 1);
	double scale = trial_number(trial, 1, 8);
	struct simcam_p2_params params;
	struct p2_settings settings;

	rig_draw_floats(&key, &params, sizeof(params), 0, scale, wild);
	rig_draw_floats(&key, &params.noise, sizeof(params.noise), 0, 0.01, wild);
	rig_draw_floats(&key, params.matrix, sizeof(params.matrix), -scale, scale, wild);
	rig_draw_floats(&key, params.tone, sizeof(params.tone), 0, 1, wild);
	p2_settings_init(&settings, &params, false, 1, false);
	return settings;
}

static void fill_rows(struct trial *trial, const int16_t **rows, int count, int low, int high)
{
	for (int n = 0; n < count; n++)
		rows[n] = trial_row(trial, low, high);
}

static void balance(struct trial *trial, unsigned int cpu, void *output, int count)
{
	struct p2_settings settings = random_settings(trial);

	for (int c = 0; c < 3; c++)
		table(cpu).balance((int16_t *)output + c * count,
				   trial_row(trial, CORRECTED_MIN, CORRECTED_WHITE),
				   &settings.gains[c], count);
}

static void estimate(struct trial *trial, unsigned int cpu, void *output, int count)
{
	const int16_t *line[5];

	fill_rows(trial, line, 5, P2_MIN, P2_WHITE);
	table(cpu).estimate(output, line, count);
}

static void choose(struct trial *trial, unsigned int cpu, void *output, int count)
{
	struct p2_estimates estimates;

	fill_rows(trial, estimates.across, 3, -MAX_DIFFERENCE, MAX_DIFFERENCE);
	fill_rows(trial, estimates.down, 5, -MAX_DIFFERENCE, MAX_DIFFERENCE);
	table(cpu).choose(output, (int16_t *)output + count, trial_row(trial, P2_MIN, P2_WHITE),
			  &estimates, count);
}

static void limit(struct trial *trial, unsigned int cpu, void *output, int count)
{
	struct p2_settings settings = random_settings(trial);
	const int16_t *pixels[4];

	fill_rows(trial, pixels, 4, P2_MIN, P2_WHITE);
	table(cpu).limit(output, pixels, &settings.noise, count);
}

static void smooth(struct trial *trial, unsigned int cpu, void *output, int count)
{
	int16_t share_q15 = trial_number(trial, 0, INT16_MAX);
	const int16_t *rows[9];

	fill_rows(trial, rows, 9, -2 * P2_WHITE, 2 * P2_WHITE);
	table(cpu).smooth(output, rows[8], rows, trial_row(trial, 0, P2_MAX_LIMIT), share_q15,
			  count);
}

static void colour(struct trial *trial, unsigned int cpu, void *output, int count)
{
	struct p2_settings settings = random_settings(trial);
	int16_t *differences = trial_row(trial, -MAX_DIFFERENCE, MAX_DIFFERENCE);
	struct p2_mosaic mosaic = { .phase = trial_number(trial, 0, 1),
				    .own = differences,
				    .above = differences + count,
				    .below = differences + 2 * count };

	fill_rows(trial, mosaic.green, 2, -P2_WHITE, 2 * P2_WHITE - 1);
	table(cpu).colour(output, &mosaic, &settings.matrices[0], count);
}

static void tone(struct trial *trial, unsigned int cpu, void *output, int count)
{
	struct p2_settings settings = random_settings(trial);
	int16_t *levels = output;

	/* Spread evenly over the octaves, to reach the knots in the shadows. */
	for (int i = 0; i < 8 * count; i++)
		levels[i] = trial_number(trial, INT16_MIN, INT16_MAX) >> i % 12;
	table(cpu).tone(levels, &settings.tone, 8 * count);
}

static void brightness(struct trial *trial, unsigned int cpu, void *output, int count)
{
	table(cpu).brightness(output, trial_row(trial, 0, P2_ENCODED_WHITE), count);
}

static void sharpen(struct trial *trial, unsigned int cpu, void *output, int count)
{
	struct p2_sharpen params = { .threshold = trial_number(trial, 0, 4000) };
	const int16_t *rows[3];

	params.amount_q13 = trial_number(trial, 1000, INT16_MAX);
	fill_rows(trial, rows, 3, 0, P2_ENCODED_WHITE);
	table(cpu).sharpen(output, rows, &params, count);
}

static void convert(struct trial *trial, unsigned int cpu, void *output, int count)
{
	enum p2_encoding encoding = trial_number(trial, P2_REC601, P2_REC2020);
	struct p2_yuv yuv = p2_yuv_matrix(encoding, trial_number(trial, 0, 1));
	struct p2_picture picture;
	uint8_t *out[6];

	for (int n = 0; n < 6; n++)
		out[n] = (uint8_t *)output + 2 * count * n;
	fill_rows(trial, picture.rgb[0], 3, 0, P2_ENCODED_WHITE);
	fill_rows(trial, picture.rgb[1], 3, 0, P2_ENCODED_WHITE);
	fill_rows(trial, picture.detail, 2, -P2_MAX_DETAIL, P2_MAX_DETAIL);
	table(cpu).to_rgb(out, &picture, count);
	table(cpu).to_yuv(out + 3, &picture, &yuv, count);
}

static void scale(struct trial *trial, unsigned int cpu, void *output, int count)
{
	int size = trial_number(trial, 8, 4 * count);
	struct p2_range range = trial_number(trial, 0, 1) ? (struct p2_range){ 16, 235 }
							  : (struct p2_range){ 0, 255 };
	struct p2_axis axis = { 0 };
	const uint8_t *rows[P2_MAX_TAPS];
	int8_t weights[P2_MAX_TAPS];

	trial_require(p2_axis_alloc(&axis, count) == 0, "memory for the filter");
	p2_axis_configure(&axis, (struct p2_mapping){ 0.5, size - 0.5, size, count });
	table(cpu).scale_horizontal(output, trial_bytes(trial), &axis.filter, range);

	for (int tap = 0; tap < axis.filter.taps; tap++) {
		rows[tap] = trial_bytes(trial);
		weights[tap] = *p2_filter_weight(&axis.filter, count / 3, tap);
	}
	table(cpu).scale_vertical((uint8_t *)output + count, rows, weights, axis.filter.taps, range,
				  count);
	p2_axis_free(&axis);
}

static void pack(struct trial *trial, unsigned int cpu, void *output, int count)
{
	struct p2_packers packers = table(cpu).pack;
	p2_pack *all[] = { packers.pairs, packers.yuyv, packers.triples, packers.quads,
			   packers.rgb565 };
	const uint8_t *bytes = trial_bytes(trial);
	const uint8_t *planes[] = { bytes, bytes + count, bytes + 2 * count };

	for (size_t n = 0; n < ARRAY_SIZE(all); n++)
		all[n]((uint8_t *)output + n * (4 * count + 1), planes,
		       2 * trial_number(trial, 4, count / 2));
}

int main(void)
{
	const struct p2_kernels reference = table(0), best = table(cpu_flags());
	const struct trial_test tests[] = {
		TRIAL_TEST(balance), TRIAL_TEST(estimate),   TRIAL_TEST(choose),
		TRIAL_TEST(limit),   TRIAL_TEST(smooth),     TRIAL_TEST(colour),
		TRIAL_TEST(tone),    TRIAL_TEST(brightness), TRIAL_TEST(sharpen),
		TRIAL_TEST(convert), TRIAL_TEST(scale),	     TRIAL_TEST(pack),
	};

	return trial_main(tests, ARRAY_SIZE(tests), &reference, &best, sizeof(best));
}
