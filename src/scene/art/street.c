/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A shop under a street lamp, with a town behind it. */
#include "scene/art/lettering.h"
#include "scene/art/props.h"
#include "scene/art/sheets.h"

#define KERB 0.22f
#define TOWERS 13
#define SHOP_WINDOW -0.16f, 0.055f, 0.06f, 0.18f
#define LAMP_X 0.3f
#define LAMP_Y (-0.1f)

static struct rect tower(int index)
{
	float left = -0.65f + 0.1f * index;

	return RECT(left, scatter(9, index, -0.22f, -0.02f), left + 0.094f, KERB);
}

/* Paint the windows that are lit, or those that are not. */
static void paint_tower_windows(const struct painter *painter, bool lit)
{
	for (int i = 0; i < TOWERS; i++) {
		struct rect walls = tower(i);

		for (int n = 0; n < 56 && painter_sees(painter, walls); n++) {
			int column = n % 4, storey = n / 4;
			struct rect pane = rect_move(RECT(0.01f, 0.014f, 0.022f, 0.029f),
						     walls.left + 0.0205f * column,
						     walls.top + 0.027f * storey);

			if (pane.bottom < KERB &&
			    (pane.bottom < 0.03f && scatter(i, n, 0, 1) < 0.4f) == lit)
				paint_box(painter, pane, 0,
					  INK(rgba_grey(lit ? scatter(i + TOWERS, n, 0.25f, 0.9f)
							    : 0.015f)));
		}
	}
}

static void paint_town(const struct painter *painter)
{
	paint_band(painter, -INFINITY, KERB,
		   INK(hex(0x141c38), hex(0x48527c), { 0, -0.45f }, { 0, 0.1f }, ink_linear));
	for (int i = 0; i < 60; i++)
		paint_ellipse(painter,
			      VEC(scatter(1, i, -0.55f, 0.55f), scatter(2, i, -0.4f, -0.1f)),
			      0.0008f, 0.0008f, INK(rgba_grey(scatter(3, i, 0.3f, 1))));
	paint_ellipse(painter, VEC(-0.3f, -0.24f), 0.08f, 0.08f,
		      INK(hex(0xa0b0e0) * 0.25f, .pattern = ink_radial));
	paint_ellipse(painter, VEC(-0.3f, -0.24f), 0.022f, 0.022f,
		      INK(rgba_grey(0.85f), .grain = 0.15f, .grain_size = 0.008f));
	for (int i = 0; i < TOWERS; i++)
		paint_box(painter, tower(i), 0, INK(dim(hex(0x444a5c), scatter(4, i, 0.5f, 1.2f))));
	paint_tower_windows(painter, false);
	paint_band(painter, KERB - 0.02f, KERB + 0.03f,
		   INK(hex(0x7c7a78), .grain = 0.15f, .grain_size = 0.003f));
	paint_band(painter, KERB + 0.03f, INFINITY,
		   INK(hex(0x44464c), .grain = 0.3f, .grain_size = 0.002f));
	for (int i = -3; i < 3; i++)
		paint_box(painter, rect_move(RECT(0.04f, 0.32f, 0.15f, 0.328f), 0.2f * i, 0), 0,
			  INK(hex(0xb8b8b0)));
	paint_ellipse(painter, VEC(LAMP_X, KERB + 0.02f), 0.22f, 0.045f,
		      INK(hex(0xf0e0c0) * 0.5f, .pattern = ink_radial));
}

static void paint_lit_windows(const struct painter *painter)
{
	paint_tower_windows(painter, true);
}

static void paint_shop(const struct painter *painter)
{
	const struct rect front = { -0.2f, -0.1f, 0.2f, KERB };
	const struct ink *iron = INK(hex(0x585c60), .form = FORM_TURNED);

	paint_box(painter, front, 0, INK(hex(0x7c746c)));
	for (int row = 0; row < 32; row++) {
		for (int i = 0; i < 16; i++) {
			float left = front.left + 0.025f * i - 0.0125f * (row % 2),
			      top = front.top + 0.01f * row;

			paint_box(painter,
				  RECT(MAX(left, front.left), top, left + 0.0235f, top + 0.0085f),
				  0, INK(dim(hex(0x985440), scatter(row, i, 0.6f, 1.1f))));
		}
	}

	paint_box(painter, RECT(-0.21f, -0.112f, 0.21f, -0.098f), 0, INK(hex(0x98948c)));
	paint_box(painter, RECT(-0.18f, -0.03f, 0.18f, KERB), 0, INK(hex(0x2c5850)));
	paint_text(painter, VEC(0, 0.008f), 0.034f, "FLOWERS", hex(0xf0e4c0));
	paint_box(painter, RECT(0.085f, 0.055f, 0.16f, KERB), 0, INK(hex(0x183430)));
	paint_text(painter, VEC(0.1225f, 0.1f), 0.014f, "24", hex(0xf0e4c0));
	paint_line(painter, VEC(LAMP_X, LAMP_Y), VEC(LAMP_X, KERB + 0.01f), 0.008f, iron);
	paint_line(painter, VEC(LAMP_X, KERB - 0.04f), VEC(LAMP_X, KERB + 0.01f), 0.016f, iron);
}

static void paint_display(const struct painter *painter)
{
	paint_box(painter, rect_grow(RECT(SHOP_WINDOW), 0.01f), 0, INK(hex(0xc8c4bc)));
	for (int i = -1; i <= 1; i++)
		paint_bouquet(painter, VEC(-0.05f + 0.072f * i, 0.178f), i ? 0.085f : 0.11f);
}

static void paint_globe(const struct painter *painter)
{
	paint_ellipse(painter, VEC(LAMP_X, LAMP_Y), 0.018f, 0.018f, INK(rgba_grey(0.9f)));
}

const struct drawing drawing_street = {
	10,
	{
		{ paint_town, .distance_m = 200 },
		{ paint_lit_windows, .bounds = { -0.65f, -0.21f, 0.65f, 0.032f }, 200, true, 12,
		  "2700K" },
		{ paint_shop, .bounds = { -0.212f, -0.114f, 0.31f, 0.24f } },
		{ paint_display, .bounds = { SHOP_WINDOW }, 0, true, 10, "3500K" },
		{ paint_globe,
		  .bounds = { LAMP_X - 0.02f, LAMP_Y - 0.02f, LAMP_X + 0.02f, LAMP_Y + 0.02f }, 0,
		  true, 2000, "LED" },
	},
};
