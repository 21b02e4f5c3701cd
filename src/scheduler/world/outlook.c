/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "scheduler/world/outlook.h"

#include "base/util.h"

static int follow_scene(struct outlook *outlook, double time_s, struct scene **replaced,
			struct error *error)
{
	struct world *world = outlook->world;
	char name[PATH_MAX];

	pthread_mutex_lock(&world->lock);
	uint64_t serial = world->scene_serial;

	memcpy(name, world->scene, sizeof(name));
	pthread_mutex_unlock(&world->lock);

	if (outlook->scene && serial == outlook->scene_serial)
		return 0;

	struct scene *scene = scene_load(name, outlook->aspect, error);

	outlook->scene_serial = serial;
	outlook->serial = MAX(outlook->serial, serial);
	if (!scene)
		return -EINVAL;

	scene_begin_at(scene, time_s);
	*replaced = outlook->scene;
	outlook->scene = scene;
	memcpy(outlook->name, name, sizeof(name));
	outlook->next_fault = 0;
	return 0;
}

/* A copy of the next change to the outlook's scene. False if there is none. */
static bool next_change(struct outlook *outlook, char **text)
{
	struct world *world = outlook->world;
	bool found = false;

	pthread_mutex_lock(&world->lock);
	for (int i = 0;
	     i < world->change_count && !found && outlook->scene_serial == world->scene_serial;
	     i++) {
		found = world->changes[i].serial > outlook->serial;
		if (found) {
			outlook->serial = world->changes[i].serial;
			*text = strdup(world->changes[i].text);
		}
	}
	pthread_mutex_unlock(&world->lock);

	return found;
}

int outlook_follow(struct outlook *outlook, double time_s, struct scene **replaced,
		   struct error *error)
{
	char *text = NULL;

	*replaced = NULL;

	int ret = follow_scene(outlook, time_s, replaced, error);

	while (!ret && next_change(outlook, &text)) {
		struct conf *map = text ? conf_from_text(text, error) : NULL;

		if (map)
			scene_change(outlook->scene, map, time_s, time_s > 0);
		ret = map ? conf_close(map, error) : error_no_memory(error);
		free(text);
	}

	return ret;
}

void outlook_rewind(struct outlook *outlook)
{
	scene_begin_at(outlook->scene, 0);
	outlook->serial = outlook->scene_serial;
	outlook->next_fault = 0;
}

bool outlook_next_fault(struct outlook *outlook, double time_s, struct fault *fault)
{
	if (!scene_fault(outlook->scene, outlook->next_fault, fault) || fault->at_s > time_s)
		return false;

	outlook->next_fault++;
	return true;
}

void outlook_close(struct outlook *outlook)
{
	scene_free(outlook->scene);
	outlook->scene = NULL;
	outlook->serial = 0;
}
