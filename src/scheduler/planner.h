/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Keeps the sensor's registers ahead of its frames, and remembers which plan
 * each coming frame will have. A frame with no plan of its own keeps the last.
 */
#pragma once

#include "scheduler/frame.h"
#include "scheduler/ipa-port.h"
#include "sensor/driver.h"

#define PLANNER_SLOTS (2 * SENSOR_MAX_DELAY)

struct planner {
	struct chip *chip;
	const struct sensor_mode *mode;
	struct ipa_port *ipa;
	int ipa_timeout_ms;
	int delay_frames;
	/* Of a dual camera's monochrome sensor, whose frames this one's vsync triggers. */
	struct planner *follower;

	/* The plan of the last frame that was latched, and the newest one. */
	struct plan current;
	struct plan newest;
	int64_t newest_sequence;
	struct {
		int64_t sequence;
		struct plan plan;
	} coming[PLANNER_SLOTS];
};

/* Forget all plans. The members up to `follower` stay. */
void planner_reset(struct planner *planner);

/* Ask the IPA for the settings of a frame that is not latched yet, and write them. */
void planner_plan(struct planner *planner, int64_t sequence,
		  const struct simcam_controls *controls);

/* The controls that a frame, the last latched or a later one, is planned for. */
const struct simcam_controls *planner_controls(const struct planner *planner, int64_t sequence);

/* Start or stop the sensor, and its follower. */
void planner_stream(struct planner *planner, bool on);

/* Latch the next frame into the `sensor` and `plan` of `frame`, and of the follower's `mono`. */
void planner_vsync(struct planner *planner, struct frame *frame, struct frame *mono);
