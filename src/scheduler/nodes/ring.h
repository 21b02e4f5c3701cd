/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The raw frames of the recent past, with their settings.
 *
 * The camera's thread fills the slots. One that is held for a picture keeps its frame
 * until it is released, on any thread. Memory is bounded, and so the holds are.
 */
#pragma once

#include "base/raw.h"
#include "scheduler/frame.h"

#define RING_MAX_SLOTS 12

struct slot {
	struct frame frame;
	struct raw_frame raw;
	/* Of a dual camera's monochrome sensor. */
	struct frame mono_frame;
	struct raw_frame mono_raw;
	int holds;
};

struct ring;

/* `mono` may be NULL. Returns NULL when out of memory. */
struct ring *ring_create(const struct raw_format *format, const struct raw_format *mono,
			 bool keeps_past);
void ring_destroy(struct ring *ring);

/* Forget every frame and hold. */
void ring_clear(struct ring *ring);

/* The slot for a new frame. Its sequence is -1 until the caller sets it. NULL without memory. */
struct slot *ring_next(struct ring *ring);

/* The last frame whose readout began by this time of the stream, or NULL. */
struct slot *ring_find(struct ring *ring, int64_t time_ns);

/* How many more holds can be had without waiting. */
int ring_room(struct ring *ring);

/* Waits for room. */
void ring_hold(struct ring *ring, struct slot *slot);
void ring_release(struct ring *ring, struct slot *slot);
