/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* An application's requests, and the queues that carry them between its thread and the camera's. */
#pragma once

#include <pthread.h>
#include <stdbool.h>

#include "scheduler/buffers.h"
#include "scheduler/control-value.h"
#include "scheduler/topology.h"

enum request_status {
	REQUEST_CANCELLED,
	REQUEST_COMPLETE,
	/* The frame was taken, but the buffers do not hold it. */
	REQUEST_FAILED,
};

struct request {
	/* From the caller: one buffer for each stream of the topology. */
	struct buffer buffers[MAX_STREAMS];
	int64_t number;

	/* The result. The timestamp is the vsync at which the frame's readout began. */
	enum request_status status;
	uint32_t sequence;
	int64_t timestamp_ns;
	struct control_values metadata;

	/* The scheduler's own. */
	struct simcam_controls controls;
	int64_t queued_ns;
	struct request *next;
};

/* Requests finish in order, so one list holds both the finished and the waiting ones. */
struct request_queue {
	pthread_mutex_t lock;
	pthread_cond_t changed;
	struct request *first;
	struct request *first_waiting;
	struct request *last;
	uint64_t arrivals;
	bool closed;
};

void request_queue_init(struct request_queue *queue);
void request_queue_destroy(struct request_queue *queue);

void request_queue_push(struct request_queue *queue, struct request *request);

/* The waiting request after `request`, or the first if that is NULL. NULL if there is none. */
struct request *request_queue_peek(struct request_queue *queue, const struct request *request);

/* Move the first waiting request to the finished ones. */
void request_queue_finish(struct request_queue *queue, enum request_status status);

/* Remove the first finished request, or return NULL. */
struct request *request_queue_take(struct request_queue *queue);

/*
 * Wait until `deadline_ns`. With `arrivals`, return early if requests have come
 * since it was last set here. Returns false, at once, while the queue is closed.
 */
bool request_queue_wait(struct request_queue *queue, int64_t deadline_ns, uint64_t *arrivals);
void request_queue_close(struct request_queue *queue, bool closed);
