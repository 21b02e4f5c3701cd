/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Flowers on a table: by a small window, and against a large bright one. */
#include "scene/art/props.h"
#include "scene/art/sheets.h"

#define TABLE_TOP 0.115f
#define VASE_PLACE VEC(0, 0.205f)
#define VASE_RADIUS 0.075f
#define BOUQUET_HEIGHT 0.47f

#define SMALL_GLASS -0.455f, -0.255f, -0.265f, -0.02f
#define LARGE_GLASS -0.3f, -0.26f, 0.3f, 0.06f

static const struct {
	struct vec place;
	float radius;
	uint32_t skin;
	uint32_t blush;
} fruit[] = {
	{ { 0.105f, 0.236f }, 0.037f, 0, 0 },
	{ { -0.108f, 0.243f }, 0.036f, 0xd8b840, 0xc0201c },
	{ { 0.047f, 0.262f }, 0.031f, 0xc4d050, 0x8cb432 },
};

static void paint_room(const struct painter *painter)
{
	paint_wall(painter, TABLE_TOP, hex(0x9ba4ac), hex(0x4e5761));
	paint_ellipse(painter, VEC(0.09f, -0.06f), 0.23f, 0.19f,
		      INK({ 0, 0, 0, 0.42f }, .pattern = ink_radial));
	paint_table(painter, TABLE_TOP);
	paint_runner(painter, TABLE_TOP);
	paint_foot_shadow(painter, VASE_PLACE, VASE_RADIUS);
	paint_ellipse(painter, VASE_PLACE, 0.05f, 0.008f, SHADOW(0.7f, 0.008f));
	for (size_t i = 0; i < ARRAY_SIZE(fruit); i++)
		paint_foot_shadow(painter, fruit[i].place, fruit[i].radius);
}

static void paint_furnished_room(const struct painter *painter)
{
	paint_room(painter);
	paint_window_shadow(painter, RECT(SMALL_GLASS));
	paint_print(painter, VEC(0.345f, -0.135f), 0.19f);
	paint_colour_card(painter, VEC(0.325f, 0.215f), 0.245f);
	paint_books(painter, VEC(-0.325f, 0.215f), 0.235f);
	paint_cup(painter, VEC(-0.315f, 0.119f), 0.058f, hex(0x58a8a8));
}

static void paint_subject(const struct painter *painter)
{
	paint_bouquet(painter, VASE_PLACE, BOUQUET_HEIGHT);
	for (size_t i = 0; i < ARRAY_SIZE(fruit); i++) {
		if (fruit[i].skin)
			paint_apple(painter, fruit[i].place, fruit[i].radius, hex(fruit[i].skin),
				    hex(fruit[i].blush));
		else
			paint_orange(painter, fruit[i].place, fruit[i].radius);
	}
}

static void paint_small_view(const struct painter *painter)
{
	paint_outdoors(painter, VEC(-0.385f, -0.1f), 0.42f);
}

static void paint_small_frame(const struct painter *painter)
{
	paint_window_frame(painter, RECT(SMALL_GLASS), 2);
}

static void paint_near_leaves(const struct painter *painter)
{
	paint_sprig(painter, VEC(0.5f, 0.42f), VEC(0.385f, 0.28f), 2, 0.085f, hex(0x4c8040));
	paint_sprig(painter, VEC(0.52f, 0.43f), VEC(0.475f, 0.26f), 2, 0.085f, hex(0x5e9444));
}

#define SUBJECT                                                                                    \
	{                                                                                          \
		paint_subject, .bounds = { -0.2f, -0.272f, 0.2f, 0.265f }                          \
	}

const struct drawing drawing_still_life = {
	1,
	{
		{ paint_furnished_room, .distance_m = 1.12 },
		{ paint_small_view, .bounds = { SMALL_GLASS }, 100, true },
		{ paint_small_frame, .bounds = { -0.485f, -0.271f, -0.235f, 0.003f }, 1.12 },
		SUBJECT,
		{ paint_near_leaves, .bounds = { 0.29f, 0.19f, 0.58f, 0.44f }, 0.42 },
	},
};

static void paint_large_view(const struct painter *painter)
{
	paint_outdoors(painter, VEC(-0.1f, -0.06f), 0.75f);
}

static void paint_large_frame(const struct painter *painter)
{
	paint_window_frame(painter, RECT(LARGE_GLASS), 3);
}

const struct drawing drawing_window = {
	1,
	{
		{ paint_room, .distance_m = 1.2 },
		{ paint_large_view, .bounds = { LARGE_GLASS }, 100, true, 8000, "D65" },
		/* Bar by bar, since a layer costs by its area, and most of the frame is glass. */
		{ paint_large_frame, .bounds = { -0.316f, -0.276f, 0.316f, -0.253f }, 1.2 },
		{ paint_large_frame, .bounds = { -0.316f, -0.15f, 0.316f, -0.137f }, 1.2 },
		{ paint_large_frame, .bounds = { -0.33f, 0.053f, 0.33f, 0.083f }, 1.2 },
		{ paint_large_frame, .bounds = { -0.316f, -0.276f, -0.293f, 0.083f }, 1.2 },
		{ paint_large_frame, .bounds = { -0.105f, -0.276f, -0.092f, 0.083f }, 1.2 },
		{ paint_large_frame, .bounds = { 0.092f, -0.276f, 0.105f, 0.083f }, 1.2 },
		{ paint_large_frame, .bounds = { 0.293f, -0.276f, 0.316f, 0.083f }, 1.2 },
		SUBJECT,
	},
};
