/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "sensor/response.h"

#include <math.h>

#include "base/text.h"

static double bell(double nm, double peak_nm, double left_nm, double right_nm)
{
	double z = (nm - peak_nm) / (nm < peak_nm ? left_nm : right_nm);

	return exp(-z * z / 2);
}

/* Broad dye filters that leak into each other, behind ultraviolet and infrared cut filters. */
static void phone_response(struct spectrum response[3])
{
	for (int i = 0; i < SPECTRUM_SAMPLES; i++) {
		double nm = SPECTRUM_FIRST_NM + i * SPECTRUM_STEP_NM;
		double cut = 1 / (1 + exp((415 - nm) / 6)) / (1 + exp((nm - 650) / 12));

		response[0].at[i] =
			cut * (0.80 * bell(nm, 598, 20, 55) + 0.05 * bell(nm, 520, 90, 40));
		response[1].at[i] = cut * (0.98 * bell(nm, 532, 40, 46) + 0.02);
		response[2].at[i] = cut * (0.82 * bell(nm, 455, 35, 34) + 0.025);
	}
}

void response_read(struct conf *node, bool monochrome, struct spectrum response[3])
{
	const char *name = conf_string(node, "phone");
	struct spectrum daylight;
	struct error error;

	phone_response(response);
	if (text_same_name(name, "srgb"))
		spectrum_srgb_sensitivities(response);
	else if (!text_same_name(name, "phone") && conf_path(node) &&
		 spectrum_read_camera(conf_path(node), response, &error))
		conf_fail(node, "expected phone, srgb or a rawtoaces JSON file: %s", error.text);

	for (int i = 0; monochrome && i < SPECTRUM_SAMPLES; i++)
		response[1].at[i] += response[0].at[i] + response[2].at[i];

	spectrum_illuminant("D65", &daylight, &error);

	double green = spectrum_dot(&response[1], &daylight, NULL);

	if (!(green > 0)) {
		conf_fail(node, "the green pixels do not respond to daylight");
		return;
	}

	for (int c = 0; c < 3; c++) {
		for (int i = 0; i < SPECTRUM_SAMPLES; i++)
			response[c].at[i] /= (float)green;
	}
}
