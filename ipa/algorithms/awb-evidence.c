/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Two kinds of colour tend to be the light's own: those of the brightest zones, and the
 * differences between neighbouring zones, which gloss and white things dominate. Neither
 * grows with the area of a dull surface, which is what misleads a grey-world average.
 *
 * Neither counts for more beyond a certain brightness, or a screen, with a light of its own,
 * would outvote the rest of the view. What is far brighter still, a window or a lamp, is left out.
 */
#include "awb-evidence.h"

#include "algorithm.h"
#include "zones.h"

#define MIN_LEVEL 0.002f
#define MIN_SHARE 2e-4f
#define MIN_USABLE 0.05
/* The share of the zones that is darker than what counts as bright. */
#define BRIGHT_QUANTILE 0.8
/* From here to twice this, times the level of that share of the zones, a zone fades out. */
#define LUMINOUS_RATIO 6
#define ROOM_QUANTILE 0.6
/* A smaller step between zones is mostly shading and noise. */
#define MIN_STEP 0.03f

/* Chromas merge in square cells. The grid wraps round, far beyond any real spread. */
#define CELL 0.04f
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
	/* What it counts for among those of its source. */
	float weight;
};

static void collect(struct collector *collector, struct colour colour, enum awb_source source,
		    float share)
{
	struct awb_evidence *evidence = collector->evidence;
	float weight = source == AWB_EDGES ? share * evidence->contrast : share;

	if (!(weight > MIN_SHARE && colour.at[0] > 0 && colour.at[2] > 0))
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
	clue->shares[source] += share;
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

static float level_at(const struct colour *colours, double quantile)
{
	struct weighted levels[ZONE_COUNT];

	for (int i = 0; i < ZONE_COUNT; i++)
		levels[i] = (struct weighted){ colours[i].at[1], colours[i].trust };

	weighted_sort(levels, ZONE_COUNT);
	return weighted_quantile(levels, ZONE_COUNT, quantile);
}

/* Only if the rest is varied: where that is an even backdrop, the bright part is the subject. */
static void leave_out_luminous(struct colour *colours)
{
	float room = level_at(colours, ROOM_QUANTILE), limit = LUMINOUS_RATIO * room;
	float varied = ramp(room / level_at(colours, ROOM_QUANTILE / 3), 1.3, 1.8);

	for (int i = 0; i < ZONE_COUNT; i++)
		colours[i].trust *= 1 - varied * ramp(colours[i].at[1], limit, 2 * limit);
}

/* Edge 2i lies to the right of zone i, and edge 2i + 1 below it. Its green is never negative. */
static struct colour edge_colour(const struct colour *colours, int edge, float bright)
{
	int i = edge / 2, next = i + (edge % 2 ? SIMCAM_ZONES_X : 1);
	struct colour step = { 0 };

	if (next >= ZONE_COUNT || (edge % 2 == 0 && next % SIMCAM_ZONES_X == 0))
		return step;

	float sign = colours[i].at[1] < colours[next].at[1] ? -1 : 1;

	step.trust = colours[i].trust * colours[next].trust;
	for (int c = 0; c < 3; c++)
		step.at[c] = sign * (colours[i].at[c] - colours[next].at[c]);

	float level = MAX(colours[i].at[1], colours[next].at[1]);

	step.weight = step.trust * MAX(step.at[1] - MIN_STEP * level, 0) / (level + bright);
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

		clue->red /= clue->weight;
		clue->blue /= clue->weight;
		clue->weight /= total;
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
	double zone_power = 0, edge_power = 0, zone_weight = 0, edge_weight = 1e-30;

	evidence->usable = zone_colours(statistics, colours) / ZONE_COUNT;
	if (evidence->usable < MIN_USABLE)
		return false;

	leave_out_luminous(colours);

	float bright = level_at(colours, BRIGHT_QUANTILE);

	for (int i = 0; i < ZONE_COUNT; i++) {
		colours[i].weight =
			colours[i].trust * square(square(MIN(colours[i].at[1] / bright, 1)));
		zone_weight += colours[i].weight;
		zone_power += power(colours[i]);
	}

	for (int i = 0; i < 2 * ZONE_COUNT; i++) {
		edges[i] = edge_colour(colours, i, bright);
		edge_weight += edges[i].weight;
		edge_power += power(edges[i]);
	}

	evidence->contrast = ramp(sqrt(edge_power / zone_power), 0.05, 0.15);
	evidence->count = 0;
	for (int i = 0; i < ZONE_COUNT; i++)
		collect(&collector, colours[i], AWB_HIGHLIGHTS, colours[i].weight / zone_weight);
	for (int i = 0; i < 2 * ZONE_COUNT; i++)
		collect(&collector, edges[i], AWB_EDGES, edges[i].weight / edge_weight);

	summarise(evidence);
	return evidence->count > 0;
}
