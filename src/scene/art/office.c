/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A desk with a screen, and two plain things: a wall and a target. */
#include "scene/art/lettering.h"
#include "scene/art/props.h"
#include "scene/art/sheets.h"

#define DESK_TOP 0.15f
#define SCREEN -0.19f, -0.13f, 0.19f, 0.095f

static void paint_plain_wall(const struct painter *painter)
{
	paint_band(painter, -INFINITY, INFINITY,
		   INK(rgba_grey(0.6f), .grain = 0.005f, .grain_size = 0.1f));
}

const struct drawing drawing_wall = { 1.5, { { .paint = paint_plain_wall } } };

static void paint_target(const struct painter *painter)
{
	const struct ink *black = INK(rgba_grey(0.03f));

	paint_band(painter, -INFINITY, INFINITY, INK(rgba_grey(0.8f)));
	paint_ellipse(painter, VEC(0, 0), 0.3f, 0.3f, INK(hex(0xd82820)));
	paint_ellipse(painter, VEC(0, 0), 0.24f, 0.24f, INK(rgba_grey(0.8f)));
	paint_box(painter, RECT(-0.15f, -0.15f, 0, 0), 0, black);
	paint_box(painter, RECT(0, 0, 0.15f, 0.15f), 0, black);
}

const struct drawing drawing_target = { 1.5, { { .paint = paint_target } } };

static void paint_clock(const struct painter *painter, struct vec centre, float radius)
{
	struct painter clock = painter_at(painter, centre, radius);
	const struct ink *black = INK(hex(0x24262a));

	paint_ellipse(&clock, VEC(0.08f, 0.1f), 1, 1, SHADOW(0.45f, 0.25f));
	paint_ellipse(&clock, VEC(0, 0), 1, 1, black);
	paint_ellipse(&clock, VEC(0, 0), 0.92f, 0.92f, INK(hex(0xf0f0ec)));
	for (int i = 0; i < 60 && painter_sees(&clock, RECT(-1, -1, 1, 1)); i++)
		paint_line(&clock, polar(VEC(0, 0), i % 5 ? 0.8f : 0.7f, i * M_PI / 30),
			   polar(VEC(0, 0), 0.85f, i * M_PI / 30), i % 5 ? 0.012f : 0.04f, black);
	paint_line(&clock, VEC(0, 0), VEC(-0.38f, -0.26f), 0.06f, black);
	paint_line(&clock, VEC(0, 0), VEC(0.6f, -0.35f), 0.04f, black);
}

static void paint_keyboard(const struct painter *painter)
{
	const struct rect body = { -0.17f, 0.228f, 0.17f, 0.29f };

	if (!painter_sees(painter, rect_grow(body, 0.02f)))
		return;

	paint_box(painter, rect_move(body, 0.004f, 0.005f), 0.006f, SHADOW(0.6f, 0.01f));
	paint_box(painter, body, 0.006f, INK(hex(0x8c8e92)));
	for (int row = 0; row < 4; row++) {
		for (int key = 0; key < 15; key++)
			paint_box(painter,
				  rect_move(RECT(-0.163f, 0.233f, -0.144f, 0.244f), 0.0219f * key,
					    0.0135f * row),
				  0.002f, INK(hex(0xececea), hex(0xc0c0c0), .pattern = ink_along));
	}
}

static void paint_office(const struct painter *painter)
{
	paint_wall(painter, DESK_TOP, hex(0xbcc0c6), hex(0x9ea4ae));
	paint_clock(painter, VEC(-0.35f, -0.17f), 0.07f);
	paint_print(painter, VEC(0.355f, -0.14f), 0.17f);
	paint_box(painter, rect_move(RECT(SCREEN), 0.025f, 0.025f), 0.02f, SHADOW(0.35f, 0.06f));
	paint_table(painter, DESK_TOP);
	paint_foot_shadow(painter, VEC(0, 0.195f), 0.06f);
	paint_books(painter, VEC(-0.35f, 0.22f), 0.2f);
	paint_colour_card(painter, VEC(0.35f, 0.19f), 0.19f);
	paint_keyboard(painter);
	paint_cup(painter, VEC(0.25f, 0.275f), 0.06f, hex(0xd84838));
}

static void paint_monitor(const struct painter *painter)
{
	paint_ellipse(painter, VEC(0, 0.188f), 0.07f, 0.012f,
		      INK(hex(0x9a9ca0), hex(0x55575a), .pattern = ink_along));
	paint_box(painter, RECT(-0.02f, 0.1f, 0.02f, 0.188f), 0.003f,
		  INK(hex(0xa0a2a6), .form = FORM_TURNED));
	paint_box(painter, rect_grow(RECT(SCREEN), 0.01f), 0.006f, INK(hex(0x222326)));
}

static void paint_screen(const struct painter *painter)
{
	static const char *const lines[] = { "SENSOR READY", "EXPOSURE 10 MS", "MAINS 50 HZ",
					     "FRAME 0123456789" };

	paint_outdoors(painter, VEC(0.12f, 0.02f), 0.4f);
	paint_box(painter, RECT(-0.165f, -0.1f, 0.05f, 0.06f), 0.004f, INK(hex(0xeeeeee)));
	paint_box(painter, RECT(-0.165f, -0.1f, 0.05f, -0.085f), 0.004f, INK(hex(0x40444c)));
	for (size_t i = 0; i < ARRAY_SIZE(lines); i++)
		paint_text(painter, VEC(-0.057f, -0.06f + 0.031f * i), 0.013f, lines[i],
			   hex(0x202430));
}

const struct drawing drawing_office = {
	1,
	{
		{ paint_office, .distance_m = 1.15 },
		{ paint_monitor, .bounds = { -0.202f, -0.142f, 0.202f, 0.202f } },
		{ paint_screen, .bounds = { SCREEN }, 0, true, 450, "D65" },
	},
};
