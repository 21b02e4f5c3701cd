/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Every variant of the sensor's kernels equals the C reference. */
#include "sensor/kernels.h"

#include "base/cpu.h"
#include "base/util.h"
#include "sensor/lens.h"
#include "sensor/pixel.h"

#include "../p1/trial.h"

static struct noise_tables *tables;

static struct sensor_kernels table(unsigned int cpu)
{
	struct sensor_kernels kernels;

	sensor_kernels_init(&kernels, cpu);
	return kernels;
}

/* A row may end anywhere in a block. */
static int ragged(struct trial *trial, int count)
{
	return count - trial_number(trial, 0, 31);
}

static int16_t *fractions(struct trial *trial)
{
	return trial_row(trial, 0, INT16_MAX);
}

/* Of every size up to the largest, so that a block mixes Poisson and normal pixels. */
static void fill_charge(struct trial *trial, int32_t *charge, int count)
{
	for (int x = 0; x < count; x++) {
		int most = CHARGE_MAX >> trial_number(trial, 0, 24);

		charge[x] = trial_number(trial, 0, most);
	}
}

static void filter(struct trial *trial, unsigned int cpu, void *output, int count)
{
	int taps = trial_number(trial, 1, FILTER_MAX_TAPS), left = FILTER_ONE;
	const int16_t *source = fractions(trial), *rows[FILTER_MAX_TAPS];
	int16_t weights[FILTER_MAX_TAPS];

	for (int tap = 0; tap < taps; tap++) {
		int share = MIN(left, 2 * FILTER_ONE / taps);

		rows[tap] = source + trial_number(trial, 0, TRIAL_ROW - count);
		weights[tap] = (int16_t)(tap == taps - 1 ? left : trial_number(trial, 0, share));
		left -= weights[tap];
	}
	table(cpu).filter(output, rows, weights, taps, ragged(trial, count));
}

static void halve(struct trial *trial, unsigned int cpu, void *output, int count)
{
	const int16_t *in = fractions(trial);

	table(cpu).halve(output, in, ragged(trial, count));
}

static void enlarge(struct trial *trial, unsigned int cpu, void *output, int count)
{
	const int16_t *in = fractions(trial);

	table(cpu).enlarge(output, in, ragged(trial, count));
}

static void shade(struct trial *trial, unsigned int cpu, void *output, int count)
{
	int shift = trial_number(trial, -29, 28);
	struct shade_params params = { .left = MAX(-shift, 0), .right = MAX(shift, 0) };
	const int16_t *planes[3], *coverage = trial_number(trial, 0, 1) ? fractions(trial) : NULL;

	params.cap = shift > 0 ? INT32_MAX - (1 << shift) : CHARGE_MAX >> params.left;
	for (int plane = 0; plane < 3; plane++) {
		planes[plane] = fractions(trial);
		memcpy(params.weights[plane], trial_row(trial, -FILTER_ONE, FILTER_ONE),
		       sizeof(params.weights[plane]));
	}

	fill_charge(trial, output, count);
	table(cpu).shade(output, planes, coverage, &params, ragged(trial, count));
}

/* Evenly in ratio. */
static double between(struct trial *trial, double low, double high)
{
	return low * pow(high / low, trial_number(trial, 0, 1000) / 1000.0);
}

/* Anything that a camera file may say. */
static void invent_pixel(struct trial *trial, struct convert_params *params)
{
	struct sensor_description d = { 0 };
	int binning = trial_number(trial, 1, 8);
	double gain = between(trial, 1, 256);

	d.white_level = (1 << 2 * trial_number(trial, 4, 7)) - 1;
	d.black_level = trial_number(trial, 1, d.white_level / 2);
	d.full_well_e = between(trial, 100, (double)SENSOR_MAX_WELL_E / (binning * binning));
	d.codes_per_e = between(trial, 1e-4, 200);
	d.read_noise_e = between(trial, 0.01, 100);
	d.read_noise_codes = between(trial, 0.01, 50);
	d.dark_e_per_s = between(trial, 1e-3, 1e5);
	d.response_spread = between(trial, 1e-4, 0.05);
	d.offset_spread_e = between(trial, 0.01, 50);
	pixel_params(&d, binning, gain, between(trial, 1e-6, 60), params);
}

static void convert(struct trial *trial, unsigned int cpu, void *output, int count)
{
	struct convert_params params = { .tables = tables };
	const struct spectrum unlit = { { 0 } };
	int32_t charge[TRIAL_ROW];

	/* Past the batches in which some variants work. */
	count *= 5;
	invent_pixel(trial, &params);
	params.temporal_key = trial_number(trial, 0, 1 << 30);
	params.fixed_key = trial_number(trial, 0, 1 << 30);
	params.y_squared = (int16_t)trial_number(trial, 0, INT16_MAX);
	params.x_squared = trial_row(trial, 0, INT16_MAX - params.y_squared);

	for (int x = 0; x < 4; x++) {
		struct lens_description lens = { .corner = { 1, between(trial, 0.2, 1), 1 } };
		double terms[3];

		lens_shading(&lens, &unlit, &unlit, terms);
		for (int term = 0; term < 3; term++)
			params.shading[term][x] = (int16_t)lround(ldexp(terms[term], 13));
	}

	fill_charge(trial, charge, count);
	table(cpu).convert(output, charge, &params, ragged(trial, count));
}

int main(void)
{
	const struct sensor_kernels reference = table(0), best = table(cpu_flags());
	const struct trial_test tests[] = {
		TRIAL_TEST(filter), TRIAL_TEST(halve),	 TRIAL_TEST(enlarge),
		TRIAL_TEST(shade),  TRIAL_TEST(convert),
	};

	tables = noise_tables_create();
	trial_require(tables, "the noise tables");

	int failed = trial_main(tests, ARRAY_SIZE(tests), &reference, &best, sizeof(best));

	free(tables);
	return failed;
}
