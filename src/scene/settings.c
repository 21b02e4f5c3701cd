/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "scene/settings.h"

#include <math.h>
#include <unistd.h>

#include "base/text.h"
#include "base/util.h"

#define MAX_ENTRIES 5000
#define MAX_SPECTRUM_FILES 256
#define MAX_TIME_S 1e7
#define MAX_LUX 1e6

#define DEFAULT_LUX 400
#define DEFAULT_FLICKER_DEPTH 0.3

/* Daylight by the hour. Below 4000 K there is no CIE daylight, and a black body stands in. */
static const struct daylight {
	double hour;
	double lux;
	double temperature_k;
} day[] = {
	{ 0, 0.002, 4100 },  { 4.5, 0.002, 4100 }, { 5.5, 4, 12000 },	 { 6, 400, 3000 },
	{ 7, 20000, 4500 },  { 10, 100000, 5500 }, { 14, 100000, 5500 }, { 17, 20000, 4500 },
	{ 18, 400, 3000 },   { 18.5, 4, 12000 },   { 19.5, 1, 4100 },	 { 22, 1, 4100 },
	{ 23, 0.002, 4100 }, { 24, 0.002, 4100 },
};

/* The spectrum files that a timeline has read, so that naming one again costs nothing. */
struct shelf {
	int count;
	const char *paths[MAX_SPECTRUM_FILES];
	struct spectrum spectra[MAX_SPECTRUM_FILES];
};

/* What a mapping in the file applies to, and when. */
struct change {
	struct conf *map;
	struct part *part;
	double at_s;
	double over_s;
	int order;
	/* It replaces all that the timeline had for what it names. */
	bool live;
	/* NULL outside a timeline. */
	struct shelf *shelf;
};

static bool value_at(const struct part *part, enum setting setting, double time_s,
		     union value *value)
{
	for (; part; part = part->parent) {
		if (track_value(&part->tracks[setting], setting, MAX(time_s, 0), value))
			return true;
	}

	return false;
}

double settings_number(const struct part *part, enum setting setting, double time_s)
{
	union value value;

	return value_at(part, setting, time_s, &value) ? value.number : 0;
}

void settings_light(const struct part *part, enum setting which, double time_s,
		    struct scene_light *light)
{
	union value value = { 0 };

	value_at(part, which + LIGHT_SPECTRUM, time_s, &value);
	*light = (struct scene_light){
		.spectrum = value.spectrum,
		.lux = settings_number(part, which + LIGHT_LUX, time_s),
		.flicker_hz = settings_number(part, which + LIGHT_FLICKER_HZ, time_s),
	};

	if (light->flicker_hz > 0)
		light->flicker_depth = settings_number(part, which + LIGHT_FLICKER_DEPTH, time_s);
}

static int start_number(struct part *part, enum setting setting, double number)
{
	return track_add(&part->tracks[setting], 0, &(union value){ number });
}

static int start_light(struct part *part, enum setting which, double lux)
{
	struct error unused;
	union value d65;

	spectrum_illuminant("D65", &d65.spectrum, &unused);
	if (track_add(&part->tracks[which + LIGHT_SPECTRUM], 0, &d65) ||
	    start_number(part, which + LIGHT_LUX, lux) ||
	    start_number(part, which + LIGHT_FLICKER_HZ, 0) ||
	    start_number(part, which + LIGHT_FLICKER_DEPTH, DEFAULT_FLICKER_DEPTH))
		return -ENOMEM;
	return 0;
}

int settings_start_distance(struct part *part, double distance_m)
{
	return start_number(part, SETTING_DISTANCE, distance_m);
}

int settings_init(struct part *root)
{
	if (start_light(root, SETTING_LIGHT, DEFAULT_LUX) || start_light(root, SETTING_LAMP, 0))
		return -ENOMEM;
	return settings_start_distance(root, SCENE_DEFAULT_DISTANCE_M);
}

static void add_knot(const struct change *change, enum setting setting, double share,
		     const union value *value)
{
	if (track_add(&change->part->tracks[setting], change->at_s + change->over_s * share, value))
		conf_fail(change->map, "out of memory");
}

/* Stop any ramp in progress, and pin the setting where it has got to. */
static void hold(const struct change *change, enum setting setting)
{
	union value now;

	if (value_at(change->part, setting, change->at_s, &now)) {
		struct track *track = &change->part->tracks[setting];

		track_cut(track, change->live ? -1 : change->at_s);
		if (change->live && track_add(track, 0, &now))
			conf_fail(change->map, "out of memory");
		add_knot(change, setting, 0, &now);
	}
}

static void read_number(const struct change *change, struct conf *node, enum setting setting,
			double min, double max)
{
	if (!conf_present(node))
		return;

	/* The phase of flicker is frequency times time, which a ramp would spin wildly. */
	bool steps = setting == SETTING_LIGHT + LIGHT_FLICKER_HZ ||
		     setting == SETTING_LAMP + LIGHT_FLICKER_HZ;

	hold(change, setting);
	add_knot(change, setting, steps ? 0 : 1,
		 &(union value){ conf_number(node, min, max, min) });
}

static int read_spectrum_file(struct shelf *shelf, const char *path, struct spectrum *spectrum,
			      struct error *error)
{
	for (int i = 0; shelf && i < shelf->count; i++) {
		if (!strcmp(shelf->paths[i], path)) {
			*spectrum = shelf->spectra[i];
			return 0;
		}
	}

	if (shelf && shelf->count == MAX_SPECTRUM_FILES)
		return error_set(error, -EFBIG, "more than the limit of %d spectrum files",
				 MAX_SPECTRUM_FILES);

	int ret = spectrum_read_illuminant(path, spectrum, error);

	if (shelf && !ret) {
		shelf->paths[shelf->count] = path;
		shelf->spectra[shelf->count++] = *spectrum;
	}
	return ret;
}

static void read_illuminant(const struct change *change, struct conf *node, enum setting setting)
{
	const char *name = conf_string(node, NULL), *path = conf_path(node);
	struct error error;
	union value value;

	if (!name || !path || conf_failed(node))
		return;

	int ret = spectrum_illuminant(name, &value.spectrum, &error);

	/* The point of 3.200K does not make it a file's name. */
	bool like_file = strpbrk(name, "./") && name[strspn(name, "Dd0123456789., Kk")];

	if (ret && (like_file || !access(path, F_OK)))
		ret = read_spectrum_file(change->shelf, path, &value.spectrum, &error);
	if (ret) {
		conf_fail(node, "%s", error.text);
		return;
	}

	hold(change, setting);
	add_knot(change, setting, 1, &value);
}

static void read_light(const struct change *change, struct conf *map, enum setting which)
{
	read_number(change, conf_key(map, "lux"), which + LIGHT_LUX, 0, MAX_LUX);
	read_illuminant(change, conf_key(map, "illuminant"), which + LIGHT_SPECTRUM);
	read_number(change, conf_key(map, "flicker_hz"), which + LIGHT_FLICKER_HZ, 0, 1e5);
	read_number(change, conf_key(map, "flicker_depth"), which + LIGHT_FLICKER_DEPTH, 0, 1);
}

static void add_daylight(const struct change *change, double share, double hour)
{
	const struct daylight *entry = day;
	struct knot lux[2], colour[2];
	union value value;

	hour = fmod(hour, 24);
	while (entry[1].hour < hour)
		entry++;

	for (int i = 0; i < 2; i++) {
		lux[i] = (struct knot){ entry[i].hour, { entry[i].lux } };
		colour[i].time_s = entry[i].hour;
		(entry[i].temperature_k < 4000 ? spectrum_black_body : spectrum_daylight)(
			entry[i].temperature_k, &colour[i].value.spectrum);
	}

	track_value(&(struct track){ lux, 2, 2 }, SETTING_LIGHT + LIGHT_LUX, hour, &value);
	add_knot(change, SETTING_LIGHT + LIGHT_LUX, share, &value);
	track_value(&(struct track){ colour, 2, 2 }, SETTING_LIGHT + LIGHT_SPECTRUM, hour, &value);
	add_knot(change, SETTING_LIGHT + LIGHT_SPECTRUM, share, &value);
}

/* The hour is shorthand for lux and illuminant, which pass through each hour on the way. */
static void read_hour(const struct change *change, struct conf *node)
{
	const int per_day = ARRAY_SIZE(day) - 1;
	double to = conf_number(node, 0, 48, 0);
	union value from;

	if (!conf_present(node))
		return;
	if (change->over_s == 0 || !value_at(change->part, SETTING_HOUR, change->at_s, &from))
		from.number = to;

	read_number(change, node, SETTING_HOUR, 0, 48);
	hold(change, SETTING_LIGHT + LIGHT_LUX);
	hold(change, SETTING_LIGHT + LIGHT_SPECTRUM);

	for (int i = 0; i < 2 * per_day; i++) {
		int index = to > from.number ? i : 2 * per_day - 1 - i;
		double hour = day[index % per_day].hour + (index < per_day ? 0 : 24);

		if (hour > MIN(from.number, to) && hour < MAX(from.number, to))
			add_daylight(change, (hour - from.number) / (to - from.number), hour);
	}

	add_daylight(change, 1, to);
}

static void read_change(const struct change *change)
{
	read_hour(change, conf_key(change->map, "hour"));
	read_light(change, conf_key(change->map, "light"), SETTING_LIGHT);
	read_light(change, conf_key(change->map, "lamp"), SETTING_LAMP);
	read_number(change, conf_key(change->map, "distance"), SETTING_DISTANCE,
		    SCENE_MIN_DISTANCE_M, SCENE_MAX_DISTANCE_M);
}

void settings_read(struct part *part, struct conf *map)
{
	bool lit = conf_present(conf_key(map, "light")) || conf_present(conf_key(map, "hour"));
	bool has_lamp = conf_present(conf_key(map, "lamp"));

	/* A light of its own takes nothing from the scene's: a window does not flicker. */
	if ((lit && start_light(part, SETTING_LIGHT, DEFAULT_LUX)) ||
	    ((lit || has_lamp) && start_light(part, SETTING_LAMP, has_lamp ? DEFAULT_LUX : 0)))
		conf_fail(map, "out of memory");

	read_change(&(struct change){ .map = map, .part = part });
}

static struct part *read_target(struct scene *scene, struct conf *node)
{
	const char *names[SCENE_MAX_PARTS + 1] = { NULL };
	struct part *parts[SCENE_MAX_PARTS];
	int count = 0;

	for (int i = 0; i < scene->part_count; i++) {
		parts[count] = &scene->parts[i];
		names[count] = scene->parts[i].name;
		count += !!names[count];
	}

	if (!count && conf_present(node))
		conf_fail(node, "no layer has a name");

	int index = conf_choice(node, names, -1);

	return index >= 0 && index < count ? parts[index] : &scene->parts[0];
}

static bool any_follows_scene(const struct scene *scene)
{
	for (int i = 0; i < scene->layer_count; i++) {
		const struct part *part = scene->layers[i].part;

		if (!part->parent || !part->tracks[SETTING_DISTANCE].count)
			return true;
	}

	return false;
}

static int by_time(const void *first, const void *second)
{
	const struct change *a = first, *b = second;

	if (a->at_s != b->at_s)
		return a->at_s < b->at_s ? -1 : 1;
	return a->order - b->order;
}

static struct change read_entry(struct scene *scene, struct conf *map, double at_s)
{
	struct change change = { .map = map, .at_s = at_s };

	change.over_s = conf_number(conf_key(map, "over"), 0, MAX_TIME_S, 0);
	change.part = read_target(scene, conf_key(map, "layer"));

	struct conf *distance = conf_key(map, "distance");

	if (conf_present(distance) && !change.part->parent && !any_follows_scene(scene))
		conf_fail(distance, "every layer has its own distance; name one with 'layer'");
	return change;
}

void settings_read_timeline(struct scene *scene, struct conf *list)
{
	int count = conf_count(list, MAX_ENTRIES);
	struct change *changes = calloc(count + 1, sizeof(*changes));
	struct shelf *shelf = calloc(1, sizeof(*shelf));

	scene->faults = calloc(count + 1, sizeof(*scene->faults));
	if (!changes || !shelf || !scene->faults) {
		conf_fail(list, "out of memory");
		free(changes);
		free(shelf);
		return;
	}

	for (int i = 0; i < count; i++) {
		struct conf *map = conf_item(list, i);

		changes[i] =
			read_entry(scene, map, conf_number(conf_need(map, "at"), 0, MAX_TIME_S, 0));
		changes[i].order = i;
		changes[i].shelf = shelf;
	}

	qsort(changes, count, sizeof(*changes), by_time);
	for (int i = 0; i < count; i++) {
		read_change(&changes[i]);
		if (conf_present(conf_key(changes[i].map, "fault"))) {
			fault_read(changes[i].map, &scene->faults[scene->fault_count]);
			scene->faults[scene->fault_count++].at_s = changes[i].at_s;
		}
	}
	free(changes);
	free(shelf);
}

void scene_change(struct scene *scene, struct conf *map, double time_s, bool ramps)
{
	struct change change = read_entry(scene, map, MAX(time_s - scene->origin_s, 0));

	change.live = true;
	change.over_s = ramps ? change.over_s : 0;
	read_change(&change);
}
