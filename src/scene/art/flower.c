/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A ladybird on a sunflower, seen from close by. */
#include "scene/art/props.h"
#include "scene/art/sheets.h"

static void paint_garden(const struct painter *painter)
{
	paint_band(painter, -INFINITY, INFINITY,
		   INK(hex(0x7c9cc8), hex(0x2c4438), { 0, -0.45f }, { 0.1f, 0.3f }, ink_linear,
		       .grain = 0.25f, .grain_size = 0.09f));
	for (int i = 0; i < 10; i++) {
		float x = -0.54f + 0.12f * i;

		paint_sprig(painter, VEC(x, 0.5f),
			    VEC(x + scatter(1, i, -0.1f, 0.1f), scatter(2, i, -0.2f, 0.1f)), 4,
			    0.13f, hex(0x4c7c48));
	}

	paint_flower(painter, &daisy, VEC(-0.4f, -0.19f), 0.085f, VEC(-0.3f, -0.3f));
	paint_flower(painter, &daisy, VEC(0.41f, 0.2f), 0.1f, VEC(0.3f, -0.3f));
}

static void paint_ladybird(const struct painter *painter, struct vec centre, float radius)
{
	static const struct vec spots[] = { { -0.4f, -0.45f },
					    { 0.15f, -0.55f },
					    { 0.55f, -0.25f } };
	struct painter beetle = painter_at(painter, centre, radius);
	const struct ink *black = INK(hex(0x141214));

	paint_ellipse(&beetle, VEC(0.15f, 0.25f), 1.1f, 0.9f, SHADOW(0.6f, 0.4f));
	paint_ellipse(&beetle, VEC(-0.95f, 0), 0.4f, 0.48f,
		      INK(black->colour, .form = FORM_BALL, .gloss = 0.5f));
	for (int i = 0; i < 6; i++) {
		float side = i % 2 ? 1 : -1, x = 0.5f * (i % 3 - 1);

		paint_curve(&beetle, VEC(x, 0), VEC(x, 1.05f * side),
			    VEC(1.7f * x + 0.1f, 1.15f * side), 0.06f, black);
	}

	paint_ellipse(&beetle, VEC(0, 0), 1, 0.86f, INK(hex(0xe42814)));
	paint_line(&beetle, VEC(-0.97f, 0), VEC(0.97f, 0), 0.03f, black);
	for (int i = 0; i < 6; i++)
		paint_ellipse(&beetle, VEC(spots[i % 3].x, spots[i % 3].y * (i < 3 ? 1 : -1)),
			      0.16f, 0.15f, black);
	paint_ellipse(&beetle, VEC(0, 0), 1, 0.86f,
		      INK({ 0 }, .glaze = true, .form = FORM_BALL, .gloss = 0.9f));
}

static void paint_bloom(const struct painter *painter)
{
	paint_line(painter, VEC(0, 0), VEC(-0.04f, 0.5f), 0.035f,
		   INK(hex(0x6c9440), .form = FORM_TURNED));
	paint_flower(painter, &sunflower, VEC(0, 0), 0.3f, VEC(0.1f, -0.15f));
	paint_ladybird(painter, VEC(0.165f, -0.07f), 0.03f);
}

const struct drawing drawing_flower = {
	0.12,
	{
		{ paint_garden, .distance_m = 0.5 },
		{ paint_bloom, .bounds = { -0.31f, -0.325f, 0.32f, 0.5f } },
	},
};
