/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "scheduler/controls/defaults.h"

#include <ctype.h>

#include "base/util.h"
#include "scheduler/controls/table.h"

#define MAX_CHOICES 8

/* Each range is the widest of any mode. Configuring clamps to the mode's own. */
static void widest_table(struct control_table *table, const struct camera_description *camera)
{
	const struct control_dialect dialect = { 0 };
	struct control_table other;

	control_table_for_camera(table, camera, camera->sensor.modes, dialect);
	for (int mode = 1; mode < camera->sensor.mode_count; mode++) {
		control_table_for_camera(&other, camera, &camera->sensor.modes[mode], dialect);
		for (int id = 0; id < CTRL_COUNT; id++) {
			struct control_info *info = &table->infos[id];

			info->min[0] = MIN(info->min[0], other.infos[id].min[0]);
			info->max[0] = MAX(info->max[0], other.infos[id].max[0]);
		}
	}
}

/* By name, or by number as in a `cam` script. */
static int read_choice(struct conf *node, const struct control_info *info)
{
	const char *names[MAX_CHOICES + 1] = { NULL };
	int values[MAX_CHOICES] = { 0 }, count = 0;

	for (int value = 0; info->choices[value]; value++) {
		if (!control_offers(info, value))
			continue;
		names[count] = info->choices[value];
		values[count++] = value;
	}

	const char *text = conf_string(node, "");

	if (isdigit((unsigned char)text[0]) && !text[1] && control_offers(info, text[0] - '0'))
		return text[0] - '0';
	return values[conf_choice(node, names, 0)];
}

static void read_value(struct conf *node, const struct control_info *info,
		       struct control_value *value)
{
	double numbers[CONTROL_MAX_NUMBERS] = { 0 };

	if (info->choices)
		numbers[0] = read_choice(node, info);
	else if (info->type == CONTROL_BOOL)
		numbers[0] = conf_bool(node, false);
	else if (info->count > 1)
		conf_numbers(node, info->count, info->min[0], info->max[0], numbers);
	else if (info->type == CONTROL_INT32)
		numbers[0] = conf_integer(node, (int)info->min[0], (int)info->max[0], 0);
	else
		numbers[0] = conf_number(node, info->min[0], info->max[0], 0);

	*value = (struct control_value){ .name = info->name,
					 .type = info->type,
					 .count = info->count };
	for (int i = 0; i < info->count; i++) {
		if (info->type == CONTROL_FLOAT)
			value->reals[i] = numbers[i];
		else
			value->integers[i] = (int64_t)numbers[i];
	}
}

void control_defaults_read(struct conf *map, struct camera_description *camera)
{
	struct control_values *defaults = &camera->defaults;
	struct control_table table;

	if (!conf_present(map) || conf_failed(map))
		return;

	widest_table(&table, camera);
	for (int id = 0; id < CTRL_COUNT; id++) {
		const struct control_info *info = &table.infos[id];

		/* Rectangles belong to one mode, and triggers to one frame. */
		if (!info->name || info->type == CONTROL_RECTANGLE || id == CTRL_AF_TRIGGER ||
		    id == CTRL_AF_PAUSE)
			continue;

		struct conf *node = conf_key(map, info->name);
		const struct control_value *earlier = control_find(defaults, info->name);

		if (conf_present(node))
			read_value(node, info,
				   &defaults->list[earlier ? earlier - defaults->list
							   : defaults->count++]);
	}
}
