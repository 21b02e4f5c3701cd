/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Picks the exposures of an HDR burst. */
#include "base/util.h"
#include "merge/burst.h"

/* Each frame is two stops from the last, so that they share enough to be aligned. */
#define STEP 4.0

/* Shares of the picture. Less clipping than the first is glints, which may stay white. */
#define SOME_CLIPPED 0.002
#define MUCH_CLIPPED 0.02
#define MUCH_DARK 0.25

/* A zone that is this clipped may hide any brightness. */
#define ZONE_CLIPPED 0.75

/* Levels in the developed picture: what tone mapping would lift, and what would make it. */
#define DARK_LEVEL 0.05
#define BRIGHT_LEVEL 0.5

/* The share of the samples whose green is under `level`. */
static double share_under(const struct simcam_statistics *statistics, double level)
{
	double under = 0, total = 0;

	for (int bin = 0; bin < SIMCAM_HISTOGRAM_BINS; bin++) {
		double part = level * SIMCAM_HISTOGRAM_BINS - bin;

		under += statistics->histogram[bin] * CLAMP(part, 0, 1);
		total += statistics->histogram[bin];
	}
	return under / MAX(total, 1);
}

int burst_bracket(const struct simcam_statistics *statistics, const struct simcam_p2_params *p2,
		  double exposures[BURST_MAX_BRACKET])
{
	double product = p2->gains[1] * p2->digital_gain, gain = CLAMP(product, 1.0 / 32, 32);
	double clipped = 0, total = 0;
	bool blind = false;
	int count = 0;

	for (int y = 0; y < SIMCAM_ZONES_Y; y++) {
		for (int x = 0; x < SIMCAM_ZONES_X; x++) {
			const struct simcam_zone *zone = &statistics->zones[y][x];
			double samples = (double)zone->clipped + zone->unclipped;

			blind |= zone->clipped > ZONE_CLIPPED * samples;
			clipped += zone->clipped;
			total += samples;
		}
	}

	if (clipped > SOME_CLIPPED * total)
		exposures[count++] = 1 / STEP;
	if (count && (blind || clipped > MUCH_CLIPPED * total))
		exposures[count++] = 1 / (STEP * STEP);
	if (share_under(statistics, DARK_LEVEL / gain) > MUCH_DARK &&
	    (count || share_under(statistics, BRIGHT_LEVEL / gain) < 1 - MUCH_CLIPPED))
		exposures[count++] = STEP;
	return count;
}
