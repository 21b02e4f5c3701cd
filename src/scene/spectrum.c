/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "scene/spectrum.h"

#include <math.h>

#include "base/text.h"
#include "base/util.h"
#include "scene/spectrum-tables.h"

/* Planck's second radiation constant. */
#define C2_NM_K 1.4388e7

#define BLACK_BODY_MIN_K 1000
#define BLACK_BODY_MAX_K 40000
#define DAYLIGHT_MIN_K 4000
#define DAYLIGHT_MAX_K 25000

double spectrum_dot(const struct spectrum *a, const struct spectrum *b, const struct spectrum *c)
{
	double sum = 0;

	for (int i = 0; i < SPECTRUM_SAMPLES; i++)
		sum += (double)a->at[i] * b->at[i] * (c ? c->at[i] : 1);
	return sum;
}

const struct spectrum *spectrum_observer(void)
{
	return cie_observer;
}

static void mix_three(const struct spectrum parts[3], const double weights[3], struct spectrum *mix)
{
	for (int i = 0; i < SPECTRUM_SAMPLES; i++)
		mix->at[i] = weights[0] * parts[0].at[i] + weights[1] * parts[1].at[i] +
			     weights[2] * parts[2].at[i];
}

void spectrum_srgb_sensitivities(struct spectrum sensitivities[3])
{
	/* From the sRGB primaries and the white of D65 as sampled here, so that white is exact. */
	static const double from_xyz[3][3] = {
		{ 3.24083663, -1.53731994, -0.49859025 },
		{ -0.96922861, 1.87593842, 0.04155441 },
		{ 0.05564537, -0.20403301, 1.05726197 },
	};

	for (int c = 0; c < 3; c++)
		mix_three(cie_observer, from_xyz[c], &sensitivities[c]);
}

int spectrum_normalise(struct spectrum *illuminant)
{
	double luminance = spectrum_dot(illuminant, &cie_observer[1], NULL);

	if (!isfinite(luminance) || luminance <= 0)
		return -EINVAL;

	for (int i = 0; i < SPECTRUM_SAMPLES; i++)
		illuminant->at[i] /= luminance;
	return 0;
}

void spectrum_black_body(double temperature_k, struct spectrum *illuminant)
{
	for (int i = 0; i < SPECTRUM_SAMPLES; i++) {
		double nm = spectrum_nm(i), x = 560 / nm;

		illuminant->at[i] = x * x * x * x * x / expm1(C2_NM_K / (nm * temperature_k));
	}

	spectrum_normalise(illuminant);
}

/* The formulae are those of CIE 15, which rounds the weights to three decimals. */
void spectrum_daylight(double temperature_k, struct spectrum *illuminant)
{
	double t = 1000 / temperature_k;
	double x = temperature_k <= 7000 ? 0.244063 + t * (0.09911 + t * (2.9678 - t * 4.6070))
					 : 0.237040 + t * (0.24748 + t * (1.9018 - t * 2.0064));
	double y = -3 * x * x + 2.87 * x - 0.275;
	double m = 0.0241 + 0.2562 * x - 0.7341 * y;
	const double weights[3] = {
		1,
		round(1000 * (-1.3515 - 1.7703 * x + 5.9114 * y) / m) / 1000,
		round(1000 * (0.0300 - 31.4424 * x + 30.0717 * y) / m) / 1000,
	};

	mix_three(cie_daylight, weights, illuminant);
	spectrum_normalise(illuminant);
}

static int by_temperature(const char *name, struct spectrum *illuminant, struct error *error)
{
	bool daylight = name[0] == 'D' || name[0] == 'd';
	int min_k = daylight ? DAYLIGHT_MIN_K : BLACK_BODY_MIN_K;
	int max_k = daylight ? DAYLIGHT_MAX_K : BLACK_BODY_MAX_K;
	double temperature_k;
	const char *unit = text_number(name + daylight, &temperature_k);

	if (!unit || !text_same_name(unit, "K"))
		return error_set(
			error, -EINVAL,
			"unknown illuminant '%.60s'; expected A, D50, D65, F2, F11, LED, a black body such as 3200K or a daylight such as D7500K",
			name);

	if (temperature_k < min_k || temperature_k > max_k)
		return error_set(error, -EINVAL, "expected a %s from %dK to %dK, found '%.60s'",
				 daylight ? "daylight" : "black body", min_k, max_k, name);

	(daylight ? spectrum_daylight : spectrum_black_body)(temperature_k, illuminant);
	return 0;
}

int spectrum_illuminant(const char *name, struct spectrum *illuminant, struct error *error)
{
	static const char *const table_names[] = { "F2", "F11", "LED", NULL };
	static const struct spectrum *const tables[] = { &cie_f2, &cie_f11, &cie_led_b3 };
	int table = text_find_name(name, table_names);

	if (table >= 0) {
		*illuminant = *tables[table];
		return spectrum_normalise(illuminant);
	}

	/* These were defined with older values of the radiation constant. */
	if (text_same_name(name, "A"))
		spectrum_black_body(2848 * C2_NM_K / 1.435e7, illuminant);
	else if (text_same_name(name, "D50"))
		spectrum_daylight(5000 * C2_NM_K / 1.438e7, illuminant);
	else if (text_same_name(name, "D65"))
		spectrum_daylight(6500 * C2_NM_K / 1.438e7, illuminant);
	else
		return by_temperature(name, illuminant, error);
	return 0;
}

/* Chromaticity in the CIE 1960 diagram. */
static void chromaticity(const struct spectrum *light, double uv[2])
{
	double x = spectrum_dot(light, &cie_observer[0], NULL);
	double y = spectrum_dot(light, &cie_observer[1], NULL);
	double z = spectrum_dot(light, &cie_observer[2], NULL);

	uv[0] = 4 * x / (x + 15 * y + 3 * z);
	uv[1] = 6 * y / (x + 15 * y + 3 * z);
}

static double distance_from_black_body(const double uv[2], double mired)
{
	struct spectrum body;
	double body_uv[2];

	spectrum_black_body(1e6 / mired, &body);
	chromaticity(&body, body_uv);
	return hypot(uv[0] - body_uv[0], uv[1] - body_uv[1]);
}

double spectrum_temperature_k(const struct spectrum *illuminant)
{
	double low = 1e6 / BLACK_BODY_MAX_K, high = 1e6 / BLACK_BODY_MIN_K;
	double uv[2];

	chromaticity(illuminant, uv);
	while (high - low > 0.01) {
		double mired = (low + high) / 2;

		/* Steps of a whole mired stand clear of the spectra's rounding. */
		if (distance_from_black_body(uv, mired - 1) <
		    distance_from_black_body(uv, mired + 1))
			high = mired;
		else
			low = mired;
	}

	return 2e6 / (low + high);
}
