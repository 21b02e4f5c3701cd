/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * What every algorithm looks like, and what algorithms share.
 *
 * Data is split by lifetime. An algorithm's tuning lasts as long as the controller
 * and never changes. Its state and `struct stream` are zeroed at each configure.
 * `struct frame` lasts for one call of process.
 */
#pragma once

#include <math.h>

#include <simcam/ipa.h>

#include "base/conf.h"
#include "base/util.h"
#include "table.h"

/* The linear level, and the reflectance, of a grey card. */
#define MID_GREY 0.18

/* The share of the light's flicker that a probe lets through. */
#define FLICKER_PROBE_DEPTH 0.015

/* An ordinary room: where AE and AWB start from. */
#define ROOM_LUX 400

/* Each field is written by one algorithm, and holds its latest conclusion. */
struct stream {
	struct simcam_sensor_info sensor;

	/* lux: the level of a grey card per lux second at gain 1, and the light. */
	double response;
	double lux;
	/* shading: the green gain in each zone, which scales its noise too. */
	float zone_shading[SIMCAM_ZONES_Y][SIMCAM_ZONES_X];
	/* flicker: the period to avoid in automatic mode, and a wish to see it anyway. */
	int32_t flicker_period_us;
	bool flicker_probe;
	/* flicker: false while that period is only a precaution. */
	bool flicker_seen;
	/* colour_matrix: its tuning, or NULL if there is none. */
	const struct table *matrices;
	/* awb */
	struct illuminant light;
	/* ae: false while the exposure is on its way to a new level. */
	bool exposure_steady;
	/* ae: the most that the sensor has been seen to round a gain, as a share of it. */
	double gain_rounding;
};

/* An algorithm may read the parameters and results of those that run before it. */
struct frame {
	const struct simcam_controls *controls;
	const struct simcam_frame_info *info;
	const struct simcam_statistics *statistics;
	struct simcam_parameters *parameters;
	struct simcam_results *results;
};

struct instance {
	const void *tuning;
	void *state;
	struct stream *stream;
};

/* Any step may be NULL. */
struct algorithm {
	/* Its key in a tuning file. */
	const char *name;
	size_t tuning_size;
	size_t state_size;

	/* `node` may be absent, which gives the defaults. */
	void (*read)(void *tuning, struct conf *node);
	void (*configure)(const struct instance *self, struct simcam_p1_params *first);
	/* May note what it planned, but must give the same answer when asked again. */
	void (*plan)(const struct instance *self, const struct simcam_controls *controls,
		     struct simcam_settings *settings);
	void (*process)(const struct instance *self, const struct frame *frame);
};

extern const struct algorithm ae_algorithm;
extern const struct algorithm af_algorithm;
extern const struct algorithm awb_algorithm;
extern const struct algorithm black_level_algorithm;
extern const struct algorithm colour_matrix_algorithm;
extern const struct algorithm effect_algorithm;
extern const struct algorithm flash_algorithm;
extern const struct algorithm flicker_algorithm;
extern const struct algorithm lux_algorithm;
extern const struct algorithm noise_algorithm;
extern const struct algorithm shading_algorithm;
extern const struct algorithm sharpen_algorithm;
extern const struct algorithm tone_algorithm;

static inline double square(double x)
{
	return x * x;
}

static inline double clamp(double value, double low, double high)
{
	return CLAMP(value, low, high);
}

/* 0 up to `low`, 1 from `high`, and a straight line between. */
static inline double ramp(double value, double low, double high)
{
	return clamp((value - low) / (high - low), 0, 1);
}

/* Exposure time times analogue gain, in seconds. */
static inline double sensor_exposure_s(const struct simcam_settings *settings)
{
	return fmax(settings->exposure_ns * 1e-9 * settings->analogue_gain, 1e-9);
}
