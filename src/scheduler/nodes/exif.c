/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "scheduler/nodes/exif.h"

#include <math.h>

#include "base/util.h"

static int orientation(const struct topology *topology)
{
	/* By whether it is mirrored, and by the quarter turns clockwise before that. */
	static const int codes[2][4] = { { 1, 8, 3, 6 }, { 2, 5, 4, 7 } };

	return codes[topology->hflip != topology->vflip]
		    [(topology->camera->rotation / 90 + 2 * topology->vflip) % 4];
}

static enum jpeg_flash flash(const struct sensor_description *sensor, const struct frame *frame)
{
	bool fired = frame->sensor.flash != SENSOR_FLASH_OFF || frame->sensor.torch_cd > 0;

	if (sensor->strobe_cd == 0)
		return JPEG_FLASH_NONE;
	if (frame->controls.capture.flash_mode == SIMCAM_FLASH_AUTO)
		return fired ? JPEG_FLASH_AUTO_FIRED : JPEG_FLASH_AUTO_UNFIRED;
	return fired ? JPEG_FLASH_FIRED : JPEG_FLASH_OFF;
}

static enum jpeg_scene scene(const struct frame *frame)
{
	if (frame->merged == SIMCAM_HDR_NIGHT)
		return JPEG_SCENE_NIGHT;
	return frame->controls.scene_mode == SIMCAM_SCENE_PORTRAIT ? JPEG_SCENE_PORTRAIT
								   : JPEG_SCENE_STANDARD;
}

struct jpeg_exif exif_of(const struct topology *topology, const struct frame *frame)
{
	static const enum jpeg_metering meterings[] = { JPEG_METERING_CENTRE_WEIGHTED,
							JPEG_METERING_SPOT, JPEG_METERING_MATRIX };
	const struct sensor_description *sensor = &topology->camera->sensor;
	const struct simcam_controls *controls = &frame->controls;
	struct simcam_settings settings = frame_settings(frame);
	bool manual = controls->ae.exposure_manual && controls->ae.gain_manual;
	struct jpeg_exif exif = {
		.make = "simcam",
		.model = topology->camera->model,
		.exposure_us = (uint32_t)((settings.exposure_ns + 500) / 1000),
		/* As `cam` writes it in a DNG. */
		.iso = 100 * settings.analogue_gain,
		.f_number = sensor->lens.f_number,
		.focal_length_mm = sensor->lens.focal_length_mm,
		.digital_zoom = (double)topology->mode->window.width / controls->crop.width,
		.exposure_bias_ev = manual ? 0 : controls->ae.compensation_ev,
		.exposure_mode = manual ? JPEG_EXPOSURE_MANUAL : JPEG_EXPOSURE_AUTO,
		.white_balance = controls->awb.automatic && controls->awb.mode == SIMCAM_AWB_AUTO
					 ? JPEG_WHITE_BALANCE_AUTO
					 : JPEG_WHITE_BALANCE_MANUAL,
		.metering = meterings[controls->ae.metering],
		.flash = flash(sensor, frame),
		.scene = scene(frame),
		.orientation = orientation(topology),
		.time = { frame->wall_ns / 1000000000, frame->wall_ns % 1000000000 },
	};
	struct tm local;

	if (lens_has_motor(&sensor->lens))
		exif.subject_distance_m =
			settings.lens_dioptres > 0 ? 1 / settings.lens_dioptres : INFINITY;
	if (frame->local_time && localtime_r(&exif.time.tv_sec, &local))
		exif.utc_offset_s = local.tm_gmtoff;
	return exif;
}
