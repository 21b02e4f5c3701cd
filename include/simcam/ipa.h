/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The contract between the pipeline and an IPA.
 *
 * The calls are in simcam.mojom; the structures that they exchange through
 * shared buffers are here. For each frame the pipeline calls:
 *
 * plan      `delay_frames` ahead of the frame, for the sensor and lens settings.
 *           It may be called again for the same frame when the controls change,
 *           and not at all for frames that a slow host loses.
 * process   once P1 has measured the frame. The P2 parameters apply to that same
 *           frame, the P1 parameters to the next one.
 */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include <simcam/controls.h>
#include <simcam/geometry.h>
#include <simcam/parameters.h>
#include <simcam/statistics.h>

/* Raised whenever a structure in include/simcam/ changes its layout. */
#define SIMCAM_IPA_VERSION 1

/* What a driver knows of its sensor, in the configured mode. */
struct simcam_sensor_info {
	struct simcam_size array;
	/* The part of the array that is read, and the frame that it gives. */
	struct simcam_rect window;
	struct simcam_size size;
	/* Array pixels per frame pixel, along each axis. */
	int32_t binning;
	bool monochrome;
	/* The frame is quad Bayer, and is remosaiced. */
	bool quad;
	bool phase_detection;
	/* In codes. */
	int32_t black_level;
	int32_t white_level;

	int64_t row_ns;
	int64_t min_exposure_ns;
	int64_t max_exposure_ns;
	/* Exposures are rounded to a multiple of this. */
	int64_t exposure_step_ns;
	/* A frame lasts at least this much longer than its exposure. */
	int64_t exposure_margin_ns;
	int64_t min_frame_ns;
	int64_t max_frame_ns;
	float min_gain;
	float max_gain;

	/* The lens's travel. Both ends are the same for fixed focus. */
	float min_dioptres;
	float max_dioptres;

	/* Settings planned after the statistics of frame n reach frame n + delay_frames. */
	int32_t delay_frames;
};

/* The sensor and lens settings of one frame. */
struct simcam_settings {
	int64_t exposure_ns;
	int64_t frame_ns;
	float analogue_gain;
	float lens_dioptres;
	/* The gain that the IPA means to add in P2. The pipeline only hands it back. */
	float digital_gain;
};

/* One frame, as it was really captured. */
struct simcam_frame_info {
	/* Counts every frame of the sensor, from 0 at each start. Gaps are lost frames. */
	uint32_t sequence;
	/* When the first row's exposure began, counted from the start of the stream. */
	int64_t exposure_start_ns;
	/* What `plan` asked for, and what came of it after rounding, limits and lens travel. */
	struct simcam_settings planned;
	struct simcam_settings actual;
};

/* The shared buffer that the pipeline writes and the IPA reads. */
struct simcam_ipa_input {
	struct simcam_sensor_info sensor;    /* for configure */
	struct simcam_controls controls;     /* for plan and process */
	struct simcam_frame_info frame;	     /* for process */
	struct simcam_statistics statistics; /* for process */
};

/* The shared buffer that the IPA writes and the pipeline reads. */
struct simcam_ipa_output {
	struct simcam_settings settings;     /* from plan */
	struct simcam_parameters parameters; /* from process; P1's first come from configure */
	struct simcam_results results;	     /* from process */
};
