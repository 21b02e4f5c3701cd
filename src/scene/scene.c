/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What a loaded scene says about each moment. */
#include "scene/scene.h"

#include <math.h>

#include "base/random.h"
#include "base/util.h"
#include "scene/model.h"
#include "scene/settings.h"
#include "scene/video.h"

/* A typical hand sways by about 0.15 degrees, and trembles by a fifth of that. */
#define SWAY 0.002
#define TREMOR 0.0004

int scene_layer_count(const struct scene *scene)
{
	return scene->layer_count;
}

const struct scene_layer *scene_layer(const struct scene *scene, int index)
{
	return &scene->layers[index].info;
}

static double layer_distance_m(const struct layer *layer, double time_s)
{
	if (layer->distance_m > 0)
		return layer->distance_m;

	return MAX(layer->distance_ratio * settings_number(layer->part, SETTING_DISTANCE, time_s),
		   SCENE_MIN_DISTANCE_M);
}

void scene_layer_state(const struct scene *scene, int index, double time_s,
		       struct scene_layer_state *state)
{
	const struct layer *layer = &scene->layers[index];

	time_s -= scene->origin_s;
	*state = (struct scene_layer_state){
		.distance_m = layer_distance_m(layer, time_s),
		.lights = { layer->glow },
		.light_count = 1,
		.picture = video_picture(&layer->part->video, time_s),
	};

	if (layer->glow.lux > 0)
		return;

	settings_light(layer->part, SETTING_LIGHT, time_s, &state->lights[0]);
	settings_light(layer->part, SETTING_LAMP, time_s, &state->lights[1]);
	state->light_count += state->lights[1].lux > 0;
}

struct scene_point scene_displacement(const struct scene *scene, int index, double time_s)
{
	const struct part *part = scene->layers[index].part;
	double own_s = time_s - scene->origin_s;
	double travel_s =
		part->turn_every_s > 0 ? fabs(remainder(own_s, 2 * part->turn_every_s)) : own_s;

	return (struct scene_point){ part->velocity.x * travel_s, part->velocity.y * travel_s };
}

static double wave(uint64_t seed, int hz, double time_s)
{
	return sin(2 * M_PI * (hz * time_s + random_uniform(seed, hz)));
}

struct scene_point scene_shake(const struct scene *scene, uint64_t seed, double time_s)
{
	if (scene->shake == 0)
		return (struct scene_point){ 0, 0 };

	return (struct scene_point){
		scene->shake * (SWAY * wave(seed, 2, time_s) + TREMOR * wave(seed, 13, time_s)),
		scene->shake * (SWAY * wave(seed, 3, time_s) + TREMOR * wave(seed, 11, time_s)),
	};
}

double scene_shake_limit(const struct scene *scene)
{
	return scene->shake * (SWAY + TREMOR);
}

void scene_truth(const struct scene *scene, double time_s, struct scene_truth *truth)
{
	int index = scene->layer_count - 1;

	for (; index > 0; index--) {
		struct scene_point moved = scene_displacement(scene, index, time_s);

		if (layer_covers(&scene->layers[index], (struct scene_point){ -moved.x, -moved.y }))
			break;
	}

	time_s -= scene->origin_s;
	settings_light(&scene->parts[0], SETTING_LIGHT, time_s, &truth->light);
	truth->distance_m = layer_distance_m(&scene->layers[index], time_s);
}

void scene_begin_at(struct scene *scene, double time_s)
{
	scene->origin_s = time_s;
}

bool scene_fault(const struct scene *scene, int index, struct fault *fault)
{
	if (index >= scene->fault_count)
		return false;

	*fault = scene->faults[index];
	fault->at_s += scene->origin_s;
	return true;
}
