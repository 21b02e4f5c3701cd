/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A calibration as a tuning file. */
#include <math.h>

#include "base/util.h"
#include "calibrate/calibration.h"

static void print_list(FILE *file, const char *key, const double *values, int count)
{
	fprintf(file, "%s: [", key);
	/* Adding 0 turns -0 into 0. */
	for (int i = 0; i < count; i++)
		fprintf(file, "%s%g", i ? ", " : "", round(1e3 * values[i]) / 1e3 + 0.0);
	fputs("]\n", file);
}

/* Red or blue over green. */
static double ratio(const struct light_response *light, int colour)
{
	return CLAMP(light->falloff[colour].level / light->falloff[1].level, 0.01, 100);
}

static void print_item(FILE *file, const struct light_response *light)
{
	if (light->temperature_k)
		fprintf(file, "      - temperature_k: %d\n", light->temperature_k);
	else
		fprintf(file, "      - lamp: [%.4f, %.4f] # %s\n", ratio(light, 0), ratio(light, 2),
			light->illuminant);
}

static void print_shading(const struct calibration *calibration, bool monochrome, FILE *file)
{
	static const char *const keys[] = { "        red", "        green", "        blue" };

	print_list(file, "  shading:\n    centre", calibration->centre, 2);
	fputs("    gains:\n", file);

	for (int i = 0; i < calibration->light_count; i++) {
		const struct falloff *falloff = calibration->lights[i].falloff;

		print_item(file, &calibration->lights[i]);
		for (int c = 0; c < 3; c++) {
			if (c == 1 || !monochrome)
				print_list(file, keys[c], falloff[c].terms,
					   MAX(falloff[c].count, 1));
		}
	}
}

static void print_colour(const struct calibration *calibration, FILE *file)
{
	const struct light_response *first = calibration->lights;
	const struct light_response *end = first + calibration->light_count;

	fputs("  awb:\n    locus:\n", file);
	for (const struct light_response *light = first; light < end; light++) {
		if (light->temperature_k)
			fprintf(file, "      - {temperature_k: %d, red: %.4f, blue: %.4f}\n",
				light->temperature_k, ratio(light, 0), ratio(light, 2));
		else
			fprintf(file, "      - {lamp: [%.4f, %.4f]} # %s\n", ratio(light, 0),
				ratio(light, 2), light->illuminant);
	}

	fputs("  colour_matrix:\n    matrices:\n", file);
	for (const struct light_response *light = first; light < end; light++) {
		print_item(file, light);
		print_list(file, "        matrix", light->matrix, 9);
	}
}

void calibration_print(const struct calibration *calibration, const struct lab *lab, FILE *file)
{
	fprintf(file,
		"# Measured by `simcam calibrate %.*s`.\n"
		"version: 1\nalgorithms:\n  black_level: {code: %g}\n  noise:\n    models:\n",
		(int)strcspn(lab->id, "\r\n"), lab->id, calibration->black_code);

	for (int i = 0; i < calibration->noise_count; i++) {
		const struct noise_model *model = &calibration->noise[i];

		fprintf(file, "      - {binning: %d, shot: %.2e, read: %.2e, output: %.2e}\n",
			model->binning, model->shot, model->read, model->output);
	}

	fprintf(file, "  lux: {response: %.3e}\n", calibration->lux_response);
	print_shading(calibration, lab->mode->monochrome, file);
	if (!lab->mode->monochrome)
		print_colour(calibration, file);
	if (calibration->phase_slope)
		fprintf(file, "  af: {phase_slope: %.3g}\n", calibration->phase_slope);
}
