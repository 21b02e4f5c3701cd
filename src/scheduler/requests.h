/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* An application's requests, and the queues that carry them between its thread and the camera's. */
#pragma once

#include <pthread.h>
#include <stdbool.h>

#include "scheduler/buffers.h"
#include "scheduler/controls/value.h"
#include "scheduler/frame.h"
#include "scheduler/topology.h"

struct slot;

/* What became of one buffer. The timestamp is the vsync at which its readout began. */
struct delivery {
	/* The frame was taken, but the buffer does not hold it. */
	bool failed;
	uint32_t sequence;
	int64_t timestamp_ns;
};

struct request {
	/* From the caller: one buffer for each stream of the topology. */
	struct buffer buffers[MAX_STREAMS];
	int64_t number;

	/* The result. */
	struct delivery deliveries[MAX_STREAMS];
	bool cancelled;
	struct control_values metadata;

	/* The scheduler's own. */
	struct simcam_controls controls;
	int64_t queued_ns;
	/* The streams that have a buffer; those not yet filled; those filled and not yet taken. */
	stream_set streams;
	stream_set unfilled;
	stream_set ready;
	/* The frame from the moment of the request, if its picture is to be made from that. */
	struct slot *past;
	struct request *next;
};

struct delivery frame_delivery(const struct frame *frame, bool failed);

/* One list, in the order of arrival: the requests under way, then those that wait for a frame. */
struct request_queue {
	pthread_mutex_t lock;
	pthread_cond_t changed;
	struct request *first;
	struct request *first_waiting;
	struct request *last;
	uint64_t arrivals;
	bool closed;
	/* Called, on any thread, when request_queue_take() has something to return. */
	void (*notify)(void *context);
	void *context;
};

void request_queue_init(struct request_queue *queue, void (*notify)(void *context), void *context);
void request_queue_destroy(struct request_queue *queue);

void request_queue_push(struct request_queue *queue, struct request *request);

/* Count as an arrival, for one who waits to look about again. */
void request_queue_wake(struct request_queue *queue);

/* The waiting request after `request`, or the first if that is NULL. NULL if there is none. */
struct request *request_queue_peek(struct request_queue *queue, const struct request *request);

/* Wait until another is queued behind a waiting request, or at most until `deadline_ns`. */
void request_queue_await_next(struct request_queue *queue, const struct request *request,
			      int64_t deadline_ns);

/* The first waiting request has got its frame. */
void request_queue_advance(struct request_queue *queue);

/* Hand over some buffers of a request under way. After its last, it may be freed at any moment. */
void request_queue_deliver(struct request_queue *queue, struct request *request, stream_set streams,
			   struct delivery delivery);

/* Cancel every request that still has a buffer to fill. Nothing may be working on them. */
void request_queue_cancel(struct request_queue *queue);

/*
 * The next request with news, or NULL. `*stream` is that of a buffer that is ready, or -1
 * when the request is done with and has left the queue.
 */
struct request *request_queue_take(struct request_queue *queue, int *stream);

/*
 * Wait until `deadline_ns`. With `arrivals`, return early if requests have come
 * since it was last set here. Returns false, at once, while the queue is closed.
 */
bool request_queue_wait(struct request_queue *queue, int64_t deadline_ns, uint64_t *arrivals);
void request_queue_close(struct request_queue *queue, bool closed);
