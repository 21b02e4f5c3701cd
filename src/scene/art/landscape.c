/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Mountains, a farmhouse and a fence. */
#include "scene/art/props.h"
#include "scene/art/sheets.h"

/* Surfaces that face away from the sun get a fifth of the light. */
#define SHADE 0.2f

static void sky(const struct ink *ink, const struct span *span, rgba *colours)
{
	float clouds[TILE_WIDTH] = { 0 };
	rgba clear = mix(ink->colour, ink->other, ease((span->y + 0.48f) / 0.52f));

	noise_add_span(clouds, span, VEC(0.21f, 0.065f), 5, 1);
	for (int i = 0; i < span->count; i++)
		colours[i] = mix(clear, hex(0xf2f2f4), ease(1.15f * clouds[i] - 0.05f));
}

/* Mottles a gradient from `from` to `to`, in patches of the ink's grain times 12. */
static void terrain(const struct ink *ink, const struct span *span, rgba *colours)
{
	float patches[TILE_WIDTH] = { 0 };
	float down = (span->y - ink->from.y) / (ink->to.y - ink->from.y);

	noise_add_span(patches, span, VEC(ink->to.x, ink->from.x), 4, 0.3f);
	for (int i = 0; i < span->count; i++)
		colours[i] = mix(ink->colour, ink->other, ease(down + patches[i]));
}

static void paint_tree(const struct painter *painter, struct vec place, float height, int clumps)
{
	struct painter tree = painter_at(painter, place, height);
	float size = 0.95f / sqrtf(clumps + 10);

	if (!painter_sees(&tree, RECT(-0.6f, -1.2f, 0.8f, 0.1f)))
		return;

	paint_ellipse(&tree, VEC(0.2f, 0), 0.42f, 0.045f, SHADOW(0.6f, 0.05f));
	paint_line(&tree, VEC(0, -0.02f), VEC(0, -0.5f), 0.06f,
		   INK(hex(0x54402c), .form = FORM_TURNED));
	for (int i = 0; i < clumps; i++) {
		struct vec at = polar(VEC(0, 0), sqrtf(1 - (i + 0.5f) / clumps),
				      scatter(2, i, 0, 2 * M_PI));
		float light =
			saturate(0.45f - 0.3f * at.x - 0.35f * at.y + scatter(3, i, -0.2f, 0.2f));

		paint_ellipse(&tree, VEC(0.33f * at.x, 0.33f * at.y - 0.6f), size, 0.8f * size,
			      INK(mix(hex(0x1e3a20), hex(0x6c9440), light), .grain = 0.45f,
				  .grain_size = 0.02f));
	}
}

static void paint_distance(const struct painter *painter)
{
	paint_band(painter, -INFINITY, 0.06f, INK(hex(0x5c94dc), hex(0xcfe0ee), .pattern = sky));
	paint_ridge(painter, -0.075f, 0.062f, 0.15f, 6,
		    INK(hex(0xe8eef6), hex(0x8aa2c4), { 0.022f, -0.125f }, { 0.016f, -0.06f },
			terrain));
	paint_ridge(
		painter, -0.012f, 0.03f, 0.19f, 5,
		INK(hex(0x5f7c9c), hex(0x94aebc), { 0.02f, -0.04f }, { 0.04f, 0.07f }, terrain));
	paint_ridge(painter, 0.04f, 0.022f, 0.27f, 2,
		    INK(hex(0x547c58), hex(0x9cb070), { 0.008f, 0.01f }, { 0.07f, 0.1f }, terrain));
	for (int i = 0; i < 26; i++)
		paint_tree(painter, VEC(scatter(4, i, -0.6f, 0.6f), 0.06f + 0.001f * i),
			   0.022f + 0.0008f * i, 12);
	paint_ridge(painter, 0.095f, 0.012f, 0.4f, 2,
		    INK(hex(0xb4b062), hex(0x58803a), { 0.012f, 0.05f }, { 0.12f, 0.24f }, terrain,
			.grain = 0.14f, .grain_size = 0.002f));
}

static void paint_farm(const struct painter *painter)
{
	rgba render = hex(0xece4d4), tiles = hex(0xb4583c);

	paint_tree(painter, VEC(-0.15f, 0.135f), 0.2f, 160);
	paint_ellipse(painter, VEC(0.06f, 0.14f), 0.13f, 0.008f, SHADOW(0.6f, 0.008f));
	paint_box(painter, RECT(0.06f, 0.04f, 0.12f, 0.14f), 0, INK(dim(render, SHADE)));
	paint_quad(
		painter,
		QUAD({ 0.088f, -0.012f }, { 0.09f, -0.012f }, { 0.12f, 0.041f }, { 0.06f, 0.041f }),
		INK(dim(render, SHADE)));
	paint_box(painter, RECT(-0.08f, 0.04f, 0.062f, 0.14f), 0,
		  INK(render, .grain = 0.06f, .grain_size = 0.002f));
	paint_box(painter, RECT(-0.08f, 0.04f, 0.062f, 0.053f), 0, SHADOW(0.55f, 0.003f));
	paint_box(painter, RECT(-0.035f, -0.036f, -0.02f, -0.01f), 0, INK(dim(tiles, 0.7f)));
	paint_quad(painter,
		   QUAD({ -0.058f, -0.016f }, { 0.09f, -0.016f }, { 0.06f, 0.046f },
			{ -0.09f, 0.046f }),
		   INK(tiles, .grain = 0.3f, .grain_size = 0.0025f));
	for (int i = 1; i < 10; i++)
		paint_line(painter, VEC(-0.058f - 0.0032f * i, -0.016f + 0.0062f * i),
			   VEC(0.09f - 0.003f * i, -0.016f + 0.0062f * i), 0.001f, SHADOW(0.5f, 0));

	for (int i = 0; i < 6; i++) {
		struct rect pane = rect_move(RECT(-0.007f, 0, 0.007f, i == 4 ? 0.038f : 0.022f),
					     -0.053f + 0.044f * (i % 3), i < 3 ? 0.062f : 0.102f);

		paint_box(painter,
			  RECT(pane.left - 0.007f, pane.top, pane.right + 0.007f, pane.bottom), 0,
			  INK(hex(0x4a7490)));
		paint_box(painter, pane, 0, INK(hex(0x22262c)));
	}

	paint_tree(painter, VEC(0.165f, 0.15f), 0.11f, 70);
}

static void paint_meadow(const struct painter *painter)
{
	const struct ink *timber = INK(hex(0xb0a08a), hex(0x7c6c58), .pattern = ink_along,
				       .grain = 0.2f, .grain_size = 0.002f);

	paint_band(painter, 0.262f, 0.274f,
		   INK(hex(0x988870), .grain = 0.2f, .grain_size = 0.002f));
	paint_band(painter, 0.31f, 0.322f, INK(hex(0x8c7c66), .grain = 0.2f, .grain_size = 0.002f));
	for (int i = -3; i <= 3; i++)
		paint_box(painter, rect_move(RECT(0.03f, 0.24f, 0.05f, 0.42f), 0.18f * i, 0),
			  0.004f, timber);

	for (int i = 0; i < 700; i++) {
		struct vec root = { scatter(5, i, -0.58f, 0.58f), 0.36f + 0.00012f * i };

		if (!painter_sees(painter,
				  rect_move(RECT(-0.03f, -0.1f, 0.03f, 0), root.x, root.y)))
			continue;

		struct vec tip = { root.x + scatter(6, i, -0.02f, 0.02f),
				   root.y - scatter(7, i, 0.03f, 0.08f) };

		paint_leaf(painter, root, tip, 0.004f,
			   INK(hex(0x30501e), dim(hex(0x9cb850), scatter(8, i, 0.4f, 1)),
			       .pattern = ink_along));
		if (i % 11 == 0)
			paint_ellipse(painter, tip, 0.006f, 0.005f,
				      INK(hex(i % 2 ? 0xe03c28 : 0xf0eee4), .form = FORM_BALL));
	}
}

void paint_outdoors(const struct painter *painter, struct vec centre, float scale)
{
	struct painter view = painter_at(painter, centre, scale);
	struct painter far_farm = painter_at(&view, VEC(-0.03f, 0.08f), 0.42f);

	paint_distance(&view);
	paint_farm(&far_farm);
}

const struct drawing drawing_landscape = {
	40,
	{
		{ paint_distance, .distance_m = 2000 },
		{ paint_farm, .bounds = { -0.245f, -0.08f, 0.245f, 0.162f } },
		{ paint_meadow, .bounds = { -0.6f, 0.235f, 0.6f, 0.45f }, 4 },
	},
};
