/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The keys that may change with time: light, lamp, hour and distance. */
#pragma once

#include "scene/model.h"

/* Give the top-level part the default of every setting. Returns 0 or -ENOMEM. */
int settings_init(struct part *root);

/* Set the distance at which a part starts. Returns 0 or -ENOMEM. */
int settings_start_distance(struct part *part, double distance_m);

/* Read what a part starts with from its mapping. */
void settings_read(struct part *part, struct conf *map);

/* Read the timeline, once every part is in the scene. */
void settings_read_timeline(struct scene *scene, struct conf *list);

/* A setting at a moment. Before the stream starts, things are as at its start. */
double settings_number(const struct part *part, enum setting setting, double time_s);

/* `which` is SETTING_LIGHT or SETTING_LAMP. */
void settings_light(const struct part *part, enum setting which, double time_s,
		    struct scene_light *light);
