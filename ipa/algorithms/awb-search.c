/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Each candidate light is weighed by how common it is, and by how natural the view would
 * be under it. The estimate is the mean of the candidates by that belief, which unlike the
 * best of them does not jump when two are close.
 */
#include "awb-search.h"

#include "algorithm.h"
#include "awb-surfaces.h"

/*
 * Candidates lie along a path, and beside it in both directions, but further towards
 * green. The lamps that calibration has seen come last.
 */
#define STEPS 40
#define TINTS 6
#define GREEN_TINTS 4
#define TINT_STEP 0.035
#define FIRST_LAMP (STEPS * TINTS)
/* How much likelier such a lamp is than a step of the locus beside it. */
#define LAMP_ODDS 1.5

_Static_assert(FIRST_LAMP + TABLE_MAX_LAMPS == AWB_CANDIDATES, "every candidate has a place");

/* On a typical sensor: the chroma from 4000 K to 6500 K, and the saturation that it lacks. */
#define TYPICAL_SPAN 0.42
#define TYPICAL_SATURATION 1.8

struct search {
	struct chroma lights[AWB_CANDIDATES];
	/* In proportion to the probability before the frame is seen. */
	double priors[AWB_CANDIDATES];
	struct awb_candidates candidates;
	/* NULL if none was measured. */
	const struct table *matrices;
	/* How much more vivid than a typical sensor this one is. */
	double scale;
};

static void find_matrix(const struct search *search, const struct illuminant *light,
			double matrix[TABLE_MAX_COLUMNS])
{
	double saturation = TYPICAL_SATURATION / search->scale;

	for (int i = 0; i < 9; i++)
		matrix[i] = lerp(1.0 / 3, i % 4 == 0, saturation);
	if (search->matrices)
		table_at(search->matrices, light, matrix);
}

static void add_light(struct search *search, int index, struct chroma light, const double *matrix,
		      double prior)
{
	search->lights[index] = light;
	search->priors[index] = prior;
	awb_set_candidate(&search->candidates, index, light, matrix);
}

/* `usual_tint` is how far lamps usually stray from the path. */
static void add_step(struct search *search, int step, const struct illuminant *point, double prior,
		     double usual_tint)
{
	double matrix[TABLE_MAX_COLUMNS];

	find_matrix(search, point, matrix);
	for (int i = 0; i < TINTS; i++) {
		double tint = (i - GREEN_TINTS) * TINT_STEP;
		double stray = 1 + square(tint / usual_tint);
		struct chroma light = { point->chroma.red + tint, point->chroma.blue + tint };

		add_light(search, step * TINTS + i, light, matrix, prior / (stray * stray * stray));
	}
}

/* Candidates are a few per cent apart. Where much of the view is that near, it is the grey. */
static struct chroma refine(const struct search *search, const struct awb_evidence *evidence,
			    struct chroma light)
{
	/* The weight of the search's own answer. */
	double total = 0.1;
	struct chroma pull = { 0 };

	for (int c = 0; c < evidence->count; c++) {
		const struct awb_clue *clue = &evidence->clues[c];
		double red = clue->red - light.red, blue = clue->blue - light.blue;
		double distance2 = (red * red + blue * blue) / square(0.08 * search->scale);
		double weight = clue->weight * square(MAX(1 - distance2, 0));

		pull.red += weight * red;
		pull.blue += weight * blue;
		total += weight;
	}

	return (struct chroma){ light.red + pull.red / total, light.blue + pull.blue / total };
}

static struct chroma run(const struct search *search, const struct awb_evidence *evidence)
{
	double mixed = ramp(evidence->variety / search->scale, 0.02, 0.06);
	double likelihoods[AWB_CANDIDATES], total = 0;
	struct chroma sum = { 0 };

	awb_likelihoods(&search->candidates, evidence, mixed, likelihoods);

	for (int i = 0; i < AWB_CANDIDATES; i++) {
		struct chroma light = search->lights[i];
		double belief = search->priors[i] * likelihoods[i];

		sum.red += belief * light.red;
		sum.blue += belief * light.blue;
		total += belief;
	}

	return refine(search, evidence, (struct chroma){ sum.red / total, sum.blue / total });
}

/* Only the sun gives very bright light, and dim light is mostly warm. Neither is certain. */
static double lux_prior(double mireds, double lux)
{
	double outdoors = ramp(log10(fmax(lux, 1)), 3, 4.2);
	double offset = (mireds - lerp(220, 170, outdoors)) / lerp(130, 35, outdoors);

	return exp(-0.5 * square(offset)) + 0.01;
}

static void add_lamps(struct search *search, const struct awb_query *query)
{
	const struct table *points = &query->locus->points;

	for (int i = 0; i < points->lamp_count; i++) {
		struct illuminant lamp = locus_describe(query->locus, points->lamps[i]);
		double matrix[TABLE_MAX_COLUMNS];

		if (lamp.temperature_k < query->range_k[0] ||
		    lamp.temperature_k > query->range_k[1])
			continue;

		find_matrix(search, &lamp, matrix);
		add_light(search, FIRST_LAMP + i, lamp.chroma, matrix,
			  LAMP_ODDS * lux_prior(mired(lamp.temperature_k), query->lux));
	}
}

struct chroma awb_search_locus(const struct awb_evidence *evidence, const struct awb_query *query)
{
	struct chroma warm = locus_at(query->locus, 4000), cool = locus_at(query->locus, 6500);
	double span = chroma_distance(warm, cool);
	struct search search = { .matrices = query->matrices,
				 .scale = clamp(span / TYPICAL_SPAN, 0.5, 2) };

	for (int i = 0; i < STEPS; i++) {
		double mireds =
			lerp(mired(query->range_k[0]), mired(query->range_k[1]), i / (STEPS - 1.0));
		const struct illuminant point = { locus_at(query->locus, mired(mireds)),
						  mired(mireds), 0 };

		add_step(&search, i, &point, lux_prior(mireds, query->lux), query->tint);
	}
	add_lamps(&search, query);

	/* Refining may have stepped out of the range. */
	struct chroma light = run(&search, evidence);
	double found_k = locus_temperature_k(query->locus, light);
	struct chroma found = locus_at(query->locus, found_k);
	struct chroma allowed =
		locus_at(query->locus, clamp(found_k, query->range_k[0], query->range_k[1]));

	return (struct chroma){ light.red + allowed.red - found.red,
				light.blue + allowed.blue - found.blue };
}

struct chroma awb_search_freely(const struct awb_evidence *evidence)
{
	struct search search = { .scale = 1 };

	/* The mean stands in for the locus. Edges are chosen by their green, and lean that way. */
	double lean = 0.1 * evidence->contrast;

	for (int i = 0; i < STEPS; i++) {
		double warmth = lerp(-0.3, 0.15, i / (STEPS - 1.0));
		const struct illuminant point = { .chroma = { evidence->mean.red + lean + warmth,
							      evidence->mean.blue + lean -
								      warmth } };

		add_step(&search, i, &point, 1, 0.06);
	}

	struct chroma light = run(&search, evidence);
	/* No sensor sees grey beyond these bounds under any common lamp. */
	double tint = clamp((light.red + light.blue) / 2, -1.1, 0.1);
	double warmth = clamp((light.red - light.blue) / 2, -0.6, 1.6);

	return (struct chroma){ tint + warmth, tint - warmth };
}
