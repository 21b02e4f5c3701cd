/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "sensor/pixel.h"

#include <math.h>

#include "base/util.h"

struct pixel_model pixel_model(const struct sensor_description *d, int binning, double gain)
{
	double pixels = binning * binning, codes_per_e = d->codes_per_e * gain / pixels;

	return (struct pixel_model){
		.codes_per_e = codes_per_e,
		.read_variance_e2 = pixels * pow(d->read_noise_e, 2) +
				    pow(d->read_noise_codes / codes_per_e, 2),
		.full_well_e = pixels * d->full_well_e,
		.saturation_e = MIN(pixels * d->full_well_e,
				    (d->white_level - d->black_level) / codes_per_e),
	};
}

static int32_t to_charge(double electrons, double limit_e)
{
	return (int32_t)lround(MIN(electrons, limit_e) * CHARGE_ONE);
}

void pixel_params(const struct sensor_description *d, int binning, double gain, double exposure_s,
		  struct convert_params *params)
{
	struct pixel_model model = pixel_model(d, binning, gain);
	/* Far enough over the top that no noise brings a pixel back. */
	double max_mean_e =
		model.full_well_e + 5 * sqrt(model.full_well_e + model.read_variance_e2);
	double limit_e = 1.05 * SENSOR_MAX_WELL_E;
	int exponent;

	params->response_spread = (int16_t)lround(ldexp(d->response_spread / binning, 19));
	params->dark_charge = to_charge(d->dark_e_per_s * exposure_s * binning * binning, limit_e);
	params->max_mean = to_charge(max_mean_e, limit_e);
	/* The limit keeps the deviation times a normal sample within 31 bits. */
	params->read_variance = to_charge(model.read_variance_e2, 4e5);
	params->full_well = to_charge(model.full_well_e, limit_e);
	params->offset_spread = to_charge(d->offset_spread_e * binning, limit_e);
	params->black_level = d->black_level;
	params->white_level = d->white_level;

	/* Scale the converter's range up to 29 bits, so that any gain keeps its precision. */
	params->range = to_charge(d->white_level / model.codes_per_e, limit_e) + 1;
	frexp(params->range, &exponent);
	params->left = 29 - exponent;

	double fraction = frexp(model.codes_per_e / CHARGE_ONE, &exponent);

	params->gain = MIN((int32_t)lround(ldexp(fraction, 15)), INT16_MAX);
	params->right = MIN(params->left - exponent, 30);
}
