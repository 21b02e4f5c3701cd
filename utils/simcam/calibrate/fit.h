/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Fitting the tuning file's models to measurements. */
#pragma once

#include "calibrate/calibration.h"

/* The optical centre, as shares of the array, from the levels of a flat field in `mode`. */
void fit_centre(const struct grid *flat, const struct simcam_sensor_info *mode, double centre[2]);

/* One colour's gains, with no more terms than the flat field supports. */
struct falloff fit_falloff(const struct grid *flat, const struct simcam_sensor_info *mode,
			   const double centre[2], int colour);

/* The matrix that keeps grey, and takes white-balanced patches nearest to their colours. */
void fit_matrix(double patches[CHECKER_PATCHES][3], double matrix[9]);
