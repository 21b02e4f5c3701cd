/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Each candidate light is judged by how natural the clues would be under it. Some
 * surfaces are neutral. The rest (earth, wood, skin, leaves) are mostly warmer and a
 * little greener than the light. The estimate is the mean of the candidates by belief, which
 * unlike the best of them does not jump when two are close.
 */
#include "awb-search.h"

#include "algorithm.h"

/* Candidates lie along a path, and beside it in both directions, but further towards green. */
#define STEPS 40
#define TINTS 6
#define GREEN_TINTS 4
#define TINT_STEP 0.035
#define CANDIDATES (STEPS * TINTS)

/* Surfaces, in chroma on a typical sensor. Warmth runs from blue to red, tint across that. */
#define NEUTRAL_WIDTH 0.03
#define COLOURED_WARMTH 0.25
#define COLOURED_WARMTH_WIDTH 0.3
#define COLOURED_TINT (-0.07)
#define COLOURED_TINT_WIDTH 0.18
#define COLOURED_SHARE 0.55
/* The support that any light has, so that clues far from all of them decide nothing. */
#define BASE_SUPPORT 0.03
/* A frame is worth about this many independent looks at the light. */
#define LOOKS 20

/* The distance in chroma from 4000 K to 6500 K on a typical sensor. */
#define TYPICAL_SPAN 0.42

struct search {
	struct chroma path[STEPS];
	/* The logarithm of each step's prior probability. */
	double prior[STEPS];
	double tint;
	/* How much more vivid than a typical sensor this one is. */
	double scale;
};

/* Lights as 45-degree turns of their chroma, in arrays that the compiler can vectorise. */
struct candidates {
	float warmth[CANDIDATES];
	float tint[CANDIDATES];
	float support[CANDIDATES];
};

static double tint_of(int candidate)
{
	int step = candidate / STEPS - GREEN_TINTS;

	return step * TINT_STEP;
}

static struct chroma light_of(const struct search *search, int candidate)
{
	struct chroma point = search->path[candidate % STEPS];

	return (struct chroma){ point.red + tint_of(candidate), point.blue + tint_of(candidate) };
}

static void find_support(const struct search *search, const struct awb_evidence *evidence,
			 struct candidates *all)
{
	const float turn = M_SQRT1_2 / search->scale;
	/* One colour alone may be grey or not, but says nothing of the usual mix. */
	const float share = COLOURED_SHARE * ramp(evidence->variety / search->scale, 0.04, 0.1);
	const float neutral = 1 / square(NEUTRAL_WIDTH);
	const float along = 1 / square(COLOURED_WARMTH_WIDTH);
	const float across = 1 / square(COLOURED_TINT_WIDTH);

	for (int i = 0; i < CANDIDATES; i++) {
		struct chroma light = light_of(search, i);

		all->warmth[i] = turn * (light.red - light.blue);
		all->tint[i] = turn * (light.red + light.blue);
		all->support[i] = BASE_SUPPORT;
	}

	for (int c = 0; c < evidence->count; c++) {
		const struct awb_clue clue = evidence->clues[c];

		for (int i = 0; i < CANDIDATES; i++) {
			float warmth = turn * (clue.red - clue.blue) - all->warmth[i];
			float tint = turn * (clue.red + clue.blue) - all->tint[i];
			float warmer = warmth - (float)COLOURED_WARMTH;
			float pinker = tint - (float)COLOURED_TINT;
			float grey = 1 + neutral * (warmth * warmth + tint * tint);
			float coloured = 1 + along * warmer * warmer + across * pinker * pinker;

			/* 1 / grey + share / coloured, with one division. */
			all->support[i] +=
				clue.weight * (coloured + share * grey) / (grey * coloured);
		}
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
	struct candidates all;
	struct chroma sum = { 0 };
	double total = 0;

	find_support(search, evidence, &all);

	for (int i = 0; i < CANDIDATES; i++) {
		struct chroma light = light_of(search, i);
		double stray = 1 + square(tint_of(i) / search->tint);
		double belief = exp(LOOKS * log(all.support[i]) + search->prior[i % STEPS]) /
				(stray * stray * stray);

		sum.red += belief * light.red;
		sum.blue += belief * light.blue;
		total += belief;
	}

	return refine(search, evidence, (struct chroma){ sum.red / total, sum.blue / total });
}

/* Only the sun gives very bright light, and dim light is mostly warm. Neither is certain. */
static double lux_prior(double mireds, double lux)
{
	double outdoors = ramp(log10(fmax(lux, 1)), 1, 4);
	double offset = (mireds - lerp(240, 170, outdoors)) / lerp(120, 35, outdoors);

	return log(exp(-0.5 * square(offset)) + 0.01);
}

struct chroma awb_search_locus(const struct awb_evidence *evidence, const struct awb_query *query)
{
	struct chroma warm = locus_at(query->locus, 4000), cool = locus_at(query->locus, 6500);
	double span = hypot(warm.red - cool.red, warm.blue - cool.blue);
	struct search search = { .tint = query->tint, .scale = clamp(span / TYPICAL_SPAN, 0.5, 2) };

	for (int i = 0; i < STEPS; i++) {
		double mireds =
			lerp(mired(query->range_k[0]), mired(query->range_k[1]), i / (STEPS - 1.0));

		search.path[i] = locus_at(query->locus, mired(mireds));
		search.prior[i] = lux_prior(mireds, query->lux);
	}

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
	struct search search = { .tint = 0.06, .scale = 1 };

	/* The mean stands in for the locus. */
	for (int i = 0; i < STEPS; i++) {
		double warmth = lerp(-0.3, 0.15, i / (STEPS - 1.0));

		search.path[i] = (struct chroma){ evidence->mean.red + warmth,
						  evidence->mean.blue - warmth };
	}

	struct chroma light = run(&search, evidence);
	/* No sensor sees grey beyond these bounds under any common lamp. */
	double tint = clamp((light.red + light.blue) / 2, -1.1, 0.1);
	double warmth = clamp((light.red - light.blue) / 2, -0.6, 1.6);

	return (struct chroma){ tint + warmth, tint - warmth };
}
