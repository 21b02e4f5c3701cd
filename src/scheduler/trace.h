/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The JSON Lines record of a camera's frames and register writes. docs/trace.rst has the format. */
#pragma once

#include "base/log.h"
#include "scene/scene.h"
#include "scheduler/frame.h"
#include "scheduler/options.h"
#include "scheduler/topology.h"

#define TRACE_VERSION 1

struct trace {
	/* Negative while there is nothing to write to. */
	int fd;
	const struct camera_description *camera;
	log_sink *log;
};

/*
 * Append to the options' trace file, if there is one, starting with a record of
 * the stream. A file that cannot be written is reported once and given up.
 */
void trace_open(struct trace *trace, const struct topology *topology, const struct options *options,
		const char *scene, log_sink *log);
void trace_close(struct trace *trace);

void trace_frame(struct trace *trace, const struct frame *frame, const struct scene_truth *truth);

/* The frames that a request's picture is made from, the reference first. */
void trace_picture(struct trace *trace, int64_t request, const char *kind, const int64_t *frames,
		   int count);

/* A register_observer, whose context is the trace. */
void trace_register(void *trace, int64_t frame, uint32_t address, uint32_t value);
