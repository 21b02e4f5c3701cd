/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "scheduler/world/world.h"

#include <stdio.h>

#include "base/text.h"
#include "base/util.h"
#include "scheduler/clock.h"
#include "scheduler/requests.h"
#include "scheduler/world/station.h"

/* Streams look after the others, as they come to them. */
static void arm_first_fault(void *world, const struct fault *fault)
{
	if (fault_precedes_stream(fault))
		world_inject(world, fault);
}

struct world *world_create(void (*replugged)(void *context), void *context, struct error *error)
{
	struct world *world = calloc(1, sizeof(*world));

	if (!world) {
		error_no_memory(error);
		return NULL;
	}

	if (options_read(&world->options, error) ||
	    !(world->cameras = cameras_load(world->options.config, error))) {
		free(world);
		return NULL;
	}

	pthread_mutex_init(&world->lock, NULL);
	world->replugged = replugged;
	world->context = context;
	world->paused = world->options.paused;
	for (int i = 0; i < world->cameras->count; i++) {
		world->stations[i].world = world;
		world->stations[i].camera = &world->cameras->list[i];
	}

	world_set_scene(world, world->options.scene ? world->options.scene : "default");
	scene_first_faults(world->options.scene, arm_first_fault, world);
	return world;
}

static void remove_change(struct world *world, int index)
{
	struct world_change *change = &world->changes[index];

	free(change->subject);
	free(change->text);
	memmove(change, change + 1, (--world->change_count - index) * sizeof(*change));
}

void world_destroy(struct world *world)
{
	if (!world)
		return;

	while (world->change_count)
		remove_change(world, 0);
	pthread_mutex_destroy(&world->lock);
	free(world->cameras);
	free(world);
}

struct station *world_find(struct world *world, const char *id, struct error *error)
{
	const char *ids[MAX_CAMERAS + 1] = { NULL };
	char hint[512];

	for (int i = 0; i < world->cameras->count; i++) {
		ids[i] = world->cameras->list[i].id;
		if (!strcmp(ids[i], id))
			return &world->stations[i];
	}

	error_set(error, -ENODEV, "there is no '%s'; %s", id,
		  text_hint(hint, sizeof(hint), id, ids));
	return NULL;
}

void world_set_scene(struct world *world, const char *name)
{
	pthread_mutex_lock(&world->lock);
	snprintf(world->scene, sizeof(world->scene), "%s", name);
	world->scene_serial = ++world->serial;
	while (world->change_count)
		remove_change(world, world->change_count - 1);
	pthread_mutex_unlock(&world->lock);
}

int world_change_scene(struct world *world, const char *subject, const char *text)
{
	struct world_change change = { 0, strdup(subject), strdup(text) };
	bool kept = change.subject && change.text;

	pthread_mutex_lock(&world->lock);
	for (int i = 0; kept && i < world->change_count; i++) {
		if (!strcmp(world->changes[i].subject, subject))
			remove_change(world, i);
	}

	kept = kept && world->change_count < WORLD_MAX_CHANGES;
	if (kept) {
		change.serial = ++world->serial;
		world->changes[world->change_count++] = change;
	}
	pthread_mutex_unlock(&world->lock);

	if (kept)
		return 0;

	free(change.subject);
	free(change.text);
	return -ENOMEM;
}

void world_inject(struct world *world, const struct fault *fault)
{
	for (int i = 0; i < world->cameras->count; i++) {
		if (fault_is_for(fault, world->cameras->list[i].id))
			station_inject(&world->stations[i], fault, false);
	}
}

void world_pause(struct world *world, bool paused)
{
	pthread_mutex_lock(&world->lock);
	world->paused = paused;
	for (int i = 0; i < world->cameras->count; i++) {
		world->stations[i].steps = 0;
		if (world->stations[i].queue)
			request_queue_wake(world->stations[i].queue);
	}
	pthread_mutex_unlock(&world->lock);
}

int64_t world_next_replug_ns(struct world *world)
{
	int64_t now_ns = clock_now_ns(), next_ns = CLOCK_NEVER;

	pthread_mutex_lock(&world->lock);
	for (int i = 0; i < world->cameras->count; i++) {
		if (world->stations[i].unplugged_until_ns > now_ns)
			next_ns = MIN(next_ns, world->stations[i].unplugged_until_ns);
	}
	pthread_mutex_unlock(&world->lock);

	return next_ns;
}
