/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The camera's own thread: it follows the clock, and gives each frame to a request or to none. */
#pragma once

#include "scheduler/nodes.h"
#include "scheduler/planner.h"
#include "scheduler/requests.h"
#include "scheduler/trace.h"

struct stream_loop {
	/* Set by the caller before the thread starts. */
	enum clock_kind clock;
	struct simcam_sensor_info sensor;
	struct planner planner;
	struct nodes *nodes;
	const struct scene *scene;
	struct trace *trace;
	struct request_queue *queue;
	log_sink *log;
	/* Called when a request has finished. */
	void (*notify)(void *context);
	void *context;
	/* The controls of dummy frames: those given at the start, then the last request's. */
	struct simcam_controls idle_controls;
	/* The earliest that the stream can begin. The loop sets it to when it does. */
	int64_t epoch_ns;

	/* The frame in hand. The caller sets its parameters for the first one. */
	struct frame frame;
	uint64_t arrivals;
	bool failing;
};

/* A thread's function. Runs until the queue is closed. */
void *stream_loop_run(void *loop);
