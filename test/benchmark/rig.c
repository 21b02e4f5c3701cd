/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "rig.h"

#include <stdio.h>

#include "base/cpu.h"
#include "base/util.h"
#include "controller.h"
#include "jpeg/jpeg.h"
#include "merge/burst.h"
#include "merge/dual.h"
#include "p1/p1.h"
#include "p2/p2.h"
#include "scheduler/controls/state.h"
#include "scheduler/frame.h"
#include "sensor/driver.h"
#include "sensor/imager.h"
#include "sensor/view.h"

#define SETTLING_FRAMES 16

struct rig {
	struct cameras *cameras;
	const struct sensor_mode *mode;
	struct scene *scene;
	struct pool *pool;
	struct chip chip;
	struct imager *imager;
	struct controller *controller;
	struct p1 *p1;
	struct p2 *p2;
	struct p2 *p2_still;
	struct jpeg_encoder *encoder;
	/* These two are large, and made at their first use. */
	struct burst *burst;
	struct dual *dual;

	struct frame frame;
	struct simcam_statistics statistics;
	struct raw_frame raw;
	const struct raw_frame *corrected;
	uint8_t *picture;
	/* For the copy, or the JPEG. */
	uint8_t *spare;
	struct error error;
};

static size_t pixel_count(const struct rig *rig)
{
	return (size_t)rig->mode->size.width * rig->mode->size.height;
}

static void plan(struct rig *rig)
{
	struct driver_settings next = { 0 };

	controller_plan(rig->controller, &rig->frame.controls, &next.settings);
	driver_apply(&rig->chip, rig->mode, rig->chip.next_sequence, &next);
	rig->frame.plan.settings = next.settings;
}

static int start_sensor(struct rig *rig, const char *name, int width)
{
	rig->cameras = cameras_load(name, &rig->error);
	if (!rig->cameras)
		return -EINVAL;

	const struct camera_description *camera = rig->cameras->list;

	for (int i = 0; i < camera->sensor.mode_count; i++) {
		if (camera->sensor.modes[i].size.width == width)
			rig->mode = &camera->sensor.modes[i];
	}
	if (!rig->mode)
		return error_set(&rig->error, -EINVAL, "%s has no mode %d wide", name, width);

	rig->controller = controller_create(camera->tuning, &rig->error);
	if (!rig->controller || driver_probe(&rig->chip, &camera->sensor, &rig->error))
		return -EINVAL;

	struct simcam_sensor_info info = driver_info(&camera->sensor, rig->mode);
	struct control_table table;
	struct control_state state;

	control_table_init(&table, &info, (struct control_dialect){ true, true });
	control_state_init(&state, &table, NULL, NULL);
	rig->frame.controls = control_state_take(&state);
	controller_configure(rig->controller, &info, &rig->frame.parameters);
	driver_set_mode(&rig->chip, rig->mode, false, false);
	plan(rig);
	driver_stream(&rig->chip, true);
	return 0;
}

static int create_stages(struct rig *rig, const char *scene)
{
	const struct camera_description *camera = rig->cameras->list;
	struct sensor_readout readout = chip_readout(&rig->chip);
	struct simcam_size size = rig->mode->size;

	rig->scene = scene_load(scene, view_aspect(camera->sensor.array, 0), &rig->error);
	if (!rig->scene)
		return -EINVAL;

	rig->pool = pool_create(1);
	if (!rig->pool)
		return error_no_memory(&rig->error);

	rig->imager = imager_create(&(struct imager_options){
		.name = camera->id,
		.description = &camera->sensor,
		.scene = rig->scene,
		.pool = rig->pool,
		.readout = readout,
		.cpu = cpu_flags(),
	});
	rig->p1 = p1_create(&readout.format, rig->pool, cpu_flags());
	rig->p2 = p2_create(size, size, rig->pool, cpu_flags());
	rig->p2_still = p2_create_still(size, size, rig->pool, cpu_flags());
	rig->encoder = jpeg_encoder_create(size, &rig->error);
	rig->picture = alloc_aligned(pixel_count(rig) * 3 / 2);
	rig->spare = alloc_aligned(2 * pixel_count(rig));

	return rig->imager && rig->p1 && rig->p2 && rig->p2_still && rig->encoder && rig->picture &&
			       rig->spare && !raw_frame_alloc(&rig->raw, &readout.format)
		       ? 0
		       : error_no_memory(&rig->error);
}

struct rig *rig_create(const char *camera, int width, const char *scene)
{
	struct rig *rig = calloc(1, sizeof(*rig));

	if (!rig)
		return NULL;

	bool failed = start_sensor(rig, camera, width) || create_stages(rig, scene);

	for (int i = 0; i < SETTLING_FRAMES && !failed; i++)
		failed = rig_sensor(rig) || rig_p1(rig) || rig_ipa(rig);
	if (!failed)
		return rig;

	fprintf(stderr, "%s\n", rig->error.text);
	rig_destroy(rig);
	return NULL;
}

void rig_destroy(struct rig *rig)
{
	free(rig->spare);
	free(rig->picture);
	raw_frame_free(&rig->raw);
	if (rig->dual)
		dual_destroy(rig->dual);
	if (rig->burst)
		burst_destroy(rig->burst);
	jpeg_encoder_destroy(rig->encoder);
	p2_destroy(rig->p2_still);
	p2_destroy(rig->p2);
	p1_destroy(rig->p1);
	if (rig->controller)
		controller_destroy(rig->controller);
	imager_destroy(rig->imager);
	pool_destroy(rig->pool);
	scene_free(rig->scene);
	free(rig->cameras);
	free(rig);
}

const struct raw_frame *rig_raw(const struct rig *rig)
{
	return &rig->raw;
}

int rig_sensor(struct rig *rig)
{
	chip_vsync(&rig->chip, &rig->frame.sensor);
	return imager_capture(rig->imager, &rig->frame.sensor, &rig->raw, &rig->statistics,
			      &rig->error);
}

int rig_copy(struct rig *rig)
{
	size_t row_bytes = sizeof(*rig->raw.pixels) * rig->raw.format.width;

	for (int y = 0; y < rig->raw.format.height; y++)
		memcpy(rig->spare + y * row_bytes, raw_row(&rig->raw, y), row_bytes);
	return 0;
}

int rig_p1(struct rig *rig)
{
	rig->corrected = p1_run(rig->p1, &rig->raw, &rig->frame.parameters.p1, 1, &rig->statistics);
	return 0;
}

int rig_ipa(struct rig *rig)
{
	struct frame *frame = &rig->frame;
	struct simcam_frame_info info = {
		.sequence = (uint32_t)frame->sensor.sequence,
		.exposure_start_ns = frame->sensor.exposure_start_ns,
		.planned = frame->plan.settings,
		.actual = frame_settings(frame),
	};

	controller_process(rig->controller, &frame->controls, &info, &rig->statistics,
			   &frame->parameters, &frame->results);
	plan(rig);
	return 0;
}

static struct p2_output whole_picture(const struct rig *rig, enum p2_format format)
{
	struct simcam_size size = rig->mode->size;
	size_t chroma_stride = format == P2_NV12 ? size.width : size.width / 2;
	uint8_t *chroma = rig->picture + pixel_count(rig);

	return (struct p2_output){
		.format = format,
		.size = size,
		.full_range = true,
		.crop = { 0, 0, size.width, size.height },
		.planes = { rig->picture, chroma, chroma + pixel_count(rig) / 4 },
		.strides = { size.width, chroma_stride, chroma_stride },
	};
}

int rig_p2(struct rig *rig)
{
	struct p2_output output = whole_picture(rig, P2_NV12);

	p2_run(rig->p2, rig->corrected, 1, &rig->frame.parameters.p2, &output, 1);
	return 0;
}

int rig_p1_still(struct rig *rig)
{
	const struct simcam_parameters *parameters = &rig->frame.parameters;

	rig->corrected = p1_run_still(rig->p1, &rig->raw, &parameters->p1, parameters->p2.gains);
	return 0;
}

int rig_p2_still(struct rig *rig)
{
	struct p2_output output = whole_picture(rig, P2_YUV420);
	struct simcam_p2_params params = rig->frame.parameters.p2;

	params.denoise_sigmas = rig->frame.parameters.still_denoise_sigmas;
	p2_expect_shading(rig->p2_still, &rig->frame.parameters.p1);
	p2_run(rig->p2_still, rig->corrected, 1, &params, &output, 1);
	return 0;
}

int rig_jpeg(struct rig *rig)
{
	struct p2_output picture = whole_picture(rig, P2_YUV420);
	struct jpeg_result result;
	struct jpeg_job job = {
		.planes = { picture.planes[0], picture.planes[1], picture.planes[2] },
		.quality = rig->frame.controls.capture.jpeg_quality,
		.exif = &(struct jpeg_exif){ 0 },
		.output = rig->spare,
		.capacity = 2 * pixel_count(rig),
	};

	return jpeg_encode(rig->encoder, &job, &result, &rig->error);
}

static struct merge_frame merge_input(const struct rig *rig)
{
	const struct simcam_parameters *parameters = &rig->frame.parameters;

	return (struct merge_frame){ rig->corrected, &parameters->p1, 1, parameters->p2.noise };
}

int rig_burst_begin(struct rig *rig)
{
	struct merge_frame input = merge_input(rig);

	if (!rig->burst)
		rig->burst = burst_create(rig->mode->size, rig->pool, cpu_flags());
	return rig->burst ? burst_begin(rig->burst, &input) : -ENOMEM;
}

int rig_burst_add(struct rig *rig)
{
	struct merge_frame input = merge_input(rig);

	return burst_add(rig->burst, &input, 1);
}

int rig_burst_finish(struct rig *rig)
{
	burst_finish(rig->burst);
	return 0;
}

int rig_burst_finish_hdr(struct rig *rig)
{
	burst_finish_hdr(rig->burst, &rig->frame.parameters.p2);
	return 0;
}

int rig_fuse(struct rig *rig, const struct rig *mono)
{
	struct merge_frame colour = merge_input(rig), grey = merge_input(mono);
	struct simcam_size size = mono->mode->size;
	const struct simcam_rect *window = &rig->mode->window;
	/* Both arrays span the width of the view, and are centred on it. */
	double scale = (double)size.width / rig->cameras->list->sensor.array.width;
	double width = window->width * scale, height = window->height * scale;
	struct dual_view view = { (size.width - width) / 2, (size.height - height) / 2, width,
				  height };

	if (!rig->dual)
		rig->dual = dual_create(rig->mode->size, size, rig->pool, cpu_flags());
	if (!rig->dual)
		return -ENOMEM;

	return dual_run(rig->dual, &colour, &grey, &view).raw == colour.raw ? -EINVAL : 0;
}
