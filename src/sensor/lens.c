/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "sensor/lens.h"

#include <math.h>

#include "base/util.h"

struct lens_position lens_travel(const struct lens_description *lens, struct lens_position from,
				 double target_dioptres, double time_ns)
{
	double range = lens->max_dioptres - lens->min_dioptres;
	double reach = lens->travel_ms > 0 ? range * time_ns / (1e6 * lens->travel_ms) : range;
	double drive =
		CLAMP(target_dioptres, from.drive_dioptres - reach, from.drive_dioptres + reach);
	double slack = lens->hysteresis_dioptres / 2;

	return (struct lens_position){ drive,
				       CLAMP(from.focus_dioptres, drive - slack, drive + slack) };
}

double lens_defocus_um(const struct lens_description *lens, double focus_dioptres,
		       double subject_dioptres)
{
	double focal_m = lens->focal_length_mm * 1e-3;
	double pupil_m = focal_m / lens->f_number;
	double image_distance_m = focal_m / (1 - focal_m * focus_dioptres);

	return 1e6 * pupil_m * image_distance_m * (subject_dioptres - focus_dioptres);
}

double lens_blur_um2(const struct lens_description *lens, double focus_dioptres,
		     double subject_dioptres)
{
	if (lens->focal_length_mm == 0)
		return 0;

	/* A disc's deviation is a quarter of its diameter; an Airy spot's is 0.42 lambda N. */
	double defocus = lens_defocus_um(lens, focus_dioptres, subject_dioptres) / 4;
	double diffraction = 0.42 * 0.55 * lens->f_number;

	return defocus * defocus + diffraction * diffraction;
}

double lens_throughput(const struct lens_description *lens)
{
	return 1 / (4 * lens->f_number * lens->f_number);
}

/* The cos^4 law is 1 / (1 + k r^2)^2. This is its mean slope from the centre to `r2`. */
static double cos4_slope(double k, double r2)
{
	return (pow(1 + k * r2, -2) - 1) / r2;
}

void lens_shading(const struct lens_description *lens, const struct spectrum *response,
		  const struct spectrum *light, double terms[3])
{
	struct spectrum transmission;

	for (int i = 0; i < SPECTRUM_SAMPLES; i++) {
		double from_green = (SPECTRUM_FIRST_NM + i * SPECTRUM_STEP_NM - 550) / 100.0;

		transmission.at[i] = lerp(lens->corner[1], lens->corner[from_green > 0 ? 0 : 2],
					  MIN(fabs(from_green), 1));
	}

	double centre = spectrum_dot(response, light, NULL);
	double corner = centre > 0 ? spectrum_dot(response, light, &transmission) / centre
				   : lens->corner[1];

	/* The cubic meets the cos^4 law at r^2 = 0, 1/4, 3/4 and 1. */
	double k = 1 / sqrt(CLAMP(corner, 0.2, 1)) - 1;
	double inner = cos4_slope(k, 0.25), outer = cos4_slope(k, 0.75), last = cos4_slope(k, 1);

	terms[2] = ((last - outer) / 0.25 - (outer - inner) / 0.5) / 0.75;
	terms[1] = (outer - inner) / 0.5 - terms[2];
	terms[0] = last - terms[1] - terms[2];
}
