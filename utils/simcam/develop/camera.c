/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What a driver would have told the IPA about the sensor behind a raw file. */
#include <math.h>

#include "base/shipped.h"
#include "base/util.h"
#include "develop.h"
#include "scheduler/cameras.h"
#include "sensor/driver.h"

#define SECOND_NS INT64_C(1000000000)

static struct simcam_sensor_info unknown_sensor(const struct raw_format *format)
{
	return (struct simcam_sensor_info){
		.array = { format->width, format->height },
		.window = { 0, 0, format->width, format->height },
		.size = { format->width, format->height },
		.binning = 1,
		.monochrome = format->order == CFA_MONO,
		.white_level = format->white_level,
		.row_ns = SECOND_NS / 30 / format->height,
		.min_exposure_ns = 1000,
		.max_exposure_ns = SECOND_NS,
		.exposure_step_ns = 1,
		.min_frame_ns = SECOND_NS / 30,
		.max_frame_ns = SECOND_NS,
		.min_gain = 1,
		.max_gain = 16,
		.delay_frames = 1,
	};
}

/* A DNG from `cam` has neither the sensor's white level, nor its flips, nor that it is quad. */
static void adopt_mode(const struct sensor_description *sensor, const struct sensor_mode *mode,
		       struct raw_format *format)
{
	struct raw_format native = sensor_raw_format(sensor, mode, false, false);
	int flips = (int)(format->order ^ native.order);

	format->quad = native.quad;
	format->hflip = flips & 1;
	format->vflip = flips & 2;
	format->white_level = (int)ldexp(native.white_level, format->bits - native.bits);
}

static bool try_camera(const struct camera_description *description, struct rawfile *file,
		       struct develop_camera *camera)
{
	const struct sensor_description *sensor = &description->sensor;
	struct raw_format *format = &file->frame.format;

	if (strcmp(description->model, file->model) != 0 ||
	    (sensor->order == CFA_MONO) != (format->order == CFA_MONO))
		return false;

	for (int i = 0; i < sensor->mode_count; i++) {
		const struct sensor_mode *mode = &sensor->modes[i];

		if (mode->size.width == format->width && mode->size.height == format->height) {
			adopt_mode(sensor, mode, format);
			camera->sensor = driver_info(sensor, mode);
			memcpy(camera->tuning, description->tuning, sizeof(camera->tuning));
			return true;
		}
	}
	return false;
}

static int search_cameras(const char *config, struct rawfile *file, struct develop_camera *camera,
			  struct error *error)
{
	const char *configurations[] = { config, NULL };
	bool found = false;

	for (int i = !config; i < 2 && !found; i++) {
		struct cameras *cameras = cameras_load(configurations[i], error);

		if (!cameras)
			return -EINVAL;
		for (int n = 0; n < cameras->count && !found; n++)
			found = try_camera(&cameras->list[n], file, camera);
		free(cameras);
	}

	/* `cam` writes gains of 1 for a camera that reports none. */
	if (!found && file->gains[0] == 1 && file->gains[2] == 1)
		memset(file->gains, 0, sizeof(file->gains));
	return 0;
}

int develop_find_camera(const struct develop_options *options, const char *config,
			struct rawfile *file, struct develop_camera *camera, struct error *error)
{
	*camera = (struct develop_camera){ .sensor = unknown_sensor(&file->frame.format) };

	int ret = file->model[0] ? search_cameras(config, file, camera, error) : 0;

	if (!ret && options->tuning)
		ret = shipped_find(SHIPPED_TUNING, options->tuning, camera->tuning, error);
	return ret;
}
