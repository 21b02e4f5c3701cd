/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "scheduler/requests.h"

#include "scheduler/clock.h"

void request_queue_init(struct request_queue *queue)
{
	*queue = (struct request_queue){ 0 };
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

struct request *request_queue_peek(struct request_queue *queue, const struct request *request)
{
	pthread_mutex_lock(&queue->lock);
	struct request *next = request ? request->next : queue->first_waiting;
	pthread_mutex_unlock(&queue->lock);

	return next;
}

void request_queue_finish(struct request_queue *queue, enum request_status status)
{
	pthread_mutex_lock(&queue->lock);
	queue->first_waiting->status = status;
	queue->first_waiting = queue->first_waiting->next;
	pthread_mutex_unlock(&queue->lock);
}

struct request *request_queue_take(struct request_queue *queue)
{
	pthread_mutex_lock(&queue->lock);
	struct request *request = queue->first != queue->first_waiting ? queue->first : NULL;

	if (request)
		queue->first = request->next;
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
