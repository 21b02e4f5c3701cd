/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "scene/track.h"

#include <math.h>

#include "base/util.h"

static void blend(enum setting setting, const union value *from, const union value *to,
		  double share, union value *value)
{
	bool of_light = setting < SETTING_DISTANCE;

	if (of_light && setting % LIGHT_SETTINGS == LIGHT_SPECTRUM) {
		for (int i = 0; i < SPECTRUM_SAMPLES; i++)
			value->spectrum.at[i] =
				lerp(from->spectrum.at[i], to->spectrum.at[i], share);
	} else if (of_light && setting % LIGHT_SETTINGS == LIGHT_LUX && from->number > 0 &&
		   to->number > 0) {
		value->number = from->number * exp((log(to->number) - log(from->number)) * share);
	} else if (setting == SETTING_DISTANCE) {
		value->number = from->number / lerp(1, from->number / to->number, share);
	} else {
		value->number = lerp(from->number, to->number, share);
	}
}

/* How many knots are at or before a moment. */
static int knots_until(const struct track *track, double time_s)
{
	int low = 0, high = track->count;

	while (low < high) {
		int middle = (low + high) / 2;

		if (track->knots[middle].time_s <= time_s)
			low = middle + 1;
		else
			high = middle;
	}

	return low;
}

bool track_value(const struct track *track, enum setting setting, double time_s, union value *value)
{
	int past = knots_until(track, time_s);

	if (!past)
		return false;

	const struct knot *from = &track->knots[past - 1], *to = from + 1;

	if (past == track->count)
		*value = from->value;
	else
		blend(setting, &from->value, &to->value,
		      (time_s - from->time_s) / (to->time_s - from->time_s), value);
	return true;
}

void track_cut(struct track *track, double time_s)
{
	track->count = knots_until(track, time_s);
}

int track_add(struct track *track, double time_s, const union value *value)
{
	if (track->count == track->room) {
		int room = 2 * track->room + 2;
		struct knot *knots = reallocarray(track->knots, room, sizeof(*knots));

		if (!knots)
			return -ENOMEM;
		track->knots = knots;
		track->room = room;
	}

	track->knots[track->count++] = (struct knot){ time_s, *value };
	return 0;
}

void track_free(struct track *track)
{
	free(track->knots);
}
