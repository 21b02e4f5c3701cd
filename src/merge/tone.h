/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Local tone mapping: a gain for each part of the picture and each brightness.
 *
 * The two sides of an edge differ in brightness, so each has its own gain right up to
 * the edge, and no halo forms. All colours of a pixel share the gain, so hues stay.
 */
#pragma once

#include "merge/kernel.h"

/* Points across and down the picture, and steps of brightness. */
#define TONE_POINTS 17
#define TONE_STEPS 45
#define TONE_STEPS_PER_STOP 2
/* The first step, in stops from the white of the developed picture. */
#define TONE_DARKEST (-12)

struct burst;

struct tone {
	const struct burst *burst;
	/* By place: from the mean's codes to the level that P2 would give them, with white at 1. */
	float balance[PLACES];
	/* The level at which every colour is cut off, as the first of them is by the sensor. */
	float top;
	float gains[TONE_POINTS][TONE_POINTS][TONE_STEPS];
	/* Room for making them. */
	float counts[TONE_POINTS][TONE_POINTS][TONE_STEPS];
};

/* By rows of tiles. */
DECLARE_KERNEL(tone_apply);

/* log2() of a positive number within 0.01, and the same on every machine. */
static inline float stops_of(float level)
{
	union {
		float level;
		int32_t bits;
	} number = { level };
	float fraction = (number.bits & 0x7fffff) * 0x1p-23f;

	return (number.bits >> 23) - 127 + fraction * (1 + 0.346f * (1 - fraction));
}

/* From 0 to just under TONE_STEPS - 1. */
static inline float tone_step(float level)
{
	float step = (stops_of(most(level, 0x1p-30f)) - TONE_DARKEST) * TONE_STEPS_PER_STOP;

	return least(most(step, 0), TONE_STEPS - 1.001f);
}

/* A pixel of the mean as P2 would show it. What the sensor clipped is white under any gain. */
static inline float tone_balanced(float code, float balance, float clipped_code, float top)
{
	return code >= clipped_code ? top : least(code * balance, top);
}
