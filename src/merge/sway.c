/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The camera's motion between two frames: a robust fit to what the tiles measure. */
#include "merge/align.h"

#define AXIS_TERMS (SWAY_KNOTS + 1)

/* What is expected before any tile is seen, as standard deviations in frame widths. */
#define SHIFT_SPREAD 0.02
#define SLOPE_SPREAD 0.001
#define STEP_SPREAD 0.001
#define BEND_SPREAD 0.0002

typedef double equations[SWAY_TERMS][SWAY_TERMS + 1];

/* A weighted sum of three of an axis's terms. */
struct blend {
	int terms[3];
	double weights[3];
};

static struct blend blend_at(const struct sway *sway, int index, int tile_x, int tile_y)
{
	double span = TILE << index;
	double x = MIN((tile_x + 0.5) * span / sway->size.width, 1);
	double y = MIN((tile_y + 0.5) * span / sway->size.height, 1) * (SWAY_KNOTS - 1);
	int knot = MIN((int)y, SWAY_KNOTS - 2);

	return (struct blend){ { knot, knot + 1, SWAY_KNOTS },
			       { knot + 1 - y, y - knot, x - 0.5 } };
}

struct shift sway_at(const struct sway *sway, int index, int tile_x, int tile_y)
{
	struct blend blend = blend_at(sway, index, tile_x, tile_y);
	double x = 0, y = 0;

	for (int n = 0; n < 3; n++) {
		x += blend.weights[n] * sway->terms[blend.terms[n]];
		y += blend.weights[n] * sway->terms[AXIS_TERMS + blend.terms[n]];
	}
	return (struct shift){ CLAMP(x, -sway->size.width, sway->size.width),
			       CLAMP(y, -sway->size.height, sway->size.height) };
}

/* Add the evidence that a blend is `value`, with the inverse covariance xx, xy, yy. */
static void observe(equations system, const struct blend *blend, struct shift value,
		    const double certainty[3])
{
	for (int axis = 0; axis < 2; axis++) {
		for (int i = 0; i < 3; i++) {
			double *row = system[axis * AXIS_TERMS + blend->terms[i]];
			double x = blend->weights[i] * certainty[axis];
			double y = blend->weights[i] * certainty[axis + 1];

			for (int n = 0; n < 3; n++) {
				row[blend->terms[n]] += x * blend->weights[n];
				row[AXIS_TERMS + blend->terms[n]] += y * blend->weights[n];
			}
			row[SWAY_TERMS] += x * value.x + y * value.y;
		}
	}
}

static void expect(struct sway *sway, struct blend blend, struct shift value, double spread)
{
	double deviation = spread * sway->size.width, certainty = 1 / (deviation * deviation);

	observe(sway->equations, &blend, value, (double[]){ certainty, 0, certainty });
}

/* The expectations make the system positive definite, so it needs no pivoting. */
static void solve(equations system, double terms[SWAY_TERMS])
{
	for (int i = 0; i < SWAY_TERMS; i++) {
		for (int row = i + 1; row < SWAY_TERMS; row++) {
			double factor = system[row][i] / system[i][i];

			for (int n = i; n <= SWAY_TERMS; n++)
				system[row][n] -= factor * system[i][n];
		}
	}

	for (int i = SWAY_TERMS - 1; i >= 0; i--) {
		double rest = system[i][SWAY_TERMS];

		for (int n = i + 1; n < SWAY_TERMS; n++)
			rest -= system[i][n] * terms[n];
		terms[i] = rest / system[i][i];
	}
}

void sway_begin(struct sway *sway, struct simcam_size size, struct shift guess)
{
	const struct shift none = { 0, 0 };

	*sway = (struct sway){ .size = size };
	expect(sway, (struct blend){ { SWAY_KNOTS / 2 }, { 1 } }, guess, SHIFT_SPREAD);
	expect(sway, (struct blend){ { SWAY_KNOTS }, { 1 } }, none, SLOPE_SPREAD);

	for (int i = 0; i < SWAY_KNOTS; i++) {
		sway->terms[i] = guess.x;
		sway->terms[AXIS_TERMS + i] = guess.y;
		if (i >= 1)
			expect(sway, (struct blend){ { i - 1, i }, { 1, -1 } }, none, STEP_SPREAD);
		if (i >= 2)
			expect(sway, (struct blend){ { i - 2, i - 1, i }, { 1, -2, 1 } }, none,
			       BEND_SPREAD);
	}
}

/* A tile that is `tolerance` variances from the present fit counts for a quarter. */
static void observe_tiles(equations system, const struct sway *sway,
			  const struct align_level *level, int index, double tolerance)
{
	const struct tile_match *match = level->matches;

	for (int y = 0; y < level->tiles.height; y++) {
		for (int x = 0; x < level->tiles.width; x++, match++) {
			if (match->certainty[0] + match->certainty[2] <= 0)
				continue;

			struct blend blend = blend_at(sway, index, x, y);
			double doubt =
				1 + match_surprise(match, sway_at(sway, index, x, y)) / tolerance;
			double certainty[3];

			for (int n = 0; n < 3; n++)
				certainty[n] = match->certainty[n] / (doubt * doubt);
			observe(system, &blend, match->measured, certainty);
		}
	}
}

void sway_fit(struct sway *sway, const struct align_level *level, int index)
{
	static const double tolerances[] = { 200, 50, 12, 12 };
	equations evidence, system;

	for (size_t i = 0; i < ARRAY_SIZE(tolerances); i++) {
		memcpy(evidence, sway->equations, sizeof(evidence));
		observe_tiles(evidence, sway, level, index, tolerances[i]);
		memcpy(system, evidence, sizeof(system));
		solve(system, sway->terms);
	}
	memcpy(sway->equations, evidence, sizeof(evidence));
}
