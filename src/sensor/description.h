/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A camera module's data sheet: sensor, lens and flash. docs/cameras.rst explains each key. */
#pragma once

#include <math.h>
#include <limits.h>
#include <stdbool.h>
#include <stdint.h>

#include <simcam/geometry.h>

#include "base/conf.h"
#include "base/raw.h"
#include "rawfile/rawfile.h"
#include "scene/spectrum.h"

#define SENSOR_MAX_MODES 16
#define SENSOR_MAX_TABLE 128
#define SENSOR_MAX_DELAY 4
/* What the pixel arithmetic can hold, in one binned pixel. */
#define SENSOR_MAX_WELL_E 500000

struct register_table {
	struct {
		uint16_t address;
		uint16_t value;
	} writes[SENSOR_MAX_TABLE];
	int count;
};

struct sensor_mode {
	struct simcam_size size;
	int binning;
	/* The part of the array that is read. */
	struct simcam_rect window;
	int min_frame_lines;
	double row_ns;
	struct register_table registers;
};

/* Frames from the one being read out at a write to the first that shows it. */
struct sensor_delays {
	int exposure;
	int gain;
	int frame_length;
	int test_pattern;
	int lens;
	int flash;
};

struct gain_coding {
	/* gain = (m0 * code + c0) / (m1 * code + c1), as in the MIPI Camera Command Set. */
	double m0, c0, m1, c1;
	/* If not 0, each code adds this many decibels instead. */
	double step_db;
	int min_code;
	int max_code;
};

struct lens_description {
	double f_number;
	/* 0 for an ideal lens, which is sharp at every distance. */
	double focal_length_mm;
	/* The same for fixed focus. */
	double min_dioptres;
	double max_dioptres;
	double travel_ms;
	double hysteresis_dioptres;
	/* The light that reaches a corner, against the centre, at 650, 550 and 450 nm. */
	double corner[3];
};

/* Files that stand in for the pixel array. */
struct replay_source {
	/* Empty for a simulated sensor. */
	char path[PATH_MAX];
	/* Zeroed for DNG. */
	struct rawfile_layout layout;
};

struct sensor_description {
	struct replay_source source;
	int chip_id;
	int chip_id_read;
	struct simcam_size array;
	double pixel_um;
	enum cfa_order order;
	bool quad;
	int bits;
	int black_level;
	int white_level;

	/* Scaled so that green's dot product with D65 is 1. */
	struct spectrum response[3];
	double e_per_lux_s;
	double full_well_e;
	double codes_per_e;
	double read_noise_e;
	double read_noise_codes;
	double dark_e_per_s;
	double response_spread;
	double offset_spread_e;
	double defects_ppm;
	bool phase_detection;

	double min_exposure_ns;
	double max_exposure_ns;
	double exposure_margin_ns;
	bool fine_exposure;
	double max_frame_ns;
	double mode_change_ns;
	struct gain_coding gain;
	struct sensor_delays delays;
	bool group_hold;

	struct register_table startup;
	struct sensor_mode modes[SENSOR_MAX_MODES];
	int mode_count;

	struct lens_description lens;
	/* Both 0 without a flash. */
	double torch_cd;
	double strobe_cd;
};

/* Read the `sensor`, `lens` and `flash` keys of a camera file. Problems stay in the file. */
void sensor_description_read(struct conf *camera, struct sensor_description *description);

static inline double gain_of_code(const struct gain_coding *coding, double code)
{
	if (coding->step_db > 0)
		return pow(10, code * coding->step_db / 20);
	return (coding->m0 * code + coding->c0) / (coding->m1 * code + coding->c1);
}

static inline double code_of_gain(const struct gain_coding *coding, double gain)
{
	if (coding->step_db > 0)
		return 20 * log10(gain) / coding->step_db;
	return (coding->c0 - coding->c1 * gain) / (coding->m1 * gain - coding->m0);
}

static inline bool sensor_replays(const struct sensor_description *description)
{
	return description->source.path[0];
}

static inline bool lens_has_motor(const struct lens_description *lens)
{
	return lens->max_dioptres > lens->min_dioptres;
}

/* The largest mode; one that leaves quad Bayer unbinned only if `any` or there is no other. */
const struct sensor_mode *sensor_largest_mode(const struct sensor_description *description,
					      bool any);

/* The frames that a mode gives. */
struct raw_format sensor_raw_format(const struct sensor_description *description,
				    const struct sensor_mode *mode, bool hflip, bool vflip);
