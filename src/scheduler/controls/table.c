/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "scheduler/controls/table.h"

#include <math.h>

#include "base/util.h"
#include "sensor/driver.h"

#define FIELD(member) offsetof(struct simcam_controls, member)
#define DEFAULT_FRAME_US 33333
#define MAX_ZOOM 16

#define NAMES(...) ((const char *const[]){ __VA_ARGS__, NULL })

static const char *const *const auto_or_manual = NAMES("Auto", "Manual");
static const char *const *const ae_meterings = NAMES("CentreWeighted", "Spot", "Matrix");
static const char *const *const ae_constraints = NAMES("Normal", "Highlight", "Shadows");
static const char *const *const ae_exposures = NAMES("Normal", "Short", "Long");
static const char *const *const flicker_modes = NAMES("Off", "Manual", "Auto");
static const char *const *const awb_modes =
	NAMES("Auto", "Incandescent", "Tungsten", "Fluorescent", "Indoor", "Daylight", "Cloudy");
static const char *const *const af_modes = NAMES("Manual", "Auto", "Continuous");
static const char *const *const af_ranges = NAMES("Normal", "Macro", "Full");
static const char *const *const af_speeds = NAMES("Normal", "Fast");
static const char *const *const af_meterings = NAMES("Auto", "Windows");
static const char *const *const af_triggers = NAMES("Start", "Cancel");
static const char *const *const af_pauses = NAMES("Immediate", "Deferred", "Resume");
static const char *const *const noise_reductions = NAMES("Off", "Fast", "HighQuality", "Minimal");
static const char *const *const test_patterns =
	NAMES("Off", "SolidColor", "ColorBars", "ColorBarsFadeToGray", "Pn9");
static const char *const *const grey_effects = NAMES("None", "", "", "Negative");

#define VENDOR(text, id, kind, low, high, usual, member)                                           \
	.name = (text), .vendor_id = (id), .type = (kind), .count = 1, .min = { (low) },           \
	.max = { (high) }, .fallback = { (usual) }, .field = FIELD(member)

/* From CTRL_HDR_MODE on. */
static const struct control_info vendor_controls[] = {
	{ VENDOR("HdrMode", 900001, CONTROL_INT32, 0, SIMCAM_HDR_NIGHT, 0, capture.hdr_mode),
	  .choices = NAMES("Off", "", "MultiExposure", "", "Night"), .later_standard = true },
	{ VENDOR("FlashMode", 900002, CONTROL_INT32, 0, SIMCAM_FLASH_TORCH, 0, capture.flash_mode),
	  .choices = NAMES("Off", "On", "Auto", "Torch") },
	{ VENDOR("ZeroShutterLag", 900003, CONTROL_BOOL, 0, 1, 1, capture.zero_shutter_lag) },
	{ VENDOR("JpegQuality", 900004, CONTROL_INT32, 1, 100, 90, capture.jpeg_quality) },
	{ VENDOR("SceneMode", 900005, CONTROL_INT32, 0, SIMCAM_SCENE_PORTRAIT, 0, scene_mode),
	  .choices = NAMES("Auto", "Night", "Sports", "Portrait") },
	{ VENDOR("ColourEffect", 900006, CONTROL_INT32, 0, SIMCAM_EFFECT_NEGATIVE, 0, isp.effect),
	  .choices = NAMES("None", "Mono", "Sepia", "Negative") },
};

const struct control_info *control_vendor_at(int index)
{
	return index < (int)ARRAY_SIZE(vendor_controls) ? &vendor_controls[index] : NULL;
}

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

static struct control_info choice(const char *name, const char *const *names, int fallback,
				  size_t field)
{
	int last = 0;

	while (names[last + 1])
		last++;

	struct control_info info = number(name, CONTROL_INT32, 0, last, fallback, field);

	info.choices = names;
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
	infos[CTRL_EXPOSURE_TIME_MODE] = choice("ExposureTimeMode", auto_or_manual, 0, 0);
	infos[CTRL_ANALOGUE_GAIN_MODE] = choice("AnalogueGainMode", auto_or_manual, 0, 0);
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
		choice("AeMeteringMode", ae_meterings, 0, FIELD(ae.metering));
	infos[CTRL_AE_CONSTRAINT_MODE] =
		choice("AeConstraintMode", ae_constraints, 0, FIELD(ae.constraint));
	infos[CTRL_AE_EXPOSURE_MODE] =
		choice("AeExposureMode", ae_exposures, 0, FIELD(ae.exposure_mode));
	infos[CTRL_EXPOSURE_VALUE] =
		number("ExposureValue", CONTROL_FLOAT, -8, 8, 0, FIELD(ae.compensation_ev));
	/* Without this control an application could not turn detection on, so it starts on. */
	infos[CTRL_AE_FLICKER_MODE] =
		choice("AeFlickerMode", flicker_modes, SIMCAM_FLICKER_AUTO, FIELD(ae.flicker_mode));
	infos[CTRL_AE_FLICKER_PERIOD] =
		number("AeFlickerPeriod", CONTROL_INT32, 100, 1000000, 10000, 0);
}

static void add_colour(struct control_table *table)
{
	struct control_info *infos = table->infos;

	infos[CTRL_AWB_ENABLE] = number("AwbEnable", CONTROL_BOOL, 0, 1, 1, 0);
	infos[CTRL_AWB_MODE] = choice("AwbMode", awb_modes, 0, FIELD(awb.mode));
	infos[CTRL_COLOUR_GAINS] = array(number("ColourGains", CONTROL_FLOAT, 0.125, 16, 1, 0), 2);
	infos[CTRL_SATURATION] =
		number("Saturation", CONTROL_FLOAT, 0, 2, 1, FIELD(isp.saturation));

	infos[CTRL_COLOUR_TEMPERATURE] =
		number("ColourTemperature", CONTROL_INT32, 2000, 10000, 5000, 0);
	infos[CTRL_COLOUR_CORRECTION_MATRIX] =
		array(number("ColourCorrectionMatrix", CONTROL_FLOAT, -8, 8, 0, 0), 9);
	infos[CTRL_COLOUR_TEMPERATURE].read_only = !table->dialect.settable_colour;
	infos[CTRL_COLOUR_CORRECTION_MATRIX].read_only = !table->dialect.settable_colour;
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
	infos[CTRL_AF_MODE] = choice("AfMode", af_modes, SIMCAM_AF_CONTINUOUS, 0);
	infos[CTRL_AF_RANGE] = choice("AfRange", af_ranges, 0, FIELD(af.range));
	infos[CTRL_AF_SPEED] = choice("AfSpeed", af_speeds, 0, FIELD(af.speed));
	infos[CTRL_AF_METERING] = choice("AfMetering", af_meterings, 0, FIELD(af.metering));
	infos[CTRL_AF_WINDOWS] =
		rectangles("AfWindows", 0, sensor->window, (struct simcam_size){ 1, 1 });
	infos[CTRL_AF_TRIGGER] = choice("AfTrigger", af_triggers, 0, 0);
	infos[CTRL_AF_PAUSE] = choice("AfPause", af_pauses, SIMCAM_AF_PAUSE_RESUME, 0);
	infos[CTRL_LENS_POSITION] = number("LensPosition", CONTROL_FLOAT, sensor->min_dioptres,
					   sensor->max_dioptres, 1, 0);
}

static void add_isp(struct control_info *infos, const struct simcam_sensor_info *sensor)
{
	struct simcam_size least_crop = {
		MAX(sensor->window.width / MAX_ZOOM, 32 * sensor->binning),
		MAX(sensor->window.height / MAX_ZOOM, 32 * sensor->binning),
	};

	infos[CTRL_BRIGHTNESS] =
		number("Brightness", CONTROL_FLOAT, -1, 1, 0, FIELD(isp.brightness));
	infos[CTRL_CONTRAST] = number("Contrast", CONTROL_FLOAT, 0, 2, 1, FIELD(isp.contrast));
	infos[CTRL_SHARPNESS] = number("Sharpness", CONTROL_FLOAT, 0, 4, 1, FIELD(isp.sharpness));
	infos[CTRL_GAMMA] = number("Gamma", CONTROL_FLOAT, 0.5, 5, 2.2, FIELD(isp.gamma));
	infos[CTRL_NOISE_REDUCTION_MODE] =
		choice("NoiseReductionMode", noise_reductions, SIMCAM_NOISE_REDUCTION_FAST,
		       FIELD(isp.noise_reduction));
	infos[CTRL_SCALER_CROP] = rectangles("ScalerCrop", 1, sensor->window, least_crop);
}

/* A file was exposed long ago. */
static void remove_sensor_controls(struct control_info *infos)
{
	static const enum control_id ids[] = {
		CTRL_EXPOSURE_TIME_MODE, CTRL_ANALOGUE_GAIN_MODE, CTRL_EXPOSURE_TIME,
		CTRL_ANALOGUE_GAIN,	 CTRL_AE_EXPOSURE_MODE,	  CTRL_AE_FLICKER_MODE,
		CTRL_AE_FLICKER_PERIOD,	 CTRL_TEST_PATTERN_MODE,  CTRL_HDR_MODE,
		CTRL_SCENE_MODE,
	};

	for (size_t i = 0; i < ARRAY_SIZE(ids); i++)
		infos[ids[i]].name = NULL;
}

static void take_default(struct control_info *info, const struct control_value *value)
{
	for (int i = 0; i < MIN(value->count, MAX(info->fallback_count, 1)); i++)
		info->fallback[i] = CLAMP(control_number(value, i), info->min[0], info->max[0]);
}

void control_table_init(struct control_table *table, const struct simcam_sensor_info *sensor,
			struct control_dialect dialect)
{
	struct control_info *infos = table->infos;

	*table = (struct control_table){ .dialect = dialect };
	add_exposure(table, sensor);
	add_isp(infos, sensor);
	memcpy(&infos[CTRL_HDR_MODE], vendor_controls, sizeof(vendor_controls));
	infos[CTRL_TEST_PATTERN_MODE] =
		choice("TestPatternMode", test_patterns, 0, FIELD(test_pattern));

	if (sensor->monochrome)
		infos[CTRL_COLOUR_EFFECT].choices = grey_effects;
	else
		add_colour(table);
	if (sensor->max_dioptres > sensor->min_dioptres)
		add_focus(infos, sensor);
}

void control_table_for_camera(struct control_table *table, const struct camera_description *camera,
			      const struct sensor_mode *mode, struct control_dialect dialect)
{
	struct simcam_sensor_info sensor = driver_info(&camera->sensor, mode);
	struct control_info *infos = table->infos;

	control_table_init(table, &sensor, dialect);
	if (camera->sensor.strobe_cd == 0)
		infos[CTRL_FLASH_MODE].name = NULL;
	if (sensor_replays(&camera->sensor))
		remove_sensor_controls(infos);

	for (struct control_info *info = infos; info < infos + CTRL_COUNT; info++) {
		const struct control_value *value = control_find(&camera->defaults, info->name);

		if (value)
			take_default(info, value);
	}
}
