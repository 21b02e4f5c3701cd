/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The lens: its motor, its blur and its shading. */
#pragma once

#include "scene/spectrum.h"
#include "sensor/description.h"

struct lens_position {
	/* Where the motor is, which its driver can tell. */
	double drive_dioptres;
	/* Where the lens focuses. It trails the motor by half the hysteresis. */
	double focus_dioptres;
};

/* Where the lens is after travelling towards `target_dioptres` for a time. */
struct lens_position lens_travel(const struct lens_description *lens, struct lens_position from,
				 double target_dioptres, double time_ns);

/* The diameter of a point's blur circle, positive if the point is nearer than the focus. */
double lens_defocus_um(const struct lens_description *lens, double focus_dioptres,
		       double subject_dioptres);

/* The variance, along one axis, of a point's image: defocus and diffraction. */
double lens_blur_um2(const struct lens_description *lens, double focus_dioptres,
		     double subject_dioptres);

/* The illuminance of the image of a white surface, per lux that falls on the surface. */
double lens_throughput(const struct lens_description *lens);

/*
 * The shading of pixels with `response` under `light`, as 1 + terms[0] r^2 +
 * terms[1] r^4 + terms[2] r^6, where r is 1 at a corner of the array.
 */
void lens_shading(const struct lens_description *lens, const struct spectrum *response,
		  const struct spectrum *light, double terms[3]);
