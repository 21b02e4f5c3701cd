/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* One frame's way through the sensor, P1 and the IPA, for each of a camera's sensors. */
#pragma once

#include "scheduler/nodes/stream.h"
#include "scheduler/planner.h"
#include "scheduler/trace.h"

struct channel {
	struct planner planner;
	/* The frame in hand. The caller sets its parameters for the first one. */
	struct frame frame;
	/* The last before the flash or a test pattern, for the frames after those to go on from. */
	struct frame usual;
};

struct pipeline {
	/* Set by the caller; the rest starts zeroed. */
	struct channel channels[MAX_SENSORS];
	int channel_count;
	struct ring *ring;
	struct stream_node *node;

	/* What the IPA last processed. */
	struct {
		bool any;
		int64_t batch;
		uint32_t plan;
		uint32_t revision;
	} processed;
};

/* The first sensor's. */
static inline struct frame *pipeline_frame(struct pipeline *pipeline)
{
	return &pipeline->channels[0].frame;
}

static inline struct planner *pipeline_planner(struct pipeline *pipeline)
{
	return &pipeline->channels[0].planner;
}

/* Latch the next frame. */
void pipeline_vsync(struct pipeline *pipeline);

/*
 * Expose and measure the frame in hand, under `controls`, and let the IPA process it. `streams`
 * are those that the stream node will make of it. Returns its slot, or NULL with `error` set.
 */
struct slot *pipeline_run(struct pipeline *pipeline, const struct simcam_controls *controls,
			  stream_set streams, struct error *error);

/* Plan a coming frame, unless it belongs to a batch that has its plan. */
void pipeline_plan(struct pipeline *pipeline, int64_t sequence,
		   const struct simcam_controls *controls);
