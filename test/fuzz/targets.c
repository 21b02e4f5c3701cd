/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Each parser, and what it promises of any input: a sound result, or a message. */
#include <math.h>

#include "base/image-codec.h"
#include "base/util.h"
#include "control/commands.h"
#include "controller.h"
#include "fuzz.h"
#include "rawfile/rawfile.h"
#include "trace-reader.h"

#define LAYOUT_BYTES 8

static bool accepted(bool good, const struct error *error)
{
	fuzz_require(good || error->text[0]);
	return good;
}

static bool run_camera(const uint8_t *data, size_t size)
{
	const char *path = fuzz_input_file(data, size);
	struct error errors[2] = { { "" }, { "" } };
	struct cameras *cameras = cameras_load(path, &errors[0]);
	struct controller *controller = controller_create(path, &errors[1]);
	bool is_camera = accepted(cameras, &errors[0]),
	     is_tuning = accepted(controller, &errors[1]);

	if (cameras && !sensor_replays(&cameras->list[0].sensor))
		fuzz_make_frame(&cameras->list[0].sensor, NULL, NULL);
	if (controller)
		fuzz_make_frame(NULL, NULL, controller);

	free(cameras);
	controller_destroy(controller);
	return is_camera || is_tuning;
}

static void check_fault(void *context, const struct fault *fault)
{
	(void)context;
	fuzz_require(fault->kind < FAULT_KINDS && fault->count && fault->at_s >= 0);
}

static void check_scene(const struct scene *scene)
{
	static const double times_s[] = { 0, 0.7, 4.5, 1e5 };
	struct scene_truth truth;
	struct fault fault;

	fuzz_require(scene_layer_count(scene) > 0 && scene_layer(scene, 0)->opaque);
	for (size_t i = 0; i < ARRAY_SIZE(times_s); i++) {
		scene_truth(scene, times_s[i], &truth);
		fuzz_require(truth.distance_m > 0 && isfinite(truth.distance_m));
		fuzz_require(truth.light.lux >= 0 && isfinite(truth.light.lux));
	}

	for (int i = 0; scene_fault(scene, i, &fault); i++)
		check_fault(NULL, &fault);
}

static bool run_scene(const uint8_t *data, size_t size)
{
	const char *path = fuzz_input_file(data, size);
	struct error error = { "" };
	struct scene *scene = scene_load(path, 1, &error);
	bool good = accepted(scene, &error);

	scene_first_faults(path, check_fault, NULL);
	if (scene) {
		check_scene(scene);
		fuzz_make_frame(NULL, scene, NULL);
	}

	scene_free(scene);
	return good;
}

static bool run_spectrum(const uint8_t *data, size_t size)
{
	const char *path = fuzz_input_file(data, size);
	struct error errors[2] = { { "" }, { "" } };
	struct spectrum spectra[3];
	bool is_light = accepted(!spectrum_read_illuminant(path, spectra, &errors[0]), &errors[0]);

	fuzz_require(!is_light ||
		     fabs(spectrum_dot(spectra, spectrum_observer() + 1, NULL) - 1) < 1e-3);

	bool is_camera = accepted(!spectrum_read_camera(path, spectra, &errors[1]), &errors[1]);

	for (int i = 0; is_camera && i < 3 * SPECTRUM_SAMPLES; i++)
		fuzz_require(spectra[i % 3].at[i / 3] >= 0 && isfinite(spectra[i % 3].at[i / 3]));
	return is_light || is_camera;
}

static bool run_image(const uint8_t *data, size_t size)
{
	struct error error = { "" };
	struct image image;
	bool good = accepted(!image_read(fuzz_input_file(data, size), &image, &error), &error);

	fuzz_require(good == (image.pixels != NULL));
	fuzz_require(!good || image_sample(&image, image.width - 1, image.height - 1,
					   image.channels - 1) <= UINT16_MAX);
	image_free(&image);
	return good;
}

static void check_raw(const struct rawfile *file)
{
	const struct raw_format *format = &file->frame.format;

	fuzz_require(format->width >= RAWFILE_MIN_SIDE && format->width % 2 == 0);
	fuzz_require(format->height >= RAWFILE_MIN_SIDE && format->height % 2 == 0);
	fuzz_require(format->bits <= 14 && format->white_level < 1 << format->bits);
	fuzz_require(file->black_level >= 0 && file->black_level < format->white_level);
	for (int y = 0; y < format->height; y++)
		fuzz_require(raw_row(&file->frame, y)[y % format->width] <= format->white_level);
}

/* What is no TIFF starts with the layout that a user would give. */
static bool run_raw(const uint8_t *data, size_t size)
{
	bool headerless = size >= LAYOUT_BYTES && data[0] != 'I' && data[0] != 'M';
	struct rawfile_layout layout = { 0 };
	struct error error = { "" };
	struct rawfile file;

	if (headerless) {
		layout = (struct rawfile_layout){
			.order = data[0] % (CFA_MONO + 1),
			.bits = 8 + 2 * (data[1] % 5),
			.packed = data[2] & 1 && data[1] % 5 % 4,
			.quad = data[2] & 2,
			.size = { MAX(data[3], 1), MAX(data[4], 1) },
			.stride = data[5],
			.black_level = data[6],
			.white_level = data[7] * data[7],
		};
		data += LAYOUT_BYTES;
		size -= LAYOUT_BYTES;
	}

	int ret = rawfile_read(fuzz_input_file(data, size), headerless ? &layout : NULL, &file,
			       &error);

	if (accepted(!ret, &error))
		check_raw(&file);
	rawfile_free(&file);
	return !ret;
}

static void check_warning(enum log_level level, const char *text)
{
	fuzz_require(level == LOG_LEVEL_WARNING && strstr(text, "input:"));
}

static bool run_trace(const uint8_t *data, size_t size)
{
	struct error error = { "" };
	struct traced_run run;
	int ret = trace_read(fuzz_input_file(data, size), &run, check_warning, &error);

	fuzz_require(accepted(!ret, &error) == (run.stream_count > 0));
	for (size_t i = 0; i < run.stream_count; i++) {
		for (size_t n = 0; n < run.streams[i].frame_count; n++)
			fuzz_require(run.streams[i].frames[n].frame >= 0);
	}

	traced_run_free(&run);
	return !ret;
}

static bool run_command(struct commands *commands, const char *start, size_t length)
{
	char *line = calloc(length + 1, 1);
	struct step step = { 0 };

	fuzz_require(line);

	cJSON *answer = commands_run(commands, memcpy(line, start, length), length, &step);

	if (!answer) {
		step.deadline_ns = 0;
		answer = commands_resume_step(commands, &step);
	}

	bool good = cJSON_IsTrue(cJSON_GetObjectItem(answer, "ok"));

	fuzz_require(good || cJSON_IsString(cJSON_GetObjectItem(answer, "error")));
	cJSON_Delete(answer);
	free(line);
	return good;
}

static void ignore_replug(void *context)
{
	(void)context;
}

static bool run_control(const uint8_t *data, size_t size)
{
	const char *line = (const char *)data, *end = line + size;
	struct commands commands;
	struct scene *replaced;
	struct error error;
	bool any = false;

	setenv("SIMCAM_CONFIG", "small.yaml", 1);
	setenv("SIMCAM_SCENE", "card.yaml", 1);
	setenv("SIMCAM_CLOCK", "virtual", 1);
	/* A command may name this file, and must not find what another run left in it. */
	fuzz_input_file(data, size);

	struct world *world = world_create(ignore_replug, NULL, &error);
	struct outlook camera = { .world = world, .aspect = 0.75 };

	fuzz_require(world);
	commands_init(&commands, world);
	while (line < end) {
		const char *newline = memchr(line, '\n', end - line);

		any |= run_command(&commands, line, (newline ? newline : end) - line);
		line = newline ? newline + 1 : end;
	}

	/* Whatever was accepted, a camera must be able to follow. */
	fuzz_require(!outlook_follow(&camera, 1, &replaced, &error));
	check_scene(camera.scene);
	outlook_close(&camera);
	commands_close(&commands);
	world_destroy(world);
	return any;
}

const struct fuzz_target fuzz_targets[] = {
	{ "camera", run_camera, fuzz_sow_cameras, true },
	{ "scene", run_scene, fuzz_sow_scenes, true },
	{ "spectrum", run_spectrum, fuzz_sow_spectra, true },
	{ "image", run_image, fuzz_sow_images, false },
	{ "raw", run_raw, fuzz_sow_raws, false },
	{ "trace", run_trace, fuzz_sow_traces, true },
	{ "control", run_control, fuzz_sow_commands, true },
	{ 0 },
};
