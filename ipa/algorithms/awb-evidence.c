/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Two kinds of colour tend to be the light's own: those of the brightest zones, and the
 * differences between neighbouring zones, which gloss and white things dominate. Neither
 * grows with the area of a dull surface, which is what misleads a grey-world average.
 */
#include "awb-evidence.h"

#include "algorithm.h"
#include "zones.h"

#define MIN_LEVEL 0.002f
#define MIN_WEIGHT 2e-4f
#define MIN_ZONES (0.05 * ZONE_COUNT)
/* What differences weigh against zones, on a frame with contrast. */
#define EDGE_WEIGHT 1.5

/* Chromas merge in square cells. The grid wraps round, far beyond any real spread. */
#define CELL 0.03f
#define GRID 128

struct collector {
	struct awb_evidence *evidence;
	/* One more than the index of each cell's clue; 0 for none. */
	uint16_t cells[GRID][GRID];
};

struct colour {
	float at[3];
	/* 0 to 1. It fades with clipping, so that noise cannot flip a bright zone in and out. */
	float trust;
};

static void collect(struct collector *collector, struct colour colour, float weight)
{
	struct awb_evidence *evidence = collector->evidence;

	if (!(weight > MIN_WEIGHT && colour.at[0] > 0 && colour.at[2] > 0))
		return;

	float red = logf(colour.at[0] / colour.at[1]), blue = logf(colour.at[2] / colour.at[1]);

	red = CLAMP(red, -6, 6);
	blue = CLAMP(blue, -6, 6);

	uint16_t *cell =
		&collector->cells[(int)((red + 6) / CELL) % GRID][(int)((blue + 6) / CELL) % GRID];

	if (!*cell) {
		if (evidence->count == AWB_MAX_CLUES)
			return;
		evidence->clues[evidence->count] = (struct awb_clue){ 0 };
		*cell = ++evidence->count;
	}

	struct awb_clue *clue = &evidence->clues[*cell - 1];

	clue->red += weight * red;
	clue->blue += weight * blue;
	clue->weight += weight;
}

/* Returns how many zones' worth can be trusted. */
static double zone_colours(const struct simcam_statistics *statistics, struct colour *colours)
{
	double total = 0;

	for (int i = 0; i < ZONE_COUNT; i++) {
		const struct simcam_zone *zone = zone_at(statistics, i);
		float scale = 1.0f / MAX(zone->unclipped, 1);

		for (int c = 0; c < 3; c++)
			colours[i].at[c] = scale * zone->sum[c];
		colours[i].trust =
			colours[i].at[1] > MIN_LEVEL
				? (float)zone->unclipped / (zone->unclipped + zone->clipped)
				: 0;
		total += colours[i].trust;
	}

	return total;
}

static float power(struct colour colour)
{
	return colour.trust * colour.at[1] * colour.at[1];
}

/* Edge 2i lies to the right of zone i, and edge 2i + 1 below it. Its green is never negative. */
static struct colour edge_colour(const struct colour *colours, int edge)
{
	int i = edge / 2, next = i + (edge % 2 ? SIMCAM_ZONES_X : 1);
	struct colour step = { 0 };

	if (next >= ZONE_COUNT || (edge % 2 == 0 && next % SIMCAM_ZONES_X == 0))
		return step;

	float sign = colours[i].at[1] < colours[next].at[1] ? -1 : 1;

	step.trust = colours[i].trust * colours[next].trust;
	for (int c = 0; c < 3; c++)
		step.at[c] = sign * (colours[i].at[c] - colours[next].at[c]);

	return step;
}

static void summarise(struct awb_evidence *evidence)
{
	double total = 0, squares = 0;

	for (int i = 0; i < evidence->count; i++)
		total += evidence->clues[i].weight;

	evidence->mean = (struct chroma){ 0 };
	for (int i = 0; i < evidence->count; i++) {
		struct awb_clue *clue = &evidence->clues[i];

		*clue = (struct awb_clue){ clue->red / clue->weight, clue->blue / clue->weight,
					   clue->weight / total };
		evidence->mean.red += clue->weight * clue->red;
		evidence->mean.blue += clue->weight * clue->blue;
		squares += clue->weight * (square(clue->red) + square(clue->blue));
	}

	evidence->variety =
		sqrt(fmax(squares - square(evidence->mean.red) - square(evidence->mean.blue), 0));
}

bool awb_gather(const struct simcam_statistics *statistics, struct awb_evidence *evidence)
{
	struct collector collector = { .evidence = evidence };
	struct colour colours[ZONE_COUNT], edges[2 * ZONE_COUNT];
	double zone_power = 0, edge_power = 1e-30;

	if (zone_colours(statistics, colours) < MIN_ZONES)
		return false;

	for (int i = 0; i < ZONE_COUNT; i++)
		zone_power += power(colours[i]);
	for (int i = 0; i < 2 * ZONE_COUNT; i++) {
		edges[i] = edge_colour(colours, i);
		edge_power += power(edges[i]);
	}

	/* On an even frame the differences are only noise. */
	double contrast = sqrt(edge_power / zone_power);
	float edge_scale = EDGE_WEIGHT * ramp(contrast, 0.05, 0.15) / edge_power;

	evidence->count = 0;
	for (int i = 0; i < ZONE_COUNT; i++)
		collect(&collector, colours[i], power(colours[i]) / zone_power);
	for (int i = 0; i < 2 * ZONE_COUNT; i++)
		collect(&collector, edges[i], power(edges[i]) * edge_scale);

	summarise(evidence);
	return evidence->count > 0;
}
