/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * A libcamera control's value, known by the control's name. A name that the
 * installed libcamera lacks is passed over, so one list serves every version.
 */
#pragma once

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

#include <simcam/controls.h>

#define CONTROL_MAX_NUMBERS (4 * SIMCAM_MAX_AF_WINDOWS)
#define CONTROL_MAX_COUNT 48

enum control_type {
	CONTROL_OTHER,
	CONTROL_BOOL,
	CONTROL_INT32,
	CONTROL_INT64,
	CONTROL_FLOAT,
	/* Four numbers each: x, y, width and height. */
	CONTROL_RECTANGLE,
};

struct control_value {
	const char *name;
	enum control_type type;
	bool is_array;
	/* Elements. Those that do not fit are counted but not kept. */
	int count;
	/* `reals` for CONTROL_FLOAT, `integers` for all else. */
	union {
		double reals[CONTROL_MAX_NUMBERS];
		int64_t integers[CONTROL_MAX_NUMBERS];
	};
};

struct control_values {
	struct control_value list[CONTROL_MAX_COUNT];
	int count;
};

static inline double control_number(const struct control_value *value, int index)
{
	return value->type == CONTROL_FLOAT ? value->reals[index] : (double)value->integers[index];
}

/* NULL if there is none, or `name` is NULL. */
static inline const struct control_value *control_find(const struct control_values *values,
						       const char *name)
{
	for (int i = 0; name && i < values->count; i++) {
		if (!strcmp(values->list[i].name, name))
			return &values->list[i];
	}

	return NULL;
}

/* Where libcamera versions give the same control different meanings. */
struct control_dialect {
	/* ExposureTimeMode and AnalogueGainMode exist; without them a value pins itself. */
	bool exposure_modes;
	/* ColourTemperature and ColourCorrectionMatrix can be set, not only read. */
	bool settable_colour;
};
