/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Some surfaces are neutral. The rest (earth, wood, skin, leaves) are mostly warmer and a
 * little greener than the light.
 *
 * Clues are judged in sRGB, so the same figures serve every sensor. They are
 * rounded from a fit to everyday photographs.
 */
#include "awb-surfaces.h"

#include "algorithm.h"
#include "base/cpu.h"

/* Warmth is red less blue, and tint magenta less green, both over brightness and times this. */
#define AXIS_SCALE 0.45
#define NEUTRAL_WARMTH_WIDTH 0.06
#define NEUTRAL_TINT_WIDTH 0.025

/* One colour alone says nothing of the usual mix. But if a lamp explains it, it is grey. */
#define ONE_COLOUR_LOOKS 20

/* A peak with long tails: height / (1 + the square of the distance in widths). */
struct peak {
	float warmth;
	float tint;
	float per_warmth;
	float per_tint;
	float height;
};

static const struct {
	struct peak coloured;
	/* The support that any light has, so that clues far from all of them decide nothing. */
	float base;
	/* How many independent looks at the light it is worth. */
	float looks;
} sources[AWB_SOURCES] = {
	[AWB_HIGHLIGHTS] = { { 0.25f, -0.12f, 1 / 0.1f, 1 / 0.08f, 0.2f }, 0.15f, 4 },
	[AWB_EDGES] = { { 0.25f, -0.09f, 1 / 0.17f, 1 / 0.08f, 0.33f }, 0.04f, 7 },
};

void awb_set_candidate(struct awb_candidates *all, int index, struct chroma light,
		       const double matrix[9])
{
	const double gains[3] = { exp(-light.red), 1, exp(-light.blue) };

	for (int c = 0; c < 3; c++) {
		double red = gains[c] * matrix[c], green = gains[c] * matrix[3 + c];
		double blue = gains[c] * matrix[6 + c];

		all->axes[c][index] = AXIS_SCALE * (red - blue);
		all->axes[3 + c][index] = AXIS_SCALE * (red + blue - 2 * green);
		all->axes[6 + c][index] = (red + green + blue) / 3;
	}
}

static inline float peak_at(struct peak peak, float warmth, float tint)
{
	float along = (warmth - peak.warmth) * peak.per_warmth;
	float across = (tint - peak.tint) * peak.per_tint;

	return peak.height / (1 + along * along + across * across);
}

static inline __attribute__((always_inline)) void
add_clue(const struct awb_candidates *restrict all, struct awb_clue clue, struct peak neutral,
	 float mixed, float (*restrict support)[AWB_CANDIDATES])
{
	const float(*axes)[AWB_CANDIDATES] = all->axes;
	const float red = expf(clue.red), blue = expf(clue.blue);

	for (int i = 0; i < AWB_CANDIDATES; i++) {
		/* Only a colour far outside sRGB can have no brightness. */
		float scale =
			1 / (fabsf(axes[6][i] * red + axes[7][i] + axes[8][i] * blue) + 1e-4f);
		float warmth = scale * (axes[0][i] * red + axes[1][i] + axes[2][i] * blue);
		float tint = scale * (axes[3][i] * red + axes[4][i] + axes[5][i] * blue);
		float grey = peak_at(neutral, warmth, tint);

		for (int source = 0; source < AWB_SOURCES; source++)
			support[source][i] +=
				clue.shares[source] *
				(grey + mixed * peak_at(sources[source].coloured, warmth, tint));
	}
}

#if HAVE_AVX2
/* This is half of the IPA's time, and every frame waits for it. The result is the same. */
__attribute__((target("avx2"))) static void add_clue_avx2(const struct awb_candidates *restrict all,
							  struct awb_clue clue, struct peak neutral,
							  float mixed,
							  float (*restrict support)[AWB_CANDIDATES])
{
	add_clue(all, clue, neutral, mixed, support);
}
#else
#define add_clue_avx2 add_clue
#endif

void awb_likelihoods(const struct awb_candidates *all, const struct awb_evidence *evidence,
		     double mixed, double likelihoods[AWB_CANDIDATES])
{
	const struct peak neutral = {
		.per_warmth = 1 / lerp(NEUTRAL_TINT_WIDTH, NEUTRAL_WARMTH_WIDTH, mixed),
		.per_tint = 1 / NEUTRAL_TINT_WIDTH,
		.height = 1,
	};
	const double looks[AWB_SOURCES] = {
		[AWB_HIGHLIGHTS] = lerp(ONE_COLOUR_LOOKS, sources[AWB_HIGHLIGHTS].looks, mixed),
		[AWB_EDGES] = sources[AWB_EDGES].looks * evidence->contrast,
	};
	float support[AWB_SOURCES][AWB_CANDIDATES] = { { 0 } };
	bool avx2 = cpu_flags() & CPU_AVX2;

	for (int c = 0; c < evidence->count; c++) {
		if (avx2)
			add_clue_avx2(all, evidence->clues[c], neutral, mixed, support);
		else
			add_clue(all, evidence->clues[c], neutral, mixed, support);
	}

	for (int i = 0; i < AWB_CANDIDATES; i++) {
		double sum = 0;

		for (int source = 0; source < AWB_SOURCES; source++)
			sum += looks[source] * logf(sources[source].base + support[source][i]);
		likelihoods[i] = exp(sum);
	}
}
