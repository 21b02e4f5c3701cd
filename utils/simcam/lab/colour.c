/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "lab/colour.h"

#include <lcms2.h>
#include <math.h>

#define FIRST_MIDDLE_GREY 19
#define LAST_MIDDLE_GREY 22

double colour_from_srgb(double encoded)
{
	return encoded <= 0.04045 ? encoded / 12.92 : pow((encoded + 0.055) / 1.055, 2.4);
}

static double dot(const double a[3], const double b[3])
{
	return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

double colour_luminance(const double rgb[3])
{
	return dot(rgb, (const double[]){ 0.2126, 0.7152, 0.0722 });
}

double colour_degrees(const double a[3], const double b[3])
{
	double cosine = dot(a, b) / sqrt(dot(a, a) * dot(b, b));

	return acos(cosine > 1 ? 1 : cosine) * 180 / M_PI;
}

static cmsCIELab to_lab(const double rgb[3], double scale)
{
	static const cmsCIEXYZ white = { 0.9505, 1, 1.089 };
	const cmsCIEXYZ xyz = { scale * dot(rgb, (const double[]){ 0.4124, 0.3576, 0.1805 }),
				scale * colour_luminance(rgb),
				scale * dot(rgb, (const double[]){ 0.0193, 0.1192, 0.9505 }) };
	cmsCIELab lab;

	cmsXYZ2Lab(&white, &lab, &xyz);
	return lab;
}

void colour_chart_errors(double patches[CHECKER_PATCHES][3], double reference[CHECKER_PATCHES][3],
			 double errors[CHECKER_PATCHES])
{
	double wanted = 0, seen = 1e-9;

	for (int i = FIRST_MIDDLE_GREY; i <= LAST_MIDDLE_GREY; i++) {
		wanted += colour_luminance(reference[i]);
		seen += colour_luminance(patches[i]);
	}

	for (int i = 0; i < CHECKER_PATCHES; i++) {
		cmsCIELab a = to_lab(reference[i], 1), b = to_lab(patches[i], wanted / seen);

		errors[i] = cmsCIE2000DeltaE(&a, &b, 1, 1, 1);
	}
}
