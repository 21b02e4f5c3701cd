/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "sensor/noise.h"

#include <math.h>

#include "base/random.h"
#include "base/util.h"

static void shuffle(uint16_t *samples, uint64_t key)
{
	for (int i = NOISE_SAMPLES - 1; i > 0; i--) {
		uint64_t other = random_bits(key, i) % (i + 1);
		uint16_t sample = samples[i];

		samples[i] = samples[other];
		samples[other] = sample;
	}

	/* Runs wrap around, so that every sample is as likely as any other. */
	memcpy(samples + NOISE_SAMPLES, samples, NOISE_RUN * sizeof(*samples));
}

static void fill_normal(int16_t *samples)
{
	double z = 0;

	for (int i = 0; i < NOISE_SAMPLES / 2; i++) {
		double share = (i + 0.5) / NOISE_SAMPLES, step;

		/* Newton's method, from the quantile before. */
		do {
			step = (share - erf(z / M_SQRT2) / 2) * sqrt(2 * M_PI) * exp(z * z / 2);
			z += step;
		} while (step > 1e-3);

		samples[2 * i] = (int16_t)lround(ldexp(z, NOISE_NORMAL_SHIFT));
		samples[2 * i + 1] = (int16_t)-samples[2 * i];
	}
}

static void fill_poisson(uint8_t *counts, double mean)
{
	double chance = exp(-mean), below = chance;
	int count = 0;

	for (int i = 0; i < POISSON_QUANTILES; i++) {
		while (below < (i + 0.5) / POISSON_QUANTILES) {
			chance *= mean / ++count;
			below += chance;
		}
		counts[i] = count;
	}
}

struct noise_tables *noise_tables_create(void)
{
	struct noise_tables *tables = calloc(1, sizeof(*tables));

	if (!tables)
		return NULL;

	fill_normal(tables->normal);
	shuffle((uint16_t *)tables->normal, 1);

	for (int i = 0; i < NOISE_SAMPLES; i++)
		tables->uniform[i] = i;
	shuffle(tables->uniform, 2);

	for (int i = 0; i <= POISSON_MAX_MEAN * POISSON_MEAN_STEPS; i++)
		fill_poisson(&tables->poisson[i * POISSON_QUANTILES],
			     (double)i / POISSON_MEAN_STEPS);

	return tables;
}
