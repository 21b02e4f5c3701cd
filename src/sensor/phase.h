/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Phase-detection pixels.
 *
 * Each zone reports the true shift between the two pupil images, weighted by the
 * detail along its rows, plus the noise that shot noise leaves on such a
 * measurement. A zone with little detail, little light or clipped pixels is
 * noisy, and its confidence says so.
 */
#pragma once

#include <simcam/statistics.h>

#include "sensor/optics.h"
#include "sensor/pixel.h"

struct phase_job {
	const struct sensor_description *description;
	const struct sensor_readout *readout;
	const struct sensor_frame *frame;
	const struct optics *optics;
	uint64_t key;
	struct simcam_phase (*zones)[SIMCAM_PHASE_ZONES_X];
};

/* A pool job: measures one row of zones, of the frame that the optics are prepared for. */
void phase_measure_row(void *job, int zone_y, int thread);
