/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * What a process's cameras share, and what live control changes: the scene, the torches, the
 * faults, and who may have frames.
 *
 * Everything here is safe on any thread. The lock is only ever held for a few copies, so no
 * one who changes the world can delay a frame.
 */
#pragma once

#include <pthread.h>

#include "scene/scene.h"
#include "scheduler/cameras.h"
#include "scheduler/frame.h"
#include "scheduler/options.h"

struct request_queue;
struct world;

/* A fault that is waiting to strike, or striking. Its count is 0 if there is none. */
struct armed_fault {
	int count;
	int amount;
	/* It came from the timeline, and so ends with the stream. */
	bool scripted;
	/* Of a stall: it is the one being sat out, and not another that has taken its place. */
	bool begun;
};

/* One camera's place in the world. Only the first two members may be read without the lock. */
struct station {
	struct world *world;
	const struct camera_description *camera;

	bool claimed;
	bool torch;
	struct armed_fault faults[FAULT_KINDS];

	/* How often it has been unplugged, and until when. */
	unsigned int unpluggings;
	int64_t unplugged_until_ns;

	/* Not NULL while streaming. */
	struct request_queue *queue;
	unsigned int unpluggings_at_start;
	/* While the clock is paused: frames that may begin, and that have yet to end. */
	int64_t steps;
	bool in_frame;
	/* The last frame of this stream, if its sequence is not negative. */
	struct frame frame;
	struct scene_truth truth;
};

/* A change to one value of the scene. */
struct world_change {
	uint64_t serial;
	/* What it changes, and the text of a mapping for scene_change(). */
	char *subject;
	char *text;
};

#define WORLD_MAX_CHANGES 512

struct world {
	/* These never change. */
	struct options options;
	struct cameras *cameras;
	/* Called when a camera is unplugged or plugged in. */
	void (*replugged)(void *context);
	void *context;

	pthread_mutex_t lock;
	struct station stations[MAX_CAMERAS];
	bool paused;
	/* Serials come from one count. The changes are those since the scene's, oldest first. */
	uint64_t serial;
	uint64_t scene_serial;
	char scene[PATH_MAX];
	struct world_change changes[WORLD_MAX_CHANGES];
	int change_count;
};

/* Read the options and the cameras. NULL with `error` set on failure. */
struct world *world_create(void (*replugged)(void *context), void *context, struct error *error);
void world_destroy(struct world *world);

/* NULL, with `error` set, for an id that no camera has. */
struct station *world_find(struct world *world, const char *id, struct error *error);

/* Show another scene, as it is in its file. */
void world_set_scene(struct world *world, const char *name);

/* Record a change that the scene is known to accept. It replaces any to the same subject. */
int world_change_scene(struct world *world, const char *subject, const char *text);

/* Inject a fault, into every camera unless it names one. */
void world_inject(struct world *world, const struct fault *fault);

/* Hold or release the virtual clock. Either drops the steps not yet taken. */
void world_pause(struct world *world, bool paused);

/* When the next unplugged camera comes back by itself, or CLOCK_NEVER. */
int64_t world_next_replug_ns(struct world *world);
