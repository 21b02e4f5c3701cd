/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * What P1 and the sensor measure on each frame.
 *
 * Levels are linear, after black level and lens shading and before any white
 * balance or digital gain; 1 is the sensor's white level. A monochrome sensor
 * gives the same value for all three colours.
 *
 * Zones divide the mode's window evenly, in the orientation of the pixel array:
 * flips do not move them.
 */
#pragma once

#include <stdint.h>

#define SIMCAM_ZONES_X 32
#define SIMCAM_ZONES_Y 24
#define SIMCAM_HISTOGRAM_BINS 256
#define SIMCAM_ROW_BANDS 128
#define SIMCAM_PHASE_ZONES_X 16
#define SIMCAM_PHASE_ZONES_Y 12

/* A sample is one 2x2 cell of the mosaic. P1 may measure a regular subset of the cells. */
struct simcam_zone {
	/* Red, green (the mean of the two) and blue, summed over the unclipped samples. */
	float sum[3];
	uint32_t unclipped;
	/* Samples in which any pixel is within 2 % of the white level, after shading. */
	uint32_t clipped;
	/*
	 * Focus measures: the mean of (g[i] - g[i + d])^2 over the zone, along rows
	 * and columns alike, where g is a sample's green. d is 1 sample for
	 * `focus_fine` and 4 for `focus_coarse`. Noise of variance v on each pixel
	 * adds v to both.
	 */
	float focus_fine;
	float focus_coarse;
};

/* From the sensor's phase-detection pixels. */
struct simcam_phase {
	/*
	 * The shift between the left and right pupil images, in pixels of the array.
	 * It is proportional to the defocus, and positive when the subject is nearer
	 * than the plane of focus.
	 */
	float shift;
	/* The inverse of the expected error of `shift`. 0 where there is no detail. */
	float confidence;
};

struct simcam_statistics {
	struct simcam_zone zones[SIMCAM_ZONES_Y][SIMCAM_ZONES_X];
	/* Samples by the level of their green, in even steps from 0 to 1. */
	uint32_t histogram[SIMCAM_HISTOGRAM_BINS];
	/* The mean green of even bands of rows, in the order that they were read. */
	float row_bands[SIMCAM_ROW_BANDS];
	/* All 0 for a sensor without phase detection. */
	struct simcam_phase phase[SIMCAM_PHASE_ZONES_Y][SIMCAM_PHASE_ZONES_X];
};
