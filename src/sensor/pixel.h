/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The pixel's electronics: from the data sheet to the fixed point of the convert kernel. */
#pragma once

#include "sensor/description.h"
#include "sensor/kernels.h"

/*
 * A binned pixel adds the charge, and the noise before gain, of the pixels that
 * it covers. Its codes per electron fall in step, so that its level is their mean.
 */
struct pixel_model {
	double codes_per_e;
	/* Before and after gain together, as seen at the input. */
	double read_variance_e2;
	double full_well_e;
	/* The charge at which the well or the converter is full. */
	double saturation_e;
};

struct pixel_model pixel_model(const struct sensor_description *description, int binning,
			       double gain);

/* Fill in all but the tables, keys and shading. */
void pixel_params(const struct sensor_description *description, int binning, double gain,
		  double exposure_s, struct convert_params *params);
