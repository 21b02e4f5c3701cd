/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A flat field and a colour chart under each light. */
#include <math.h>

#include "base/util.h"
#include "calibrate/fit.h"

/* Frames are averaged until they hold this many pixels. */
#define PIXELS 1400000
#define MAX_FRAMES 16
#define MAX_LUX 1e6
/* The level of a flat field's strongest colour. */
#define TARGET 0.55
/* A chart's white is five times its grey card, and its yellow can be as bright. */
#define CHART_DIMMING (0.16 / TARGET)

/* By rising temperature, and then the lamps. */
static const struct light_response lights[] = {
	{ .illuminant = "2000K", .temperature_k = 2000 },
	{ .illuminant = "2400K", .temperature_k = 2400 },
	{ .illuminant = "A", .temperature_k = 2856 },
	{ .illuminant = "3400K", .temperature_k = 3400 },
	{ .illuminant = "4100K", .temperature_k = 4100 },
	{ .illuminant = "D50", .temperature_k = 5003 },
	{ .illuminant = "D65", .temperature_k = 6504 },
	{ .illuminant = "D10000K", .temperature_k = 10000 },
	{ .illuminant = "F2" },
	{ .illuminant = "F11" },
	{ .illuminant = "LED" },
};

/* D65, under which the lux response and the optical centre are measured. */
#define REFERENCE 6

/* Levels, as means over the frames. */
struct view {
	const struct bench *bench;
	int frames;
	struct grid grid;
	double patches[CHECKER_PATCHES][3];
	double peak;
	/* The exposure in lux seconds, times the gain. */
	double lux_s;
};

static void see(void *context, int frame, const struct picture *picture)
{
	struct view *view = context;
	double patches[CHECKER_PATCHES][3];
	struct grid grid;

	(void)frame;
	picture_grid(picture, &grid);
	picture_chart(picture, patches);

	for (int c = 0; c < 3; c++) {
		for (int i = 0; i < GRID_X * GRID_Y; i++) {
			double level = bench_level(view->bench, grid.at[i / GRID_X][i % GRID_X][c]);

			view->grid.at[i / GRID_X][i % GRID_X][c] += level / view->frames;
			view->peak = MAX(view->peak, level);
		}
		for (int i = 0; i < CHECKER_PATCHES; i++)
			view->patches[i][c] +=
				bench_level(view->bench, patches[i][c]) / view->frames;
	}
}

static int take(struct bench *bench, const char *content, const char *illuminant, double lux,
		struct view *view)
{
	const struct simcam_sensor_info *mode = bench->lab.mode;
	struct traced_frame records[MAX_FRAMES];
	char scene[512], script[128];

	/* The lens starts at 1 m, or as near to that as it can. */
	snprintf(scene, sizeof(scene), "%sdistance: %f\nlight: {lux: %g, illuminant: %s}\n",
		 content, 1 / MAX(CLAMP(1, mode->min_dioptres, mode->max_dioptres), 0.01), lux,
		 illuminant);
	bench_expose(script, sizeof(script), 0, bench_exposure_us(mode), mode->min_gain);
	*view = (struct view){ .bench = bench,
			       .frames = MIN(
				       DIV_ROUND_UP(PIXELS, mode->size.width * mode->size.height),
				       MAX_FRAMES) };

	const struct shoot shoot = { .scene = scene,
				     .script = script,
				     .frames = view->frames,
				     .raw_mode = mode,
				     .see = see,
				     .context = view };

	if (lab_shoot(&bench->lab, &shoot, records, &bench->error))
		return -EIO;

	view->lux_s =
		lux * 1e-6 * records[0].applied.exposure_us * records[0].applied.analogue_gain;
	return 0;
}

/* Dim or raise the lamp until the flat field is well exposed. */
static int take_flat(struct bench *bench, const char *illuminant, struct view *flat)
{
	for (int attempt = 0; attempt < 10; attempt++) {
		double lux = bench->lux;

		if (take(bench, "chart: grey\n", illuminant, lux, flat))
			return -EIO;

		double factor = flat->peak > 0.95 ? 1.0 / 8 : TARGET / MAX(flat->peak, 0.002);

		bench->lux = MIN(lux * factor, MAX_LUX);
		if (flat->peak < 0.8 && flat->peak > (lux < MAX_LUX ? 0.35 : 0.02))
			return 0;
	}

	return error_set(&bench->error, -ERANGE,
			 "no light of up to %.0f lux exposes a grey card well under %s", MAX_LUX,
			 illuminant);
}

static int measure_matrix(struct bench *bench, const struct view *flat,
			  struct light_response *light)
{
	struct view chart;
	char content[256];

	picture_chart_scene(bench->lab.mode, content, sizeof(content));
	if (take(bench, content, light->illuminant, bench->lux * CHART_DIMMING, &chart))
		return -EIO;

	/* The flat field takes out both the shading and the colour of the light. */
	for (int i = 0; i < CHECKER_PATCHES; i++) {
		for (int c = 0; c < 3; c++)
			chart.patches[i][c] /= flat->patches[i][c];
	}

	fit_matrix(chart.patches, light->matrix);
	return 0;
}

static int measure_light(struct bench *bench, struct light_response *light, bool is_reference)
{
	const struct simcam_sensor_info *mode = bench->lab.mode;
	struct calibration *result = &bench->result;
	struct view flat;

	lab_progress("Charts under %s", light->illuminant);
	if (take_flat(bench, light->illuminant, &flat))
		return -EIO;

	if (is_reference)
		fit_centre(&flat.grid, mode, result->centre);

	for (int c = 0; c < 3; c++) {
		light->falloff[c] = fit_falloff(&flat.grid, mode, result->centre, c);
		if (!(light->falloff[c].level > 1e-3))
			return error_set(&bench->error, -ERANGE,
					 "the %s pixels see nothing of a grey card under %s",
					 (const char *[]){ "red", "green", "blue" }[c],
					 light->illuminant);
	}

	if (is_reference)
		result->lux_response = light->falloff[1].level / flat.lux_s;

	return mode->monochrome ? 0 : measure_matrix(bench, &flat, light);
}

int measure_lights(struct bench *bench)
{
	struct calibration *result = &bench->result;
	int count = ARRAY_SIZE(lights);

	_Static_assert(ARRAY_SIZE(lights) <= MAX_LIGHTS, "the result holds every light");
	bench->lux = 1000;

	/* Without colour the IPA cannot tell one light from another. */
	if (bench->lab.mode->monochrome) {
		result->lights[result->light_count++] = lights[REFERENCE];
		return measure_light(bench, result->lights, true);
	}

	memcpy(result->lights, lights, sizeof(lights));
	result->light_count = count;
	if (measure_light(bench, &result->lights[REFERENCE], true))
		return -EIO;

	double reference_lux = bench->lux;

	/* From blue to red, the exposure of one light nearly suits the next. */
	for (int i = count - 1; i >= 0; i--) {
		if (i != REFERENCE && measure_light(bench, &result->lights[i], false))
			return -EIO;
	}

	bench->lux = reference_lux;
	return 0;
}
