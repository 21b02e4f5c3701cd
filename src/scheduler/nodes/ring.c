/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "scheduler/nodes/ring.h"

#include <errno.h>
#include <pthread.h>

#include "base/util.h"

#define MEMORY_BUDGET (256 << 20)
#define MIN_SLOTS 3
#define PAST_FRAMES 3

struct ring {
	struct slot slots[RING_MAX_SLOTS];
	/* Slots with memory, the most that may have it, and how many past frames to keep. */
	int count;
	int capacity;
	int depth;
	int holds;
	pthread_mutex_t lock;
	pthread_cond_t released;
};

static int add_slot(struct ring *ring, const struct raw_format *format,
		    const struct raw_format *mono)
{
	struct slot *slot = &ring->slots[ring->count];

	if (raw_frame_alloc(&slot->raw, format) ||
	    (mono && raw_frame_alloc(&slot->mono_raw, mono))) {
		raw_frame_free(&slot->raw);
		return -ENOMEM;
	}

	slot->frame.sensor.sequence = -1;
	ring->count++;
	return 0;
}

struct ring *ring_create(const struct raw_format *format, const struct raw_format *mono,
			 bool keeps_past)
{
	int64_t slots = MEMORY_BUDGET / (2 * (int64_t)format->width * format->height);

	struct ring *ring = calloc(1, sizeof(*ring));

	if (!ring || add_slot(ring, format, mono)) {
		free(ring);
		return NULL;
	}

	ring->capacity = (int)CLAMP(slots, MIN_SLOTS, RING_MAX_SLOTS);
	ring->depth = keeps_past ? MIN(PAST_FRAMES, ring->capacity - 1) : 1;
	pthread_mutex_init(&ring->lock, NULL);
	pthread_cond_init(&ring->released, NULL);
	return ring;
}

void ring_destroy(struct ring *ring)
{
	if (!ring)
		return;

	for (int i = 0; i < ring->count; i++) {
		raw_frame_free(&ring->slots[i].raw);
		raw_frame_free(&ring->slots[i].mono_raw);
	}

	pthread_cond_destroy(&ring->released);
	pthread_mutex_destroy(&ring->lock);
	free(ring);
}

void ring_clear(struct ring *ring)
{
	ring->holds = 0;
	for (int i = 0; i < ring->count; i++) {
		ring->slots[i].holds = 0;
		ring->slots[i].frame.sensor.sequence = -1;
	}
}

static struct slot *oldest_free(struct ring *ring, int *free_count)
{
	struct slot *oldest = NULL;

	*free_count = 0;
	pthread_mutex_lock(&ring->lock);
	for (struct slot *slot = ring->slots; slot < ring->slots + ring->count; slot++) {
		if (slot->holds)
			continue;
		if (!oldest || slot->frame.sensor.sequence < oldest->frame.sensor.sequence)
			oldest = slot;
		++*free_count;
	}
	pthread_mutex_unlock(&ring->lock);

	return oldest;
}

struct slot *ring_next(struct ring *ring)
{
	const struct slot *first = ring->slots;
	int free_count;
	struct slot *slot = oldest_free(ring, &free_count);

	if (free_count < ring->depth && ring->count < ring->capacity &&
	    !add_slot(ring, &first->raw.format,
		      first->mono_raw.pixels ? &first->mono_raw.format : NULL))
		slot = &ring->slots[ring->count - 1];

	if (slot)
		slot->frame.sensor.sequence = -1;
	return slot;
}

struct slot *ring_find(struct ring *ring, int64_t time_ns)
{
	struct slot *found = NULL;

	for (struct slot *slot = ring->slots; slot < ring->slots + ring->count; slot++) {
		const struct sensor_frame *frame = &slot->frame.sensor;

		if (frame->sequence >= 0 && frame->readout_ns <= time_ns &&
		    (!found || frame->sequence > found->frame.sensor.sequence))
			found = slot;
	}

	return found;
}

/* One slot always stays free for the next frame. */
static int room(const struct ring *ring)
{
	return ring->capacity - 1 - ring->holds;
}

int ring_room(struct ring *ring)
{
	pthread_mutex_lock(&ring->lock);
	int holds = room(ring);
	pthread_mutex_unlock(&ring->lock);

	return holds;
}

void ring_hold(struct ring *ring, struct slot *slot)
{
	pthread_mutex_lock(&ring->lock);
	while (!room(ring))
		pthread_cond_wait(&ring->released, &ring->lock);
	ring->holds++;
	slot->holds++;
	pthread_mutex_unlock(&ring->lock);
}

void ring_release(struct ring *ring, struct slot *slot)
{
	pthread_mutex_lock(&ring->lock);
	ring->holds--;
	slot->holds--;
	pthread_cond_signal(&ring->released);
	pthread_mutex_unlock(&ring->lock);
}
