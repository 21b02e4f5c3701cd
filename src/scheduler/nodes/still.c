/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "scheduler/nodes/still.h"

#include <stdlib.h>
#include <sys/resource.h>

#include "base/thread.h"
#include "scheduler/controls/metadata.h"
#include "scheduler/nodes/darkroom.h"

/* The ring runs out first, unless frames are failing. */
#define MAX_SHOTS (2 * RING_MAX_SLOTS)

/* Lets the stream's threads go first when cores are short. */
#define NICENESS 5

struct still_node {
	const struct topology *topology;
	const struct options *options;
	struct ring *ring;
	struct request_queue *queue;
	log_sink *log;

	pthread_t thread;
	pthread_mutex_t lock;
	pthread_cond_t changed;
	struct still_shot shots[MAX_SHOTS];
	int first;
	int count;
	bool stopping;

	/* The thread's own. */
	struct darkroom *darkroom;
	struct frame reference;
	int status;
	struct error error;
};

const char *picture_kind_name(enum picture_kind kind)
{
	static const char *const names[] = { "single", "flash", "hdr", "night" };

	return names[kind];
}

int still_node_create(const struct topology *topology, const struct options *options,
		      struct ring *ring, struct request_queue *queue, log_sink *log,
		      struct still_node **made, struct error *error)
{
	struct plugins trial = { 0 };
	/* The thread makes its own; this finds a bad plug-in while that can still be refused. */
	int ret = topology_streams(topology, STREAM_STILL)
			  ? plugins_open(&trial, topology->camera, SIMCAM_NODE_STILL, error)
			  : 0;
	struct still_node *node = ret ? NULL : calloc(1, sizeof(*node));

	plugins_close(&trial);
	if (!node)
		return ret ? ret : error_no_memory(error);

	*node = (struct still_node){
		.topology = topology, .options = options, .ring = ring, .queue = queue, .log = log
	};
	pthread_mutex_init(&node->lock, NULL);
	pthread_cond_init(&node->changed, NULL);
	*made = node;
	return 0;
}

void still_node_destroy(struct still_node *node)
{
	if (!node)
		return;

	pthread_cond_destroy(&node->changed);
	pthread_mutex_destroy(&node->lock);
	free(node);
}

static void begin(struct still_node *node, const struct still_shot *shot)
{
	struct frame *reference = &node->reference;

	node->status = 0;
	if (!shot->slot) {
		node->status = error_set(&node->error, -EIO, "its frame was lost");
		return;
	}

	/* A frame from the past was taken before these were asked for. */
	*reference = shot->slot->frame;
	reference->controls.crop = shot->request->controls.crop;
	reference->controls.capture = shot->request->controls.capture;
	reference->merged = shot->kind == PICTURE_HDR	  ? SIMCAM_HDR_MULTI_EXPOSURE
			    : shot->kind == PICTURE_NIGHT ? SIMCAM_HDR_NIGHT
							  : SIMCAM_HDR_OFF;
	metadata_fill(&shot->request->metadata, reference, &node->topology->camera->sensor,
		      node->topology->mode);

	if (!node->darkroom)
		node->darkroom =
			darkroom_create(node->topology, node->options->threads, &node->error);
	if (!node->darkroom)
		node->status = -ENOMEM;
}

static void work_on(struct still_node *node, const struct still_shot *shot)
{
	bool wanted = request_queue_wait(node->queue, 0, NULL);

	if (wanted && shot->first)
		begin(node, shot);
	if (wanted && shot->slot && !node->status)
		node->status = darkroom_add(node->darkroom, shot, &node->reference, &node->error);
	if (shot->slot)
		ring_release(node->ring, shot->slot);
	if (!shot->last || !request_queue_wait(node->queue, 0, NULL))
		return;

	if (!node->status)
		node->status = darkroom_finish(node->darkroom, shot, &node->error);
	if (node->status)
		log_message(node->log, LOG_LEVEL_ERROR, "The picture of request %lld failed: %s",
			    (long long)shot->request->number, node->error.text);
	request_queue_deliver(node->queue, shot->request, shot->streams,
			      frame_delivery(&node->reference, node->status));
}

static bool next_shot(struct still_node *node, struct still_shot *shot)
{
	pthread_mutex_lock(&node->lock);
	while (!node->count && !node->stopping)
		pthread_cond_wait(&node->changed, &node->lock);

	bool any = node->count;

	if (any) {
		*shot = node->shots[node->first];
		node->first = (node->first + 1) % MAX_SHOTS;
		node->count--;
		pthread_cond_broadcast(&node->changed);
	}
	pthread_mutex_unlock(&node->lock);

	return any;
}

static void *run(void *data)
{
	struct still_node *node = data;
	struct still_shot shot;

	/* On Linux this concerns the one thread, and those that it starts. */
	setpriority(PRIO_PROCESS, 0, getpriority(PRIO_PROCESS, 0) + NICENESS);

	while (next_shot(node, &shot))
		work_on(node, &shot);

	darkroom_destroy(node->darkroom);
	node->darkroom = NULL;
	return NULL;
}

int still_node_start(struct still_node *node)
{
	node->stopping = false;
	return thread_start(&node->thread, "simcam-still", run, node);
}

void still_node_stop(struct still_node *node)
{
	pthread_mutex_lock(&node->lock);
	node->stopping = true;
	pthread_cond_broadcast(&node->changed);
	pthread_mutex_unlock(&node->lock);

	pthread_join(node->thread, NULL);
}

void still_node_submit(struct still_node *node, const struct still_shot *shot)
{
	pthread_mutex_lock(&node->lock);
	while (node->count == MAX_SHOTS)
		pthread_cond_wait(&node->changed, &node->lock);
	node->shots[(node->first + node->count++) % MAX_SHOTS] = *shot;
	pthread_cond_broadcast(&node->changed);
	pthread_mutex_unlock(&node->lock);
}
