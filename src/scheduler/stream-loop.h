/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The camera's own thread: it follows the clock, and gives each frame to a request or to none. */
#pragma once

#include "scheduler/pictures.h"
#include "scheduler/pipeline.h"
#include "scheduler/world/mishaps.h"
#include "scheduler/world/outlook.h"

struct stream_loop {
	/* Set by the caller before the thread starts; the rest starts zeroed. */
	enum clock_kind clock;
	struct pipeline pipeline;
	struct pictures pictures;
	struct station *station;
	struct outlook *outlook;
	struct request_queue *queue;
	log_sink *log;
	/* The controls of dummy frames: those given at the start, then the last request's. */
	struct simcam_controls idle_controls;
	/* The earliest that the stream can begin. The loop sets it to when it does. */
	int64_t epoch_ns;

	uint64_t arrivals;
	int64_t grace_ns;
	bool failing;
	struct mishaps mishaps;
	/* In the sensor's time. */
	int64_t stalled_until_ns;
};

static inline struct frame *in_hand(struct stream_loop *loop)
{
	return pipeline_frame(&loop->pipeline);
}

static inline struct planner *planner_of(struct stream_loop *loop)
{
	return pipeline_planner(&loop->pipeline);
}

/* A thread's function. Runs until the queue is closed. */
void *stream_loop_run(void *loop);
