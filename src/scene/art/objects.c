/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Charts, books and china. */
#include "scene/art/lettering.h"
#include "scene/art/props.h"
#include "scene/checker.h"

#define STAR_SPOKES 36

void paint_foot_shadow(const struct painter *painter, struct vec place, float radius)
{
	paint_ellipse(painter, VEC(place.x + 0.75f * radius, place.y - 0.1f * radius), 2 * radius,
		      0.5f * radius, INK({ 0, 0, 0, 0.75f }, .pattern = ink_radial));
	paint_ellipse(painter, VEC(place.x + 0.12f * radius, place.y - 0.03f * radius),
		      1.05f * radius, 0.3f * radius,
		      INK({ 0, 0, 0, 0.97f }, .pattern = ink_radial));
}

/* The star is drawn with a radius of 1. A zigzag is the integral of its square wave. */
static void spokes(const struct ink *ink, const struct span *span, rgba *colours)
{
	const float per_radian = STAR_SPOKES / (2 * M_PI);

	for (int i = 0; i < span->count; i++) {
		float u = span->u[i], v = span->v[i],
		      phase = atan2f(v, u) * per_radian + STAR_SPOKES;
		float blur = 0.6f * span->pitch * per_radian / (sqrtf(u * u + v * v) + 1e-3f);
		float wave = (zigzag(phase + blur) - zigzag(phase - blur)) / (4 * blur);

		colours[i] = mix(ink->colour, ink->other, blur < 0.5f ? 0.5f + 0.5f * wave : 0.5f);
	}
}

void paint_star(const struct painter *painter, struct vec centre, float radius)
{
	struct painter star = painter_at(painter, centre, radius);

	paint_ellipse(&star, VEC(0, 0), 1, 1, INK(hex(0x202226), hex(0xe6e4de), .pattern = spokes));
}

void paint_print(const struct painter *painter, struct vec centre, float width)
{
	const struct rect frame = { -0.5f, -0.62f, 0.5f, 0.62f };
	struct painter print = painter_at(painter, centre, width);
	rgba text = hex(0x26282c);

	if (!painter_sees(&print, rect_grow(frame, 0.15f)))
		return;

	paint_box(&print, rect_move(frame, 0.035f, 0.03f), 0.03f, SHADOW(0.55f, 0.09f));
	paint_box(&print, frame, 0.004f, INK(hex(0x5a5048)));
	paint_box(&print, rect_move(rect_grow(frame, -0.004f), 0.004f, 0.004f), 0,
		  INK(hex(0x2b2623)));
	paint_box(&print, rect_grow(frame, -0.035f), 0, INK(hex(0xa09e9a)));
	paint_box(&print, rect_move(rect_grow(frame, -0.042f), 0.007f, 0.007f), 0,
		  INK(hex(0xe6e4de), .soft = 0.012f));
	paint_star(&print, VEC(0, -0.14f), 0.36f);
	paint_text(&print, VEC(0, 0.335f), 0.085f, "SIMCAM", text);
	paint_text(&print, VEC(0, 0.44f), 0.034f, "LIGHT  LENS  SENSOR", text);
	paint_text(&print, VEC(0, 0.503f), 0.021f, "ABCDEFGHIJKLMNOPQRSTUVWXYZ 0123456789", text);
}

void paint_colour_card(const struct painter *painter, struct vec place, float width)
{
	const float half = CHECKER_PATCH_SIZE / 2;
	const float right = CHECKER_CARD_WIDTH / 2, bottom = CHECKER_CARD_HEIGHT / 2;
	const struct rect board = rect_grow(RECT(-right, -bottom, right, bottom), 0.012f);
	float scale = width / (2 * board.right);
	struct painter card =
		painter_at(painter, VEC(place.x, place.y - scale * (bottom + 0.03f)), scale);

	if (!painter_sees(&card, rect_grow(board, 0.35f)))
		return;

	paint_quad(&card,
		   QUAD({ -0.2f, 0.17f }, { 0.62f, 0.17f }, { 0.42f, 0.3f }, { -0.38f, 0.3f }),
		   SHADOW(0.55f, 0.06f));
	paint_box(&card, rect_move(board, -0.004f, -0.004f), 0.016f, INK(hex(0x6a6a6c)));
	paint_box(&card, board, 0.016f, INK(hex(0x252527)));
	for (int i = 0; i < CHECKER_PATCHES; i++) {
		struct scene_point centre = checker_centre(i);
		struct rect patch = rect_move(RECT(-half, -half, half, half), centre.x, centre.y);
		double rgb[3];

		if (!painter_sees(&card, patch))
			continue;
		checker_linear_srgb(i, rgb);
		paint_box(&card, patch, 0.003f, INK({ MAX(rgb[0], 0), rgb[1], rgb[2], 1 }));
	}

	for (int side = -1; side <= 1; side += 2)
		paint_box(&card, rect_move(RECT(-0.045f, 0.243f, 0.045f, 0.295f), 0.24f * side, 0),
			  0.008f, INK(hex(0xc9a878), hex(0x7d6040), .pattern = ink_along));
}

static void paint_book(const struct painter *painter, struct rect spine, uint32_t cloth,
		       const char *title)
{
	/* Towards the point where the table's lines meet. */
	const struct vec back = { 0.13f, -0.115f };
	float left = spine.left, top = spine.top, right = spine.right, bottom = spine.bottom;
	rgba gold = hex(0xe2cc92), colour = hex(cloth);

	paint_box(painter, RECT(left + 0.01f, bottom - 0.04f, right + 0.04f, bottom + 0.008f),
		  0.02f, SHADOW(0.65f, 0.035f));
	paint_quad(painter,
		   QUAD({ right - 0.01f, top + 0.005f }, { right + 0.6f * back.x, top + back.y },
			{ right + 0.6f * back.x, bottom + back.y - 0.015f },
			{ right - 0.01f, bottom }),
		   INK(hex(0x938a78)));
	paint_quad(painter,
		   QUAD({ left + back.x, top + back.y }, { right + 0.62f * back.x, top + back.y },
			{ right, top + 0.012f }, { left + 0.004f, top + 0.012f }),
		   INK(dim(colour, 1.25f), .grain = 0.1f, .grain_size = 0.007f));
	paint_line(painter, VEC(right - 0.01f, top + 0.01f), VEC(left + 0.01f, top + 0.01f), 0.02f,
		   INK(dim(colour, 1.7f)));
	paint_box(painter, RECT(left, top + 0.006f, right, bottom), 0.014f,
		  INK(dim(colour, 1.3f), dim(colour, 0.4f), .pattern = ink_along, .grain = 0.14f,
		      .grain_size = 0.006f));

	for (int i = 0; i < 2; i++) {
		struct rect rule = { 0, top + 0.008f, 0.006f, bottom - 0.004f };

		paint_box(painter, rect_move(rule, left + 0.06f + 0.02f * i, 0), 0,
			  INK(gold * 0.7f));
		paint_box(painter, rect_move(rule, right - 0.066f - 0.02f * i, 0), 0,
			  INK(gold * 0.7f));
	}

	paint_text(painter, VEC((left + right) / 2, (top + bottom) / 2), 0.36f * (bottom - top),
		   title, gold);
}

void paint_books(const struct painter *painter, struct vec place, float width)
{
	struct painter stack = painter_at(painter, place, width);

	if (!painter_sees(&stack, RECT(-0.6f, -0.55f, 0.9f, 0.1f)))
		return;

	paint_quad(&stack,
		   QUAD({ 0, -0.13f }, { 0.8f, -0.13f }, { 0.6f, 0.015f }, { -0.48f, 0.015f }),
		   SHADOW(0.5f, 0.08f));
	paint_book(&stack, RECT(-0.5f, -0.14f, 0.5f, 0), 0x2c4468, "OPTICS");
	paint_book(&stack, RECT(-0.43f, -0.255f, 0.47f, -0.15f), 0x8a3530, "COLOUR SCIENCE");
	paint_book(&stack, RECT(-0.45f, -0.36f, 0.39f, -0.265f), 0x36594c, "THE STILL LIFE");
}

void paint_cup(const struct painter *painter, struct vec place, float height, rgba colour)
{
	static const struct profile body = {
		-1, 0, 8, { 0.56f, 0.56f, 0.555f, 0.54f, 0.52f, 0.48f, 0.43f, 0.26f }
	};
	struct painter cup = painter_at(painter, place, height);
	const struct ink *handle = INK(dim(colour, 0.5f));

	if (!painter_sees(&cup, RECT(-0.7f, -1.2f, 1.3f, 0.3f)))
		return;

	paint_foot_shadow(&cup, VEC(0, 0), 0.42f);
	paint_curve(&cup, VEC(0.5f, -0.78f), VEC(0.88f, -0.92f), VEC(0.86f, -0.58f), 0.1f, handle);
	paint_curve(&cup, VEC(0.86f, -0.58f), VEC(0.83f, -0.32f), VEC(0.44f, -0.26f), 0.1f, handle);
	paint_ellipse(&cup, VEC(0, -0.01f), 0.28f, 0.05f, INK(dim(colour, 0.2f)));
	paint_turned(&cup, &body, INK(colour, .form = FORM_TURNED, .gloss = 0.6f));
	paint_line(&cup, VEC(-0.3f, -0.8f), VEC(-0.26f, -0.42f), 0.05f,
		   INK(rgba_grey(0.9f) * 0.6f, .soft = 0.06f));
	paint_ellipse(&cup, VEC(0, -1), 0.565f, 0.14f, INK(hex(0xeeebe4)));
	paint_ellipse(&cup, VEC(0, -1), 0.52f, 0.115f,
		      INK(hex(0x77736c), hex(0xdedad2), { -0.6f, 0 }, { 0.4f, 0 }, ink_linear));
	paint_ellipse(&cup, VEC(0, -0.95f), 0.43f, 0.065f, INK(hex(0x3d2314)));
}

static const struct profile vase = {
	-1,
	0,
	14,
	{ 0.235f, 0.165f, 0.15f, 0.2f, 0.33f, 0.4f, 0.425f, 0.415f, 0.385f, 0.34f, 0.285f, 0.23f,
	  0.185f, 0.21f },
};

/* A point on the vase, `radians` round from its front. Seen from above, circles sag. */
static struct vec on_vase(float radians, float y)
{
	float seen = y + 0.13f * profile_radius(&vase, y) * cosf(radians);

	return VEC(profile_radius(&vase, seen) * sinf(CLAMP(radians, -1.45f, 1.45f)), seen);
}

static void paint_vase_ring(const struct painter *painter, float y, float width,
			    const struct ink *ink)
{
	if (!painter_sees(painter, RECT(-1, y - width, 1, y + 0.06f + width)))
		return;

	for (int i = -12; i < 12; i++)
		paint_line(painter, on_vase(0.113f * i, y), on_vase(0.113f * (i + 1), y), width,
			   ink);
}

static void paint_vase_rosette(const struct painter *painter, float radians, float y, float size,
			       const struct ink *ink)
{
	for (int i = 0; i < 20; i++) {
		float reach = i < 10 ? size : 0.55f * size,
		      angle = M_PI / 5 * (i + (i < 10 ? 0 : 0.5f));
		struct vec from = polar(VEC(0, 0), 0.2f * size, angle),
			   to = polar(VEC(0, 0), reach, angle);

		paint_petal(painter, on_vase(radians + 2.4f * from.x, y + from.y),
			    on_vase(radians + 2.4f * to.x, y + to.y),
			    0.36f * reach * sqrtf(cosf(radians)), i < 10 ? ink : INK(ink->other));
	}
}

static void paint_vase_pattern(const struct painter *painter)
{
	const struct ink *cobalt = INK(hex(0x1f3f94));
	const struct ink *wash = INK(hex(0x9db4e0), hex(0x1a3488), .pattern = ink_along);
	const float rings[] = { -0.95f, -0.8f, -0.705f, -0.685f, -0.3f, -0.28f, -0.07f };

	for (size_t i = 0; i < ARRAY_SIZE(rings); i++)
		paint_vase_ring(painter, rings[i], i % 2 ? 0.006f : 0.011f, cobalt);

	for (int i = -6; i <= 6; i++) {
		float radians = 0.215f * i, width = 0.055f * cosf(radians);

		paint_petal(painter, on_vase(radians, -0.085f), on_vase(radians, -0.26f), width,
			    wash);
		paint_leaf(painter, on_vase(radians, -0.795f), on_vase(radians, -0.715f),
			   0.8f * width, cobalt);
		paint_line(painter, on_vase(radians - 0.1f, -0.93f),
			   on_vase(radians + 0.3f, -0.82f), 0.004f, cobalt);
		paint_line(painter, on_vase(radians + 0.1f, -0.93f),
			   on_vase(radians - 0.3f, -0.82f), 0.004f, cobalt);
	}

	if (!painter_sees(painter, RECT(-0.45f, -0.7f, 0.45f, -0.22f)))
		return;

	/* A vine winds over and under the rosettes. */
	for (int i = -34; i < 34; i++) {
		float radians = 0.04f * i, y = -0.49f - 0.14f * cosf(3.7f * radians);
		struct vec at = on_vase(radians, y);

		paint_line(
			painter, at,
			on_vase(radians + 0.04f, -0.49f - 0.14f * cosf(3.7f * (radians + 0.04f))),
			0.006f, cobalt);
		if (i % 2 == 0)
			paint_leaf(painter, at,
				   on_vase(radians + (i % 4 ? 0.13f : -0.1f),
					   y + (i % 4 ? -0.04f : 0.04f)),
				   0.024f * sqrtf(cosf(radians)), cobalt);
	}

	for (int i = -1; i <= 1; i++)
		paint_vase_rosette(painter, 0.85f * i, i ? -0.54f : -0.44f, 0.115f, wash);
}

void paint_vase(const struct painter *painter, struct vec place, float height)
{
	struct painter china = painter_at(painter, place, height);

	if (!painter_sees(&china, RECT(-0.45f, -1.05f, 0.45f, 0.05f)))
		return;

	paint_ellipse(&china, VEC(0, -0.002f), 0.209f, 0.03f,
		      INK(hex(0xd8dade), hex(0x70737a), { -0.2f, 0 }, { 0.2f, 0 }, ink_linear));
	paint_turned(&china, &vase, INK(hex(0xeceff2)));
	paint_vase_pattern(&china);
	paint_ellipse(&china, VEC(0.02f, -0.98f), 0.2f, 0.11f,
		      INK({ 0, 0, 0, 0.75f }, .pattern = ink_radial));
	paint_turned(&china, &vase, INK({ 0 }, .glaze = true, .form = FORM_TURNED, .gloss = 0.8f));
}
