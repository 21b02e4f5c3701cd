/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Reading a trace into memory. docs/trace.rst says what each value means. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#include "base/error.h"
#include "base/log.h"

#define TRACED_STATE_SIZE 16

/* Named as the keys of a "frame" record are. What a record lacks is NaN, or an empty string. */
struct traced_frame {
	/* Never NaN. */
	double frame;
	/* NaN for a dummy frame. */
	double request;
	double settings;
	struct {
		double vsync;
		double exposure_start;
		double readout_start;
		double readout_end;
	} events_ns;
	struct {
		double sensor;
		double p1;
		double ipa;
		double p2;
	} host_ns;
	struct {
		double exposure_us;
		double frame_us;
		double analogue_gain;
		double digital_gain;
		double lens_dioptres;
		double colour_gains[2];
		double colour_matrix[9];
	} applied;
	struct {
		char state[TRACED_STATE_SIZE];
		double lux;
		double flicker_period_us;
	} ae;
	struct {
		char state[TRACED_STATE_SIZE];
		double temperature_k;
	} awb;
	struct {
		char state[TRACED_STATE_SIZE];
		double figure;
	} af;
	struct {
		double lux;
		double temperature_k;
		double flicker_hz;
		double white[3];
		double subject_dioptres;
		double focus_dioptres;
	} truth;
};

/* A "start" record, and that camera's frames until its next, in the order of the file. */
struct traced_stream {
	/* Never NULL. They are the user's words, and may hold any bytes. */
	char *camera;
	char *scene;
	char *clock;
	uint64_t seed;
	double size[2];
	double binning;
	double row_ns;

	struct traced_frame *frames;
	size_t frame_count;
};

struct traced_run {
	/* In the order that they started. A stream may have no frames. */
	struct traced_stream *streams;
	size_t stream_count;
};

/*
 * Read a whole trace, from a file or a pipe. Unknown records and keys are ignored.
 * A last line that was cut short is left out, with a warning to `log`. A trace with
 * no stream is an error. On failure `run` is left zeroed.
 */
int trace_read(const char *path, struct traced_run *run, log_sink *log, struct error *error);

/* Also accepts a zeroed or freed run. */
void traced_run_free(struct traced_run *run);
