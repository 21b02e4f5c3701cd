/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A file that was accepted must also be usable. */
#include <math.h>

#include "base/cpu.h"
#include "base/util.h"
#include "controller.h"
#include "fuzz.h"
#include "p1/p1.h"
#include "scheduler/cameras.h"
#include "scheduler/controls/state.h"
#include "scheduler/frame.h"
#include "sensor/driver.h"
#include "sensor/imager.h"

#define SIDE 64

/* What stands in for the parts that an input does not give. */
static struct {
	struct cameras *cameras;
	struct scene *scene;
	struct controller *controller;
	struct pool *pool;
} plain;

static void create_plain_parts(void)
{
	struct error error;

	plain.cameras = cameras_load("small.yaml", &error);
	plain.scene = scene_load("card.yaml", 1, &error);
	plain.controller = controller_create(NULL, &error);
	plain.pool = pool_create(1);
	fuzz_require(plain.cameras && plain.scene && plain.controller && plain.pool);
}

static struct simcam_controls default_controls(const struct simcam_sensor_info *info)
{
	struct control_table table;
	struct control_state state;

	control_table_init(&table, info, (struct control_dialect){ true, true });
	control_state_init(&state, &table, NULL, NULL);
	return control_state_take(&state);
}

/* Only a corner of the mode is read, so that a large sensor costs no more than a small one. */
static void expose(const struct chip *chip, const struct sensor_frame *frame, struct scene *scene,
		   const struct simcam_p1_params *params, struct simcam_statistics *statistics)
{
	struct imager_options options = { "fuzz",     chip->description, scene,
					  plain.pool, chip->readout,	 .cpu = cpu_flags() };
	struct sensor_readout *readout = &options.readout;
	struct raw_frame raw;
	struct error error;

	readout->format.width = readout->format.height = SIDE;
	readout->window.width = readout->window.height = SIDE * readout->binning;

	struct imager *imager = imager_create(&options);
	struct p1 *p1 = p1_create(&readout->format, plain.pool, options.cpu);

	fuzz_require(imager && p1 && !raw_frame_alloc(&raw, &readout->format));
	fuzz_require(!imager_capture(imager, frame, &raw, statistics, &error));
	for (int i = 0; i < SIDE * SIDE; i++)
		fuzz_require(raw_row(&raw, i / SIDE)[i % SIDE] <= readout->format.white_level);

	p1_run(p1, &raw, params, 1, statistics);
	raw_frame_free(&raw);
	p1_destroy(p1);
	imager_destroy(imager);
}

static void take_frame(const struct sensor_description *sensor, struct scene *scene,
		       struct controller *controller, bool with_3a)
{
	const struct sensor_mode *mode = &sensor->modes[sensor->mode_count - 1];
	struct simcam_sensor_info info = driver_info(sensor, mode);
	struct simcam_controls controls = default_controls(&info);
	struct simcam_statistics statistics = { 0 };
	struct driver_settings settings = { 0 };
	struct simcam_parameters parameters;
	struct simcam_results results;
	struct chip chip = { 0 };
	struct frame frame = { 0 };
	struct error error;

	fuzz_require(info.min_exposure_ns > 0 && info.min_exposure_ns <= info.max_exposure_ns);
	fuzz_require(info.min_frame_ns > 0 && info.min_frame_ns <= info.max_frame_ns);
	fuzz_require(!driver_probe(&chip, sensor, &error));
	controller_configure(controller, &info, &parameters);
	controller_plan(controller, &controls, &settings.settings);
	driver_set_mode(&chip, mode, false, false);
	driver_apply(&chip, mode, 0, &settings);
	driver_stream(&chip, true);
	chip_vsync(&chip, &frame.sensor);
	expose(&chip, &frame.sensor, scene, &parameters.p1, &statistics);
	if (!with_3a)
		return;

	struct simcam_frame_info taken = { .planned = settings.settings,
					   .actual = frame_settings(&frame) };

	controller_process(controller, &controls, &taken, &statistics, &parameters, &results);
	controller_plan(controller, &controls, &settings.settings);
	fuzz_require(settings.settings.exposure_ns > 0);
	fuzz_require(isfinite(settings.settings.analogue_gain + settings.settings.lens_dioptres));
}

void fuzz_make_frame(const struct sensor_description *sensor, struct scene *scene,
		     struct controller *controller)
{
	if (!plain.pool)
		create_plain_parts();

	take_frame(sensor ? sensor : &plain.cameras->list[0].sensor, scene ? scene : plain.scene,
		   controller ? controller : plain.controller, !scene);
}
