/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * A drawing is a stack of sheets, each of which becomes a layer. It is made for a
 * frame from -0.5 to 0.5 across and -0.375 to 0.375 down.
 */
#pragma once

#include "scene/art/paint.h"

#define DRAWING_HEIGHT 0.75
#define DRAWING_MAX_SHEETS 10

struct sheet {
	void (*paint)(const struct painter *painter);
	/* The first sheet has none: it fills the frame, and goes on beyond it. */
	struct rect bounds;
	/* 0 for the subject, whose distance the scene file sets. */
	double distance_m;
	bool emissive;
	/* A light of its own, if any, in place of the scene's. */
	double lux;
	const char *illuminant;
};

struct drawing {
	double subject_distance_m;
	struct sheet sheets[DRAWING_MAX_SHEETS];
};

extern const struct drawing drawing_still_life;
extern const struct drawing drawing_office;
extern const struct drawing drawing_window;
extern const struct drawing drawing_wall;
extern const struct drawing drawing_target;
extern const struct drawing drawing_flower;
extern const struct drawing drawing_landscape;
extern const struct drawing drawing_street;
