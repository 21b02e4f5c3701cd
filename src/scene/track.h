/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* One setting over time: a line through knots, with a step where two share a moment. */
#pragma once

#include <stdbool.h>

#include "scene/spectrum.h"

/* The settings of a light, which each of a part's lights has in this order. */
enum light_setting {
	LIGHT_LUX,
	LIGHT_SPECTRUM,
	LIGHT_FLICKER_HZ,
	LIGHT_FLICKER_DEPTH,
	LIGHT_SETTINGS,
};

enum setting {
	SETTING_LIGHT = 0,
	SETTING_LAMP = LIGHT_SETTINGS,
	SETTING_DISTANCE = 2 * LIGHT_SETTINGS,
	SETTING_HOUR,
	SETTINGS,
};

union value {
	double number;
	struct spectrum spectrum;
};

struct knot {
	double time_s;
	union value value;
};

struct track {
	struct knot *knots;
	int count;
	int room;
};

/* The value at a moment. Returns false before the first knot. */
bool track_value(const struct track *track, enum setting setting, double time_s,
		 union value *value);

/* Drop the knots after a moment. */
void track_cut(struct track *track, double time_s);

/* Add a knot, no earlier than the last. Returns 0 or -ENOMEM. */
int track_add(struct track *track, double time_s, const union value *value);

void track_free(struct track *track);
