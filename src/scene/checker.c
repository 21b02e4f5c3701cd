/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "scene/checker.h"

#include <math.h>

#include "base/util.h"

/* Real paints reflect a little everywhere, and never everything. */
#define FLOOR 0.02
#define CEILING 0.95

/* CIELAB under D50, as X-Rite publishes it for charts made since November 2014. */
static const double published[CHECKER_PATCHES][3] = {
	{ 37.54, 14.37, 14.92 },  { 64.66, 19.27, 17.50 },  { 49.32, -3.82, -22.54 },
	{ 43.46, -12.74, 22.72 }, { 54.94, 9.61, -24.79 },  { 70.48, -32.26, -0.37 },
	{ 62.73, 35.83, 56.50 },  { 39.43, 10.75, -45.17 }, { 50.57, 48.64, 16.67 },
	{ 30.10, 22.54, -20.87 }, { 71.77, -24.13, 58.19 }, { 71.51, 18.24, 67.37 },
	{ 28.37, 15.42, -49.80 }, { 54.38, -39.72, 32.27 }, { 42.43, 51.05, 28.62 },
	{ 81.80, 2.67, 80.41 },	  { 50.63, 51.28, -14.12 }, { 49.57, -29.71, -28.32 },
	{ 95.19, -1.03, 2.93 },	  { 81.29, -0.57, 0.44 },   { 66.89, -0.75, -0.06 },
	{ 50.76, -0.13, 0.14 },	  { 35.63, -0.46, -0.48 },  { 20.64, 0.07, -0.46 },
};

struct scene_point checker_centre(int patch)
{
	int column = patch % CHECKER_COLUMNS, row = patch / CHECKER_COLUMNS;

	return (struct scene_point){ (column - (CHECKER_COLUMNS - 1) / 2.0) * CHECKER_PATCH_PITCH,
				     (row - (CHECKER_ROWS - 1) / 2.0) * CHECKER_PATCH_PITCH };
}

/* A sigmoid of a quadratic in wavelength, and its slope against each coefficient. */
static void evaluate(const double coefficients[3], struct spectrum *reflectance,
		     struct spectrum slopes[3])
{
	for (int i = 0; i < SPECTRUM_SAMPLES; i++) {
		double t = (spectrum_nm(i) - 550) / 100;
		double x = coefficients[0] + t * (coefficients[1] + t * coefficients[2]);
		double root = sqrt(1 + x * x);

		reflectance->at[i] = lerp(FLOOR, CEILING, 0.5 + x / (2 * root));
		slopes[0].at[i] = (CEILING - FLOOR) / (2 * root * root * root);
		slopes[1].at[i] = slopes[0].at[i] * t;
		slopes[2].at[i] = slopes[1].at[i] * t;
	}
}

static double determinant(const double a[3], const double b[3], const double c[3])
{
	return a[0] * (b[1] * c[2] - b[2] * c[1]) - a[1] * (b[0] * c[2] - b[2] * c[0]) +
	       a[2] * (b[0] * c[1] - b[1] * c[0]);
}

/* One step of Newton's method, kept short so that it cannot leap past the sigmoid's bend. */
static double improve(double coefficients[3], const double wanted[3], const struct spectrum *light,
		      struct spectrum *reflectance)
{
	const struct spectrum *observer = spectrum_observer();
	struct spectrum slopes[3];
	double miss[3], by[3][3];

	evaluate(coefficients, reflectance, slopes);
	for (int c = 0; c < 3; c++) {
		miss[c] = wanted[c] - spectrum_dot(reflectance, light, &observer[c]);
		for (int k = 0; k < 3; k++)
			by[k][c] = spectrum_dot(&slopes[k], light, &observer[c]);
	}

	double whole = determinant(by[0], by[1], by[2]);
	double step[3] = { determinant(miss, by[1], by[2]) / whole,
			   determinant(by[0], miss, by[2]) / whole,
			   determinant(by[0], by[1], miss) / whole };
	double length = sqrt(step[0] * step[0] + step[1] * step[1] + step[2] * step[2]);

	for (int k = 0; k < 3; k++)
		coefficients[k] += step[k] / MAX(length, 1);
	return length;
}

static void published_xyz(int patch, double xyz[3])
{
	static const double white[3] = { 0.9642, 1, 0.8251 };
	const double *lab = published[patch];
	double y = (lab[0] + 16) / 116;
	double roots[3] = { y + lab[1] / 500, y, y - lab[2] / 200 };

	/* No patch is dark enough for the straight part of CIELAB's curve. */
	for (int c = 0; c < 3; c++)
		xyz[c] = white[c] * roots[c] * roots[c] * roots[c];
}

void checker_linear_srgb(int patch, double rgb[3])
{
	/* Includes Bradford adaptation from D50. */
	static const double from_xyz[3][3] = {
		{ 3.1339, -1.6169, -0.4906 },
		{ -0.9788, 1.9161, 0.0335 },
		{ 0.0719, -0.2290, 1.4052 },
	};
	double xyz[3];

	published_xyz(patch, xyz);
	for (int c = 0; c < 3; c++)
		rgb[c] =
			from_xyz[c][0] * xyz[0] + from_xyz[c][1] * xyz[1] + from_xyz[c][2] * xyz[2];
}

void checker_reflectance(int patch, struct spectrum *reflectance)
{
	double coefficients[3] = { 0 }, wanted[3];
	struct spectrum d50;
	struct error unused;

	published_xyz(patch, wanted);
	spectrum_illuminant("D50", &d50, &unused);
	for (int i = 0; i < 50; i++) {
		if (improve(coefficients, wanted, &d50, reflectance) < 1e-4)
			break;
	}
}
