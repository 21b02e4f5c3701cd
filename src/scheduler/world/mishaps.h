/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What the faults that are striking do to a frame. */
#pragma once

#include "scheduler/world/station.h"

/* What they remember within a stream. It starts zeroed. */
struct mishaps {
	/* Of the last frames, newest first. */
	struct exposure {
		int64_t time_ns;
		double gain;
	} history[FAULT_MAX_DELAY + 1];
	bool lens_stuck;
	double stuck_dioptres;
	uint32_t sequence_shift;
};

/* Set the frame's `damage`, and change its lens, its torch and its place in time. */
void mishaps_strike(struct mishaps *mishaps, const struct conditions *conditions, uint64_t seed,
		    struct frame *frame);

/* The frame as its pixels get it, which under wrong delays is not what the driver believes. */
struct sensor_frame mishaps_exposure(const struct frame *frame);

/* Spoil the rows that the frame's damage calls for. */
void mishaps_corrupt(const struct frame *frame, const struct raw_frame *raw);
