/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "scheduler/controls/metadata.h"

#include <math.h>

#include "base/util.h"

static struct control_value *add(struct control_values *metadata, const char *name,
				 enum control_type type, int count)
{
	struct control_value *value = &metadata->list[metadata->count++];

	value->name = name;
	value->type = type;
	value->is_array = count > 1;
	value->count = count;
	return value;
}

static void add_integer(struct control_values *metadata, const char *name, enum control_type type,
			int64_t number)
{
	add(metadata, name, type, 1)->integers[0] = number;
}

static void add_reals(struct control_values *metadata, const char *name, const float *numbers,
		      int count)
{
	struct control_value *value = add(metadata, name, CONTROL_FLOAT, count);

	for (int i = 0; i < count; i++)
		value->reals[i] = numbers[i];
}

static void add_sensor(struct control_values *metadata, const struct frame *frame,
		       const struct sensor_description *sensor, const struct sensor_mode *mode)
{
	struct simcam_settings settings = frame_settings(frame);
	int64_t start_ns = frame->epoch_ns + frame->sensor.exposure_start_ns;
	int64_t scan_ns = frame->sensor.readout_end_ns - frame->sensor.readout_ns;
	struct control_value *black = add(metadata, "SensorBlackLevels", CONTROL_INT32, 4);
	struct control_value *limits = add(metadata, "FrameDurationLimits", CONTROL_INT64, 2);

	for (int i = 0; i < 4; i++)
		black->integers[i] = sensor->black_level << (16 - sensor->bits);
	limits->integers[0] = frame->controls.ae.min_frame_us;
	limits->integers[1] = frame->controls.ae.max_frame_us;

	add_integer(metadata, "SensorTimestamp", CONTROL_INT64, start_ns);
	add_integer(metadata, "FrameWallClock", CONTROL_INT64, frame->wall_ns);
	add_integer(metadata, "SensorRollingShutterSkew", CONTROL_INT64,
		    scan_ns - scan_ns / mode->size.height);
	add_integer(metadata, "FrameDuration", CONTROL_INT64, (settings.frame_ns + 500) / 1000);
	add_integer(metadata, "ExposureTime", CONTROL_INT32, (settings.exposure_ns + 500) / 1000);
	add_reals(metadata, "AnalogueGain", &settings.analogue_gain, 1);
	add_integer(metadata, "TestPatternMode", CONTROL_INT32, frame->sensor.test_pattern);
}

static void add_exposure(struct control_values *metadata, const struct frame *frame)
{
	const struct simcam_results *results = &frame->results;
	int period_us = results->flicker_period_us;

	add_integer(metadata, "AeState", CONTROL_INT32,
		    CLAMP(results->ae_state, 0, SIMCAM_AE_CONVERGED));
	if (results->ae_state != SIMCAM_AE_IDLE)
		add_integer(metadata, "AeLocked", CONTROL_BOOL,
			    results->ae_state == SIMCAM_AE_CONVERGED);

	add_integer(metadata, "ExposureTimeMode", CONTROL_INT32,
		    frame->controls.ae.exposure_manual);
	add_integer(metadata, "AnalogueGainMode", CONTROL_INT32, frame->controls.ae.gain_manual);
	add_reals(metadata, "DigitalGain", &frame->parameters.p2.digital_gain, 1);
	add_reals(metadata, "Lux", &results->lux, 1);

	/* SceneFlicker is 1 for 50 Hz mains and 2 for 60 Hz. */
	if (frame->controls.ae.flicker_mode == SIMCAM_FLICKER_AUTO) {
		add_integer(metadata, "AeFlickerDetected", CONTROL_INT32, period_us);
		add_integer(metadata, "SceneFlicker", CONTROL_INT32,
			    !period_us	       ? 0
			    : period_us > 9000 ? 1
					       : 2);
	}
}

static void add_colour(struct control_values *metadata, const struct frame *frame)
{
	const struct simcam_p2_params *p2 = &frame->parameters.p2;
	/* There are none if the stream's first frame failed, or its IPA did. */
	bool known = p2->gains[1] > 0;
	const float gains[2] = { known ? p2->gains[0] / p2->gains[1] : 1,
				 known ? p2->gains[2] / p2->gains[1] : 1 };
	int state = CLAMP(frame->results.awb_state, 0, SIMCAM_AWB_CONVERGED);

	add_integer(metadata, "AwbState", CONTROL_INT32, state);
	if (frame->controls.awb.automatic)
		add_integer(metadata, "AwbLocked", CONTROL_BOOL, state == SIMCAM_AWB_CONVERGED);

	add_reals(metadata, "ColourGains", gains, 2);
	add_reals(metadata, "ColourCorrectionMatrix", p2->matrix, 9);
	add_integer(metadata, "ColourTemperature", CONTROL_INT32, frame->results.temperature_k);
}

static void add_focus(struct control_values *metadata, const struct frame *frame)
{
	const struct simcam_results *results = &frame->results;
	float dioptres = frame_settings(frame).lens_dioptres;

	add_integer(metadata, "AfState", CONTROL_INT32,
		    CLAMP(results->af_state, 0, SIMCAM_AF_FAILED));
	add_integer(metadata, "AfPauseState", CONTROL_INT32,
		    CLAMP(results->af_pause_state, 0, SIMCAM_AF_PAUSED));
	add_reals(metadata, "LensPosition", &dioptres, 1);
}

void metadata_fill(struct control_values *metadata, const struct frame *frame,
		   const struct sensor_description *sensor, const struct sensor_mode *mode)
{
	const struct simcam_rect *crop = &frame->controls.crop;
	const int64_t numbers[4] = { crop->x, crop->y, crop->width, crop->height };

	metadata->count = 0;
	memcpy(add(metadata, "ScalerCrop", CONTROL_RECTANGLE, 1)->integers, numbers,
	       sizeof(numbers));
	add_integer(metadata, "HdrMode", CONTROL_INT32, frame->merged);
	add_integer(metadata, "FocusFoM", CONTROL_INT32, frame->results.focus_figure);
	add_sensor(metadata, frame, sensor, mode);
	add_exposure(metadata, frame);
	if (sensor->order != CFA_MONO)
		add_colour(metadata, frame);
	if (lens_has_motor(&sensor->lens))
		add_focus(metadata, frame);
}
