/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* All that is known about one frame of the sensor, gathered as it passes the stages. */
#pragma once

#include <simcam/ipa.h>

#include "sensor/chip.h"

/* Sensor settings from the IPA, and the controls that they were planned for. */
struct plan {
	/* Counts plans. Frames that share settings share this number. */
	uint32_t number;
	struct simcam_controls controls;
	struct simcam_settings settings;
};

/* What injected faults do to a frame. Zeroed, nothing. */
struct damage {
	/* For its random numbers. */
	uint64_t key;
	bool error;
	int corrupt_rows;
	int64_t late_ns;
	/* Added to the sequence number that the application sees. */
	uint32_t sequence_shift;
	/* If not 0, what the pixels get in place of the settings. */
	int64_t exposure_ns;
	double gain;
};

struct frame {
	struct sensor_frame sensor;
	struct damage damage;
	struct plan plan;
	/* The start of the stream on the monotonic clock, from which the sensor's times count. */
	int64_t epoch_ns;
	/* The start of the first row's exposure on the wall clock. */
	int64_t wall_ns;
	/* That clock is the host's, and so is told in the host's time zone. */
	bool local_time;
	/* The request's number, or -1 for a dummy frame. */
	int64_t request;
	struct simcam_controls controls;
	struct simcam_parameters parameters;
	struct simcam_results results;
	/* An enum simcam_hdr_mode: how other frames are merged into this one. */
	int32_t merged;
	/* How long the host took. */
	struct {
		int64_t sensor_ns;
		int64_t p1_ns;
		int64_t ipa_ns;
		int64_t p2_ns;
	} spent;
};

/* The settings that the frame really had. */
static inline struct simcam_settings frame_settings(const struct frame *frame)
{
	return (struct simcam_settings){
		sensor_exposure_ns(&frame->sensor),
		sensor_duration_ns(&frame->sensor),
		(float)frame->sensor.gain,
		(float)frame->sensor.lens.drive_dioptres,
		1,
	};
}
