/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "sensor/lighting.h"

#include <math.h>

#include "base/util.h"

static bool same_spectrum(const struct spectrum *a, const struct spectrum *b)
{
	for (int i = 0; i < SPECTRUM_SAMPLES; i++) {
		if (a->at[i] != b->at[i])
			return false;
	}

	return true;
}

static void add_source(struct lighting *lighting, const struct sensor_description *description,
		       const struct scene_layer *layer, const struct scene_light *light)
{
	struct lighting_source *source = &lighting->sources[lighting->count++];
	bool known = same_spectrum(&source->light.spectrum, &light->spectrum);

	source->light = *light;
	for (int colour = 0; colour < 3 && !known; colour++) {
		for (int plane = 0; plane < layer->planes; plane++)
			source->response[colour][plane] =
				spectrum_dot(&light->spectrum, &layer->reflectance[plane],
					     &description->response[colour]);
	}
}

void lighting_update(struct lighting *lighting, const struct sensor_description *description,
		     const struct scene_layer *layer, const struct scene_layer_state *state,
		     const struct spectrum *flash, const struct sensor_frame *frame, int binning)
{
	lighting->count = 0;
	for (int i = 0; i < state->light_count; i++)
		add_source(lighting, description, layer, &state->lights[i]);

	double own_cd =
		frame->flash == SENSOR_FLASH_TORCH ? description->torch_cd : description->strobe_cd;
	double cd = MAX(frame->flash == SENSOR_FLASH_OFF ? 0 : own_cd, frame->torch_cd);

	if (cd > 0 && !layer->emissive) {
		struct scene_light light = {
			.spectrum = *flash,
			.lux = cd / (state->distance_m * state->distance_m),
		};

		add_source(lighting, description, layer, &light);
	}

	lighting->e_per_lux = lens_throughput(&description->lens) * description->e_per_lux_s *
			      binning * binning * (double)sensor_exposure_ns(frame) * 1e-9;
}

static double mean_lux(const struct scene_light *light, double from_s, double to_s)
{
	double omega = 2 * M_PI * light->flicker_hz, half = omega * (to_s - from_s) / 2;

	if (half <= 0)
		return light->lux;

	return light->lux *
	       (1 + light->flicker_depth * cos(omega * (from_s + to_s) / 2) * sin(half) / half);
}

void lighting_row(const struct lighting *lighting, const int colours[4], double from_s, double to_s,
		  struct shade_params *params)
{
	double weights[3][4] = { { 0 } }, largest = 0;
	int exponent;

	for (int i = 0; i < lighting->count; i++) {
		const struct lighting_source *source = &lighting->sources[i];
		double charge = mean_lux(&source->light, from_s, to_s) * lighting->e_per_lux *
				CHARGE_ONE / SCENE_ONE;

		for (int plane = 0; plane < 3; plane++) {
			for (int x = 0; x < 4; x++) {
				weights[plane][x] += charge * source->response[colours[x]][plane];
				largest = MAX(largest, fabs(weights[plane][x]));
			}
		}
	}

	/* One exponent for the row keeps 14 bits of precision from starlight to the sun. */
	frexp(largest, &exponent);

	int shift = MIN(14 - exponent, 28);
	double scale = ldexp(1, shift);

	for (int plane = 0; plane < 3; plane++) {
		for (int x = 0; x < 4; x++)
			params->weights[plane][x] = (int16_t)lrint(weights[plane][x] * scale);
	}

	params->left = CLAMP(-shift, 0, 29);
	params->right = MAX(shift, 0);
	params->cap = shift > 0 ? INT32_MAX - (1 << shift) : CHARGE_MAX >> params->left;
}
