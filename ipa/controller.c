/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "controller.h"

#include "algorithm.h"

#define TUNING_VERSION 1

/* In running order: each may use what those above it have found. */
static const struct algorithm *const algorithms[] = {
	&black_level_algorithm,	  &noise_algorithm, &lux_algorithm,	&flicker_algorithm,
	&awb_algorithm,		  &ae_algorithm,    &af_algorithm,	&shading_algorithm,
	&colour_matrix_algorithm, &tone_algorithm,  &sharpen_algorithm,
};

#define ALGORITHM_COUNT (sizeof(algorithms) / sizeof(const struct algorithm *))

struct controller {
	struct stream stream;
	void *tunings[ALGORITHM_COUNT];
	struct instance instances[ALGORITHM_COUNT];
};

static int allocate(struct controller *controller, struct error *error)
{
	for (size_t i = 0; i < ALGORITHM_COUNT; i++) {
		struct instance *instance = &controller->instances[i];

		controller->tunings[i] = alloc_aligned(algorithms[i]->tuning_size);
		instance->tuning = controller->tunings[i];
		instance->state = alloc_aligned(algorithms[i]->state_size);
		instance->stream = &controller->stream;
		if (!instance->tuning || !instance->state)
			return error_no_memory(error);
	}

	return 0;
}

static int read_tuning(struct controller *controller, const char *path, struct error *error)
{
	struct conf *root = path ? conf_open(path, TUNING_VERSION, error) : conf_empty(error);

	if (!root)
		return -EINVAL;

	struct conf *all = path ? conf_need(root, "algorithms") : conf_key(root, "algorithms");

	for (size_t i = 0; i < ALGORITHM_COUNT; i++) {
		if (algorithms[i]->read)
			algorithms[i]->read(controller->tunings[i],
					    conf_key(all, algorithms[i]->name));
	}

	return conf_close(root, error);
}

struct controller *controller_create(const char *path, struct error *error)
{
	struct controller *controller = calloc(1, sizeof(*controller));

	if (!controller) {
		error_no_memory(error);
		return NULL;
	}

	if (allocate(controller, error) || read_tuning(controller, path, error)) {
		controller_destroy(controller);
		return NULL;
	}

	return controller;
}

void controller_destroy(struct controller *controller)
{
	if (!controller)
		return;

	for (size_t i = 0; i < ALGORITHM_COUNT; i++) {
		free(controller->tunings[i]);
		free(controller->instances[i].state);
	}
	free(controller);
}

void controller_configure(struct controller *controller, const struct simcam_sensor_info *sensor,
			  struct simcam_parameters *parameters)
{
	controller->stream = (struct stream){ .sensor = *sensor };
	memset(parameters, 0, sizeof(*parameters));

	for (size_t i = 0; i < ALGORITHM_COUNT; i++) {
		memset(controller->instances[i].state, 0, algorithms[i]->state_size);
		if (algorithms[i]->configure)
			algorithms[i]->configure(&controller->instances[i], &parameters->p1);
	}
}

void controller_plan(struct controller *controller, const struct simcam_controls *controls,
		     struct simcam_settings *settings)
{
	memset(settings, 0, sizeof(*settings));

	for (size_t i = 0; i < ALGORITHM_COUNT; i++) {
		if (algorithms[i]->plan)
			algorithms[i]->plan(&controller->instances[i], controls, settings);
	}
}

void controller_process(struct controller *controller, const struct simcam_controls *controls,
			const struct simcam_frame_info *frame,
			const struct simcam_statistics *statistics,
			struct simcam_parameters *parameters, struct simcam_results *results)
{
	const struct frame current = { controls, frame, statistics, parameters, results };

	memset(results, 0, sizeof(*results));

	for (size_t i = 0; i < ALGORITHM_COUNT; i++) {
		if (algorithms[i]->process)
			algorithms[i]->process(&controller->instances[i], &current);
	}
}
