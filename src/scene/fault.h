/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Things that go wrong, as a timeline or a live command names them. docs/faults.rst has each. */
#pragma once

#include "base/conf.h"
#include "base/text.h"

#define FAULT_ENDLESS (-1)
#define FAULT_MAX_DELAY 4

enum fault_kind {
	/* These last for a number of frames. */
	FAULT_DROP,
	FAULT_ERROR,
	FAULT_CORRUPT,
	FAULT_LATE,
	FAULT_JITTER,
	FAULT_STALL,
	FAULT_WRAP,
	FAULT_STUCK_LENS,
	FAULT_SENSOR_DELAY,
	/* These meet a camera that is not streaming: a number of times, or until cleared. */
	FAULT_CONFIGURE,
	FAULT_ALLOCATE,
	FAULT_START,
	FAULT_STRIDE,
	FAULT_LIMIT,
	/* These happen at once. */
	FAULT_UNPLUG,
	FAULT_REPLUG,
	FAULT_CLEAR,
	FAULT_KINDS,
};

struct fault {
	enum fault_kind kind;
	/* The id of the camera that it strikes, or empty for any. */
	char camera[128];
	/* Frames or times, or FAULT_ENDLESS. */
	int count;
	/*
	 * Rows, milliseconds, frames, bytes or cameras, by kind.
	 * FAULT_ENDLESS for no time limit.
	 */
	int amount;
	/* In a timeline. */
	double at_s;
};

const char *fault_name(enum fault_kind kind);

static inline bool fault_strikes_frames(enum fault_kind kind)
{
	return kind < FAULT_CONFIGURE;
}

/* Such a fault of a timeline must be armed before any camera is opened. */
static inline bool fault_precedes_stream(const struct fault *fault)
{
	return fault->at_s == 0 && fault->kind >= FAULT_CONFIGURE && fault->kind <= FAULT_LIMIT;
}

static inline bool fault_is_for(const struct fault *fault, const char *camera_id)
{
	return !fault->camera[0] || text_same_name(fault->camera, camera_id);
}

/* Read the `fault` key of a mapping, which must have one, and the keys that go with it. */
void fault_read(struct conf *map, struct fault *fault);
