/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* One camera's dealings with the world. All are safe on any thread. */
#pragma once

#include "scheduler/world/world.h"

/* Names one spell of being plugged in, counting from 1. 0 while the camera is unplugged. */
unsigned int station_presence(struct station *station);

/*
 * False if the camera is busy: another has one of its sensors, or too many are acquired.
 * A claim ends with its spell of presence, and one for a spell that is over does nothing.
 */
bool station_claim(struct station *station, unsigned int presence);
void station_unclaim(struct station *station, unsigned int presence);

void station_set_torch(struct station *station, bool on);

/* `scripted` is for a fault of the timeline. */
void station_inject(struct station *station, const struct fault *fault, bool scripted);

/* If a fault of configure, allocation or start is armed, use it up once and return its error. */
int station_trip(struct station *station, enum fault_kind kind, struct error *error);

/* The bytes that a fault adds to each row. */
int station_stride_padding(struct station *station);

/*
 * Let a streaming camera have more frames while the clock is paused. False
 * if it is not streaming.
 */
bool station_step(struct station *station, int64_t frames);

/* Has it frames of a step still to make? */
bool station_stepping(struct station *station);

/* The rest is for the camera's stream. `queue` is woken whenever the stream should look again. */
void station_begin_stream(struct station *station, struct request_queue *queue);
void station_end_stream(struct station *station);

/* How the world stands for one frame. */
struct conditions {
	/* Each is striking if its count is not 0. */
	struct armed_fault faults[FAULT_KINDS];
	double torch_cd;
	uint64_t serial;
};

/* False while the clock is paused and no step is left, or the camera is unplugged. */
bool station_begin_frame(struct station *station, struct conditions *conditions);
void station_end_frame(struct station *station, const struct frame *frame,
		       const struct scene_truth *truth);

/* Does the stall that struck this frame go on? With `end`, it is over. */
bool station_stalled(struct station *station, bool end);
