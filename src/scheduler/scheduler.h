/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * One camera at work: configured for a topology, it turns requests into frames.
 *
 * Call from one thread at a time. Each buffer is handed over as soon as it is ready.
 * Requests finish in the order that they were queued, each exactly once.
 */
#pragma once

#include "base/log.h"
#include "scheduler/controls/table.h"
#include "scheduler/ipa-port.h"
#include "scheduler/options.h"
#include "scheduler/requests.h"
#include "scheduler/topology.h"
#include "scheduler/world/station.h"

struct scheduler;

struct scheduler_host {
	struct control_dialect dialect;
	log_sink *log;
	/* Called, on any thread, when scheduler_take() has something to return. */
	void (*notify)(void *context);
	void *context;
};

/* Cheap: nothing is loaded until scheduler_configure(). NULL when out of memory. */
struct scheduler *scheduler_create(struct station *station, const struct scheduler_host *host);
void scheduler_destroy(struct scheduler *scheduler);

/*
 * The limits and controls of the configured mode, or of the default one.
 * Sensor 1 is a dual's mono.
 */
const struct simcam_sensor_info *scheduler_sensor(const struct scheduler *scheduler, int index);
const struct control_table *scheduler_controls(const struct scheduler *scheduler);

/* Set up for a settled topology. Every control returns to its default. */
int scheduler_configure(struct scheduler *scheduler, const struct topology *topology,
			struct error *error);

/* Free all that scheduler_configure() took. */
void scheduler_release(struct scheduler *scheduler);

/* Start streaming. Each sensor's IPA must be freshly configured for scheduler_sensor(). */
int scheduler_start(struct scheduler *scheduler, struct ipa_port *const ipas[MAX_SENSORS],
		    const struct control_values *controls, struct error *error);

/* Stop, and finish every request that is left as cancelled. */
void scheduler_stop(struct scheduler *scheduler);

/* Queue a request, which stays the caller's to free. Fails if a buffer cannot hold its frame. */
int scheduler_queue(struct scheduler *scheduler, struct request *request,
		    const struct control_values *controls, struct error *error);

/* The next request with news, or NULL, as request_queue_take() describes. */
struct request *scheduler_take(struct scheduler *scheduler, int *stream);
