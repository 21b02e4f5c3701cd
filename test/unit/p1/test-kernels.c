/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Every variant of P1's kernels equals the C reference. */
#include "p1/kernels.h"

#include "base/cpu.h"

#include "trial.h"

static struct p1_kernels table(unsigned int cpu)
{
	struct p1_kernels kernels;

	p1_kernels_init(&kernels, cpu);
	return kernels;
}

static int16_t *levels(struct trial *trial)
{
	return trial_row(trial, CORRECTED_MIN, CORRECTED_WHITE);
}

static void unpack(struct trial *trial, unsigned int cpu, void *output, int count)
{
	int bits = trial_number(trial, 8, 14);
	struct p1_levels fit = { .white = (1 << bits) - 1, .shift = 15 - bits };
	/* Some rows have codes far above the white level. */
	int16_t *codes = trial_row(trial, 0, trial_number(trial, 0, 1) ? fit.white : UINT16_MAX);

	fit.black = trial_number(trial, 0, fit.white / 2);
	fit.low = trial_number(trial, 0, fit.black);
	fit.fraction = trial_number(trial, 0, 1 << fit.shift);
	fit.scale_q15 = trial_number(trial, 1 << 14, INT16_MAX);
	table(cpu).unpack(output, (int16_t *)output + count, (uint16_t *)codes,
			  trial_number(trial, 0, 1), &fit, count);
}

static void mend(struct trial *trial, unsigned int cpu, void *output, int count)
{
	int16_t *above = trial_row(trial, 0, 2000);
	const int16_t *rows[] = { above, levels(trial), above + count };
	struct noise_limit limit =
		noise_limit_fit(trial_number(trial, 0, 100), 1e-5,
				trial_number(trial, 0, 100) * 1e-4, CORRECTED_WHITE);

	table(cpu).mend(output, rows, &limit, count);
}

static void shade(struct trial *trial, unsigned int cpu, void *output, int count)
{
	int16_t *gains = trial_row(trial, 0, INT16_MAX);
	int16_t *in = levels(trial);

	table(cpu).shade(output, in, gains, gains + count, trial_number(trial, 0, INT16_MAX),
			 count);
}

static void blend(struct trial *trial, unsigned int cpu, void *output, int count)
{
	int taps = 2 * trial_number(trial, 1, P1_MAX_TAPS / 2);
	const int16_t *rows[P1_MAX_TAPS];

	for (int tap = 0; tap < taps; tap++)
		rows[tap] = levels(trial);
	table(cpu).blend(output, rows, trial_row(trial, 1, (1 << P1_WEIGHT_BITS) / taps), taps,
			 count);
}

static void split(struct trial *trial, unsigned int cpu, void *output, int count)
{
	table(cpu).split(output, (int16_t *)output + count, levels(trial), count);
}

static void mean(struct trial *trial, unsigned int cpu, void *output, int count)
{
	int16_t *in = levels(trial);

	table(cpu).mean(output, in, in + count, count);
}

static void sum(struct trial *trial, unsigned int cpu, void *output, int count)
{
	struct p1_columns columns;
	const int16_t *cells[4];

	for (int row = 0; row < 2; row++) {
		for (int n = 0; n < 4; n++) {
			columns.sums[n] = (int32_t *)output + n * count;
			cells[n] = levels(trial);
		}
		table(cpu).sum(&columns, cells, count);
	}
}

static void focus(struct trial *trial, unsigned int cpu, void *output, int count)
{
	for (int row = 0; row < 3; row++) {
		int16_t *green = levels(trial);

		table(cpu).focus(output, green, green - 1, green + count, count);
	}
}

int main(void)
{
	const struct p1_kernels reference = table(0), best = table(cpu_flags());
	const struct trial_test tests[] = {
		TRIAL_TEST(unpack), TRIAL_TEST(mend), TRIAL_TEST(shade), TRIAL_TEST(blend),
		TRIAL_TEST(split),  TRIAL_TEST(mean), TRIAL_TEST(sum),	 TRIAL_TEST(focus),
	};

	return trial_main(tests, ARRAY_SIZE(tests), &reference, &best, sizeof(best));
}
