/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "scheduler/control-table.h"

#include <math.h>

#include "base/util.h"
#include "sensor/chip.h"

#define FIELD(member) offsetof(struct simcam_controls, member)
#define DEFAULT_FRAME_US 33333
#define MAX_ZOOM 16

static struct control_info number(const char *name, enum control_type type, double min, double max,
				  double fallback, size_t field)
{
	return (struct control_info){
		.name = name,
		.type = type,
		.count = 1,
		.min = { min },
		.max = { max },
		.fallback = { CLAMP(fallback, min, max) },
		.field = field,
	};
}

static struct control_info choice(const char *name, int last, int fallback, size_t field)
{
	struct control_info info = number(name, CONTROL_INT32, 0, last, fallback, field);

	info.is_choice = true;
	return info;
}

static struct control_info array(struct control_info info, int count)
{
	info.count = count;
	return info;
}

static void add_exposure(struct control_table *table, const struct simcam_sensor_info *sensor)
{
	struct control_info *infos = table->infos, *limits = &infos[CTRL_FRAME_DURATION_LIMITS];

	infos[CTRL_AE_ENABLE] = number("AeEnable", CONTROL_BOOL, 0, 1, 1, 0);
	infos[CTRL_EXPOSURE_TIME_MODE] = choice("ExposureTimeMode", 1, 0, 0);
	infos[CTRL_ANALOGUE_GAIN_MODE] = choice("AnalogueGainMode", 1, 0, 0);
	infos[CTRL_EXPOSURE_TIME] =
		number("ExposureTime", CONTROL_INT32, MAX(rint(sensor->min_exposure_ns / 1e3), 1),
		       rint(sensor->max_exposure_ns / 1e3), 10000, 0);
	infos[CTRL_ANALOGUE_GAIN] =
		number("AnalogueGain", CONTROL_FLOAT, sensor->min_gain, sensor->max_gain, 1, 0);

	/* Rounded down, as libcamerasrc rounds the duration that it asks for. */
	*limits = array(number("FrameDurationLimits", CONTROL_INT64,
			       floor(sensor->min_frame_ns / 1e3), ceil(sensor->max_frame_ns / 1e3),
			       DEFAULT_FRAME_US, 0),
			2);
	limits->fallback[1] = limits->max[0];
	limits->fallback_count = table->dialect.exposure_modes ? 2 : 0;

	infos[CTRL_AE_METERING_MODE] =
		choice("AeMeteringMode", SIMCAM_AE_METERING_MATRIX, 0, FIELD(ae.metering));
	infos[CTRL_AE_CONSTRAINT_MODE] =
		choice("AeConstraintMode", SIMCAM_AE_CONSTRAINT_SHADOWS, 0, FIELD(ae.constraint));
	infos[CTRL_AE_EXPOSURE_MODE] =
		choice("AeExposureMode", SIMCAM_AE_EXPOSURE_LONG, 0, FIELD(ae.exposure_mode));
	infos[CTRL_EXPOSURE_VALUE] =
		number("ExposureValue", CONTROL_FLOAT, -8, 8, 0, FIELD(ae.compensation_ev));
	/* Without this control an application could not turn detection on, so it starts on. */
	infos[CTRL_AE_FLICKER_MODE] = choice("AeFlickerMode", SIMCAM_FLICKER_AUTO,
					     SIMCAM_FLICKER_AUTO, FIELD(ae.flicker_mode));
	infos[CTRL_AE_FLICKER_PERIOD] =
		number("AeFlickerPeriod", CONTROL_INT32, 100, 1000000, 10000, 0);
}

static void add_colour(struct control_table *table)
{
	struct control_info *infos = table->infos;

	infos[CTRL_AWB_ENABLE] = number("AwbEnable", CONTROL_BOOL, 0, 1, 1, 0);
	infos[CTRL_AWB_MODE] = choice("AwbMode", SIMCAM_AWB_CLOUDY, 0, FIELD(awb.mode));
	infos[CTRL_COLOUR_GAINS] = array(number("ColourGains", CONTROL_FLOAT, 0.125, 16, 1, 0), 2);
	infos[CTRL_SATURATION] =
		number("Saturation", CONTROL_FLOAT, 0, 2, 1, FIELD(isp.saturation));

	if (!table->dialect.settable_colour)
		return;

	infos[CTRL_COLOUR_TEMPERATURE] =
		number("ColourTemperature", CONTROL_INT32, 2000, 10000, 5000, 0);
	infos[CTRL_COLOUR_CORRECTION_MATRIX] =
		array(number("ColourCorrectionMatrix", CONTROL_FLOAT, -8, 8, 0, 0), 9);
}

static struct control_info rectangles(const char *name, int count, struct simcam_rect window,
				      struct simcam_size least)
{
	return (struct control_info){
		.name = name,
		.type = CONTROL_RECTANGLE,
		.count = count,
		.min = { window.x, window.y, least.width, least.height },
		.max = { window.x, window.y, window.width, window.height },
		.fallback = { window.x, window.y, window.width, window.height },
	};
}

static void add_focus(struct control_info *infos, const struct simcam_sensor_info *sensor)
{
	infos[CTRL_AF_MODE] = choice("AfMode", SIMCAM_AF_CONTINUOUS, SIMCAM_AF_CONTINUOUS, 0);
	infos[CTRL_AF_RANGE] = choice("AfRange", SIMCAM_AF_RANGE_FULL, 0, FIELD(af.range));
	infos[CTRL_AF_SPEED] = choice("AfSpeed", SIMCAM_AF_SPEED_FAST, 0, FIELD(af.speed));
	infos[CTRL_AF_METERING] =
		choice("AfMetering", SIMCAM_AF_METERING_WINDOWS, 0, FIELD(af.metering));
	infos[CTRL_AF_WINDOWS] =
		rectangles("AfWindows", 0, sensor->window, (struct simcam_size){ 1, 1 });
	infos[CTRL_AF_TRIGGER] = choice("AfTrigger", SIMCAM_AF_TRIGGER_CANCEL, 0, 0);
	infos[CTRL_AF_PAUSE] = choice("AfPause", SIMCAM_AF_PAUSE_RESUME, SIMCAM_AF_PAUSE_RESUME, 0);
	infos[CTRL_LENS_POSITION] = number("LensPosition", CONTROL_FLOAT, sensor->min_dioptres,
					   sensor->max_dioptres, 1, 0);
}

void control_table_init(struct control_table *table, const struct simcam_sensor_info *sensor,
			struct control_dialect dialect)
{
	struct control_info *infos = table->infos;
	struct simcam_size least_crop = {
		MAX(sensor->window.width / MAX_ZOOM, 32 * sensor->binning),
		MAX(sensor->window.height / MAX_ZOOM, 32 * sensor->binning),
	};

	*table = (struct control_table){ .dialect = dialect };
	add_exposure(table, sensor);
	if (!sensor->monochrome)
		add_colour(table);
	if (sensor->max_dioptres > sensor->min_dioptres)
		add_focus(infos, sensor);

	infos[CTRL_BRIGHTNESS] =
		number("Brightness", CONTROL_FLOAT, -1, 1, 0, FIELD(isp.brightness));
	infos[CTRL_CONTRAST] = number("Contrast", CONTROL_FLOAT, 0, 2, 1, FIELD(isp.contrast));
	infos[CTRL_SHARPNESS] = number("Sharpness", CONTROL_FLOAT, 0, 4, 1, FIELD(isp.sharpness));
	infos[CTRL_GAMMA] = number("Gamma", CONTROL_FLOAT, 0.5, 5, 2.2, FIELD(isp.gamma));
	infos[CTRL_NOISE_REDUCTION_MODE] =
		choice("NoiseReductionMode", SIMCAM_NOISE_REDUCTION_MINIMAL,
		       SIMCAM_NOISE_REDUCTION_FAST, FIELD(isp.noise_reduction));
	infos[CTRL_SCALER_CROP] = rectangles("ScalerCrop", 1, sensor->window, least_crop);
	infos[CTRL_TEST_PATTERN_MODE] =
		choice("TestPatternMode", TEST_PATTERN_PN9, 0, FIELD(test_pattern));
}
