/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The things that drawings share. Those that stand take the middle of their foot as
 * their `place`. All are lit from the upper left.
 */
#pragma once

#include "scene/art/paint.h"

/* room.c: a wall down to `bottom`, and a table from `top` to the lens. */
void paint_wall(const struct painter *painter, float bottom, rgba lit, rgba shaded);
void paint_table(const struct painter *painter, float top);
void paint_runner(const struct painter *painter, float top);
/* The frame reaches WINDOW_FRAME beyond the glass, and the sill twice as far. */
#define WINDOW_FRAME 0.014f
void paint_window_frame(const struct painter *painter, struct rect glass, int columns);
void paint_window_shadow(const struct painter *painter, struct rect glass);

/* objects.c */
void paint_foot_shadow(const struct painter *painter, struct vec place, float radius);
void paint_star(const struct painter *painter, struct vec centre, float radius);
void paint_print(const struct painter *painter, struct vec centre, float width);
void paint_colour_card(const struct painter *painter, struct vec place, float width);
void paint_books(const struct painter *painter, struct vec place, float width);
void paint_cup(const struct painter *painter, struct vec place, float height, rgba colour);
void paint_vase(const struct painter *painter, struct vec place, float height);

/* plants.c */
struct flower {
	int petals;
	float petal_width;
	bool pointed;
	uint32_t inner_colour;
	uint32_t outer_colour;
	/* As a share of the flower's radius. */
	float heart;
	uint32_t heart_colour;
	uint32_t seed_colour;
};

extern const struct flower sunflower;
extern const struct flower daisy;

/* `turn` is the direction in which it faces away from the lens, and how far, up to 0.7. */
void paint_flower(const struct painter *painter, const struct flower *kind, struct vec centre,
		  float radius, struct vec turn);
/* A stem with `pairs` of leaves, each `size` long. */
void paint_sprig(const struct painter *painter, struct vec from, struct vec to, int pairs,
		 float size, rgba colour);
/* A vase of flowers, which reaches 0.42 of its height to each side. */
void paint_bouquet(const struct painter *painter, struct vec place, float height);
void paint_orange(const struct painter *painter, struct vec place, float radius);
void paint_apple(const struct painter *painter, struct vec place, float radius, rgba skin,
		 rgba blush);

/* landscape.c: the far and middle parts of the landscape, to show through a window. */
void paint_outdoors(const struct painter *painter, struct vec centre, float scale);
