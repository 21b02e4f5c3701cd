/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The light meter: the exposure that a frame should have had. */
#pragma once

#include "algorithm.h"
#include "zones.h"

/* Keep a quantile of the zones on one side of `level`, at a cost of at most `max_ev`. */
struct meter_bound {
	double quantile;
	double level;
	double max_ev;
};

struct meter_tuning {
	double target;
	/* For zones_weigh(), by metering mode. */
	double spread[SIMCAM_AE_METERING_MATRIX + 1];
	struct meter_bound normal;
	struct meter_bound highlight;
	struct meter_bound shadows;
};

struct meter {
	/* Each zone's level per second of exposure, and whether it was measured or inferred. */
	float brightness[ZONE_COUNT];
	bool measured[ZONE_COUNT];
	/* The exposure that last gave a wholly white frame, and how many have in a row. */
	double blind_exposure_s;
	int blind_steps;
};

struct meter_reading {
	/* Time times all gains that brings the scene to the target. */
	double exposure_s;
	/* Beyond this sensor exposure so much would clip that the meter would go blind. */
	double limit_s;
	/* The level of the highlights at `exposure_s`. If they clipped, it is at least that. */
	double highlights;
	bool highlights_clipped;
};

void meter_read_tuning(struct meter_tuning *tuning, struct conf *node);

/* Needs the frame's white balance. Where the frame is too bright to tell, it errs long. */
struct meter_reading meter_measure(struct meter *meter, const struct meter_tuning *tuning,
				   const struct simcam_sensor_info *sensor,
				   const struct frame *frame);

/* The least of the white-balance gains: the level at which grey clips. */
static inline double clipping_level(const struct simcam_p2_params *p2)
{
	return clamp(fminf(p2->gains[0], p2->gains[2]), 0.125, 1);
}
