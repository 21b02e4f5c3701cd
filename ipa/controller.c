/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "controller.h"

#include "algorithm.h"
#include "presets.h"

#define TUNING_VERSION 1

/* In running order: each may use what those above it have found. */
static const struct algorithm *const algorithms[] = {
	&black_level_algorithm,	  &noise_algorithm, &lux_algorithm,	&flicker_algorithm,
	&awb_algorithm,		  &ae_algorithm,    &af_algorithm,	&shading_algorithm,
	&colour_matrix_algorithm, &tone_algorithm,  &sharpen_algorithm, &effect_algorithm,
	&flash_algorithm,
};

#define ALGORITHM_COUNT (sizeof(algorithms) / sizeof(const struct algorithm *))

/* All that the algorithms remember. */
struct memory {
	struct stream stream;
	struct instance instances[ALGORITHM_COUNT];
};

struct controller {
	void *tunings[ALGORITHM_COUNT];
	/* Frames that the flash lights have a memory of their own, and so leave the other be. */
	struct memory usual;
	struct memory lit;
	enum {
		FLASH_IDLE,
		FLASH_PLANNED,
		FLASH_SEEN
	} flash;
};

static bool allocate_state(struct memory *memory, size_t index, const void *tuning)
{
	memory->instances[index] =
		(struct instance){ tuning, alloc_aligned(algorithms[index]->state_size),
				   &memory->stream };
	return memory->instances[index].state;
}

static int allocate(struct controller *controller, struct error *error)
{
	for (size_t i = 0; i < ALGORITHM_COUNT; i++) {
		void *tuning = controller->tunings[i] = alloc_aligned(algorithms[i]->tuning_size);

		if (!tuning || !allocate_state(&controller->usual, i, tuning) ||
		    !allocate_state(&controller->lit, i, tuning))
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
		free(controller->usual.instances[i].state);
		free(controller->lit.instances[i].state);
	}
	free(controller);
}

static void reset(const struct memory *memory, size_t index, struct simcam_p1_params *first)
{
	memset(memory->instances[index].state, 0, algorithms[index]->state_size);
	if (algorithms[index]->configure)
		algorithms[index]->configure(&memory->instances[index], first);
}

void controller_configure(struct controller *controller, const struct simcam_sensor_info *sensor,
			  struct simcam_parameters *parameters)
{
	controller->usual.stream = (struct stream){ .sensor = *sensor };
	controller->flash = FLASH_IDLE;
	memset(parameters, 0, sizeof(*parameters));

	for (size_t i = 0; i < ALGORITHM_COUNT; i++)
		reset(&controller->usual, i, &parameters->p1);
}

/* Focus and flicker carry over. AE and AWB start afresh, from no less light than a room's. */
static void begin_flash(struct controller *controller)
{
	struct memory *lit = &controller->lit;
	struct simcam_p1_params unused;

	lit->stream = controller->usual.stream;
	lit->stream.lux = fmax(lit->stream.lux, ROOM_LUX);

	for (size_t i = 0; i < ALGORITHM_COUNT; i++) {
		memcpy(lit->instances[i].state, controller->usual.instances[i].state,
		       algorithms[i]->state_size);
		if (algorithms[i] == &ae_algorithm || algorithms[i] == &awb_algorithm)
			reset(lit, i, &unused);
	}

	controller->flash = FLASH_PLANNED;
}

static const struct memory *memory_for(struct controller *controller,
				       const struct simcam_controls *controls)
{
	if (controls->strobe && controller->flash == FLASH_IDLE)
		begin_flash(controller);

	return controls->strobe ? &controller->lit : &controller->usual;
}

void controller_plan(struct controller *controller, const struct simcam_controls *controls,
		     struct simcam_settings *settings)
{
	const struct simcam_controls chosen = preset_apply(controls);
	const struct memory *memory = memory_for(controller, controls);

	memset(settings, 0, sizeof(*settings));

	for (size_t i = 0; i < ALGORITHM_COUNT; i++) {
		if (algorithms[i]->plan)
			algorithms[i]->plan(&memory->instances[i], &chosen, settings);
	}
}

void controller_process(struct controller *controller, const struct simcam_controls *controls,
			const struct simcam_frame_info *frame,
			const struct simcam_statistics *statistics,
			struct simcam_parameters *parameters, struct simcam_results *results)
{
	const struct simcam_controls chosen = preset_apply(controls);
	const struct frame current = { &chosen, frame, statistics, parameters, results };
	const struct memory *memory = memory_for(controller, controls);

	if (controls->strobe)
		controller->flash = FLASH_SEEN;
	else if (controller->flash == FLASH_SEEN)
		controller->flash = FLASH_IDLE;

	memset(results, 0, sizeof(*results));

	for (size_t i = 0; i < ALGORITHM_COUNT; i++) {
		if (algorithms[i]->process)
			algorithms[i]->process(&memory->instances[i], &current);
	}
}
