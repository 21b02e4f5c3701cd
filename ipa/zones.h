/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Weighing the zones of the statistics. */
#pragma once

#include <simcam/ipa.h>

#define ZONE_COUNT (SIMCAM_ZONES_X * SIMCAM_ZONES_Y)

/* Zones are numbered row by row. */
static inline const struct simcam_zone *zone_at(const struct simcam_statistics *statistics, int i)
{
	return &statistics->zones[i / SIMCAM_ZONES_X][i % SIMCAM_ZONES_X];
}

/* The mean green of a zone, with clipped samples counted as white. */
static inline float zone_green(const struct simcam_zone *zone)
{
	uint32_t samples = zone->unclipped + zone->clipped;

	return samples ? (zone->sum[1] + zone->clipped) / samples : 0;
}

/*
 * Add to each zone's weight the share of it that lies in `rect`, times a bell curve
 * about the middle of `rect`. `spread` is the curve's standard deviation as a share
 * of the width and height; INFINITY weighs evenly. An empty `rect` means the window.
 */
void zones_weigh(float weights[ZONE_COUNT], const struct simcam_sensor_info *sensor,
		 const struct simcam_rect *rect, double spread);

struct weighted {
	float value;
	float weight;
};

/* Sort at most ZONE_COUNT items by rising value. */
void weighted_sort(struct weighted *items, int count);

/* The value below which `share` of the weight lies. Needs at least one item, sorted. */
double weighted_quantile(const struct weighted *items, int count, double share);
