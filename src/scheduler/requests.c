/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "scheduler/requests.h"

#include <strings.h>

#include "scheduler/clock.h"

struct delivery frame_delivery(const struct frame *frame, bool failed)
{
	return (struct delivery){ failed || frame->damage.error,
				  (uint32_t)frame->sensor.sequence + frame->damage.sequence_shift,
				  frame->epoch_ns + frame->sensor.readout_ns };
}

void request_queue_init(struct request_queue *queue, void (*notify)(void *context), void *context)
{
	*queue = (struct request_queue){ .notify = notify, .context = context };
	pthread_mutex_init(&queue->lock, NULL);
	clock_condition_init(&queue->changed);
}

void request_queue_destroy(struct request_queue *queue)
{
	pthread_cond_destroy(&queue->changed);
	pthread_mutex_destroy(&queue->lock);
}

void request_queue_push(struct request_queue *queue, struct request *request)
{
	request->next = NULL;
	request->unfilled = request->streams;
	request->queued_ns = clock_now_ns();

	pthread_mutex_lock(&queue->lock);
	*(queue->first ? &queue->last->next : &queue->first) = request;
	queue->last = request;
	if (!queue->first_waiting)
		queue->first_waiting = request;
	queue->arrivals++;
	pthread_cond_signal(&queue->changed);
	pthread_mutex_unlock(&queue->lock);
}

void request_queue_wake(struct request_queue *queue)
{
	pthread_mutex_lock(&queue->lock);
	queue->arrivals++;
	pthread_cond_signal(&queue->changed);
	pthread_mutex_unlock(&queue->lock);
}

struct request *request_queue_peek(struct request_queue *queue, const struct request *request)
{
	pthread_mutex_lock(&queue->lock);
	struct request *next = request ? request->next : queue->first_waiting;
	pthread_mutex_unlock(&queue->lock);

	return next;
}

void request_queue_await_next(struct request_queue *queue, const struct request *request,
			      int64_t deadline_ns)
{
	pthread_mutex_lock(&queue->lock);
	while (!queue->closed && !request->next && clock_now_ns() < deadline_ns)
		clock_wait(&queue->changed, &queue->lock, deadline_ns);
	pthread_mutex_unlock(&queue->lock);
}

void request_queue_advance(struct request_queue *queue)
{
	pthread_mutex_lock(&queue->lock);
	queue->first_waiting = queue->first_waiting->next;
	pthread_mutex_unlock(&queue->lock);
}

void request_queue_deliver(struct request_queue *queue, struct request *request, stream_set streams,
			   struct delivery delivery)
{
	pthread_mutex_lock(&queue->lock);
	for (int i = 0; i < MAX_STREAMS; i++) {
		if (streams >> i & 1)
			request->deliveries[i] = delivery;
	}
	request->unfilled &= ~streams;
	request->ready |= streams;
	pthread_mutex_unlock(&queue->lock);

	queue->notify(queue->context);
}

void request_queue_cancel(struct request_queue *queue)
{
	pthread_mutex_lock(&queue->lock);
	for (struct request *request = queue->first; request; request = request->next) {
		request->cancelled |= request->unfilled != 0;
		request->unfilled = 0;
	}
	queue->first_waiting = NULL;
	pthread_mutex_unlock(&queue->lock);
}

struct request *request_queue_take(struct request_queue *queue, int *stream)
{
	pthread_mutex_lock(&queue->lock);
	struct request *request = queue->first;

	if (request && !request->unfilled && !request->ready) {
		queue->first = request->next;
		*stream = -1;
	} else {
		while (request && !request->ready)
			request = request->next;
		if (request) {
			*stream = ffs((int)request->ready) - 1;
			request->ready &= request->ready - 1;
		}
	}
	pthread_mutex_unlock(&queue->lock);

	return request;
}

bool request_queue_wait(struct request_queue *queue, int64_t deadline_ns, uint64_t *arrivals)
{
	pthread_mutex_lock(&queue->lock);
	while (!queue->closed && clock_now_ns() < deadline_ns &&
	       (!arrivals || *arrivals == queue->arrivals))
		clock_wait(&queue->changed, &queue->lock, deadline_ns);

	bool open = !queue->closed;

	if (arrivals)
		*arrivals = queue->arrivals;
	pthread_mutex_unlock(&queue->lock);

	return open;
}

void request_queue_close(struct request_queue *queue, bool closed)
{
	pthread_mutex_lock(&queue->lock);
	queue->closed = closed;
	pthread_cond_signal(&queue->changed);
	pthread_mutex_unlock(&queue->lock);
}
