/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Flowers, leaves and fruit. */
#include "scene/art/props.h"

#define GOLDEN_ANGLE 2.39996f

const struct flower sunflower = { 21, 0.24f, true, 0xd98508, 0xfbd02c, 0.42f, 0x241408, 0x8a5a1e };
const struct flower daisy = { 17, 0.2f, false, 0xb4b8b4, 0xf8f7f4, 0.25f, 0xb87c0c, 0xf8d038 };
static const struct flower gerbera = { 22,	 0.18f, false,	  0xa01828,
				       0xf2626a, 0.22f, 0x401410, 0xd89a3c };
static const struct flower cosmos = {
	8, 0.5f, false, 0x8c2470, 0xe8a0d0, 0.18f, 0xa87410, 0xf6d040
};
static const struct flower cornflower = { 11,	    0.34f, true,     0x28288c,
					  0x6c8ef0, 0.2f,  0x201850, 0x7060c0 };

/* A point of a flower whose radius is 1, foreshortened as it turns away, and cupped. */
static struct vec on_flower(float reach, float radians, struct vec turn)
{
	struct vec flat = polar(VEC(0, 0), reach, radians);
	float shift = 0.25f * reach * reach - 0.8f * (flat.x * turn.x + flat.y * turn.y);

	return VEC(flat.x + shift * turn.x, flat.y + shift * turn.y);
}

static void paint_petals(const struct painter *painter, const struct flower *kind, int series,
			 struct vec turn, bool front)
{
	void (*paint)(const struct painter *, struct vec, struct vec, float, const struct ink *) =
		kind->pointed ? paint_leaf : paint_petal;

	for (int i = 0; i < kind->petals; i++) {
		float radians = (i + 0.5f * front + scatter(series, i, -0.17f, 0.17f)) * 2 * M_PI /
				kind->petals;
		float reach = scatter(series + 1, i, 0.9f, 1.03f) - 0.07f * front;
		float gain = scatter(series + 2, i, 0.86f, 1) * (front ? 1 : 0.7f);
		struct vec from = on_flower(0.6f * kind->heart, radians, turn);
		struct vec to =
			on_flower(reach, radians + scatter(series + 3, i, -0.06f, 0.06f), turn);

		if (front)
			paint(painter, from, VEC(0.96f * to.x + 0.02f, 0.96f * to.y + 0.03f),
			      kind->petal_width, SHADOW(0.25f, 0.05f));
		paint(painter, from, to, kind->petal_width,
		      INK(dim(hex(kind->inner_colour), gain), dim(hex(kind->outer_colour), gain),
			  .pattern = ink_along, .form = FORM_LEAF));
	}
}

static void paint_heart(const struct painter *painter, const struct flower *kind, struct vec turn)
{
	int seeds = (int)(1700 * kind->heart * kind->heart);
	float size = 0.86f * kind->heart / sqrtf(seeds);
	float across = kind->heart * (1 - 0.8f * turn.x * turn.x),
	      down = kind->heart * (1 - 0.8f * turn.y * turn.y);

	if (!painter_sees(painter, rect_grow(RECT(0, 0, 0, 0), kind->heart + 0.15f)))
		return;

	paint_ellipse(painter, VEC(0.02f, 0.03f), across + 0.02f, down + 0.02f, SHADOW(0.5f, 0.1f));
	paint_ellipse(painter, VEC(0, 0), across, down, INK(hex(kind->heart_colour)));
	for (int i = 0; i < seeds; i++) {
		float out = sqrtf((i + 0.5f) / seeds);
		struct vec at = polar(VEC(0, 0), out, GOLDEN_ANGLE * i);
		float light = saturate(0.3f + 0.55f * out * out - 0.3f * (at.x + at.y) +
				       scatter(5, i, -0.1f, 0.1f));
		float radius = size * (0.75f + 0.3f * out);

		paint_ellipse(
			painter, VEC(at.x * across, at.y * down), radius, radius,
			INK(mix(hex(kind->heart_colour), hex(kind->seed_colour), 0.25f + light),
			    .form = FORM_BALL));
	}
}

void paint_flower(const struct painter *painter, const struct flower *kind, struct vec centre,
		  float radius, struct vec turn)
{
	struct painter head = painter_at(painter, centre, radius);
	int series = (int)(997 * centre.x + 499 * centre.y);

	if (!painter_sees(&head, RECT(-1.3f, -1.3f, 1.3f, 1.3f)))
		return;

	paint_petals(&head, kind, series, turn, false);
	paint_petals(&head, kind, series + 4, turn, true);
	paint_heart(&head, kind, turn);
}

static bool sees_stem(const struct painter *painter, struct vec from, struct vec to, float reach)
{
	return painter_sees(painter, rect_grow(RECT(MIN(from.x, to.x), MIN(from.y, to.y),
						    MAX(from.x, to.x), MAX(from.y, to.y)),
					       reach));
}

/* Stems rise, and then lean over. */
static struct vec stem_bend(struct vec from, struct vec to)
{
	return VEC(from.x + 0.25f * (to.x - from.x), from.y + 0.7f * (to.y - from.y));
}

static struct vec on_stem(struct vec from, struct vec to, float share)
{
	struct vec via = stem_bend(from, to);

	return between(between(from, via, share), between(via, to, share), share);
}

static void paint_stem(const struct painter *painter, struct vec from, struct vec to, float width)
{
	if (sees_stem(painter, from, to, width))
		paint_curve(painter, from, stem_bend(from, to), to, width, INK(hex(0x45632e)));
}

void paint_sprig(const struct painter *painter, struct vec from, struct vec to, int pairs,
		 float size, rgba colour)
{
	int series = (int)(991 * to.x + 313 * to.y);

	if (!sees_stem(painter, from, to, 1.2f * size))
		return;

	paint_stem(painter, from, to, 0.04f * size);
	for (int i = 0; i <= 2 * pairs; i++) {
		float share = 0.3f + 0.7f * i / (2 * pairs), length = size * (1.25f - 0.5f * share);
		struct vec at = on_stem(from, to, share), before = on_stem(from, to, share - 0.05f);
		float splay =
			i == 2 * pairs ? 0 : scatter(series, i, 0.5f, 0.95f) * (i % 2 ? 1 : -1);
		float gain = scatter(series + 1, i, 0.65f, 1.25f);

		paint_leaf(painter, at,
			   polar(at, length, atan2f(at.y - before.y, at.x - before.x) + splay),
			   0.42f * length,
			   INK(dim(colour, 0.5f * gain), dim(colour, 1.2f * gain),
			       .pattern = ink_along, .form = FORM_LEAF));
	}
}

static void paint_lavender(const struct painter *painter, struct vec from, struct vec to)
{
	if (!sees_stem(painter, from, to, 0.03f))
		return;

	paint_stem(painter, from, to, 0.003f);
	for (int i = 0; i < 44; i++) {
		float share = 1 - 0.3f * i / 44;
		struct vec at = on_stem(from, to, share);

		paint_petal(painter, at,
			    polar(at, 0.015f + 0.00025f * i, scatter(7, i, -2.7f, -0.4f) + to.x),
			    0.008f,
			    INK(hex(0x3c2c78), dim(hex(0xa08ce0), scatter(8, i, 0.45f, 1)),
				.pattern = ink_along));
	}
}

void paint_bouquet(const struct painter *painter, struct vec place, float height)
{
	static const struct vec sprigs[] = {
		{ -0.35f, -0.62f }, { 0.35f, -0.64f },	{ -0.27f, -0.83f }, { 0.26f, -0.86f },
		{ -0.03f, -0.92f }, { -0.27f, -0.47f }, { 0.28f, -0.48f },  { -0.12f, -0.72f },
		{ 0.13f, -0.72f },  { 0, -0.68f },	{ -0.16f, -0.56f }, { 0.17f, -0.55f },
	};
	static const struct vec lavender[] = {
		{ -0.17f, -0.96f }, { -0.1f, -0.98f },	{ 0.1f, -0.98f },
		{ 0.19f, -0.95f },  { -0.35f, -0.78f }, { 0.36f, -0.78f },
	};
	static const struct {
		const struct flower *kind;
		struct vec centre;
		float radius;
	} heads[] = {
		{ &cornflower, { -0.19f, -0.8f }, 0.045f },
		{ &cornflower, { 0.29f, -0.7f }, 0.042f },
		{ &cosmos, { 0.17f, -0.79f }, 0.07f },
		{ &daisy, { 0.04f, -0.84f }, 0.068f },
		{ &gerbera, { -0.09f, -0.78f }, 0.085f },
		{ &daisy, { -0.24f, -0.67f }, 0.075f },
		{ &sunflower, { 0.11f, -0.67f }, 0.115f },
		{ &gerbera, { 0.22f, -0.56f }, 0.075f },
		{ &cosmos, { -0.22f, -0.54f }, 0.06f },
		{ &sunflower, { -0.07f, -0.585f }, 0.135f },
		{ &daisy, { 0.09f, -0.51f }, 0.072f },
		{ &cornflower, { -0.14f, -0.46f }, 0.04f },
	};
	const struct vec mouth = { 0, -0.45f };
	struct painter bunch = painter_at(painter, place, height);

	paint_vase(&bunch, VEC(0, 0), 0.45f);
	for (size_t i = 0; i < ARRAY_SIZE(lavender); i++)
		paint_lavender(&bunch, mouth, lavender[i]);
	for (size_t i = 0; i < ARRAY_SIZE(sprigs); i++)
		paint_sprig(&bunch, VEC(0.1f * sprigs[i].x, mouth.y), sprigs[i], i < 7 ? 5 : 3,
			    i < 7 ? 0.075f : 0.12f,
			    hex(i < 5	? 0x6c9070
				: i < 7 ? 0x5a8440
					: 0x35592c));
	for (size_t i = 0; i < ARRAY_SIZE(heads); i++)
		paint_stem(&bunch, mouth, heads[i].centre, 0.005f);
	for (size_t i = 0; i < ARRAY_SIZE(heads); i++) {
		struct vec centre = heads[i].centre;

		paint_flower(&bunch, heads[i].kind, centre, heads[i].radius,
			     VEC(2.1f * centre.x, 2 * (centre.y + 0.58f)));
	}
}

void paint_orange(const struct painter *painter, struct vec place, float radius)
{
	struct painter fruit = painter_at(painter, VEC(place.x, place.y - 0.95f * radius), radius);
	const struct vec stalk = { 0.12f, -0.7f };

	paint_ellipse(&fruit, VEC(0, 0), 1, 0.96f,
		      INK(hex(0xf8981c), hex(0xf07410), .pattern = ink_along, .form = FORM_BALL,
			  .gloss = 0.3f, .grain = 0.11f, .grain_size = 0.035f));
	paint_ellipse(&fruit, stalk, 0.2f, 0.11f,
		      INK({ 0.05f, 0.01f, 0, 0.6f }, .pattern = ink_radial));
	paint_leaf(&fruit, stalk, VEC(1.2f, -1.05f), 0.42f,
		   INK(hex(0x2c5424), hex(0x54863a), .pattern = ink_along, .form = FORM_LEAF));
	paint_ellipse(&fruit, stalk, 0.07f, 0.05f, INK(hex(0x68702c), .form = FORM_BALL));
}

static void apple_skin(const struct ink *ink, const struct span *span, rgba *colours)
{
	float streaks[TILE_WIDTH] = { 0 };
	float girth = sqrtf(MAX(1.05f - span->y * span->y, 0.05f));

	noise_add(streaks, span->count, 11 * span->x / girth, 1.3f * span->y,
		  11 * span->pitch / girth, 0.15f);
	noise_add_span(streaks, span, VEC(0.3f, 0.5f), 4, 0.17f);
	for (int i = 0; i < span->count; i++)
		colours[i] =
			mix(ink->colour, ink->other,
			    ease(0.95f + streaks[i] + 0.55f * span->v[i] - 0.25f * span->u[i]));
}

void paint_apple(const struct painter *painter, struct vec place, float radius, rgba skin,
		 rgba blush)
{
	struct painter fruit = painter_at(painter, VEC(place.x, place.y - 0.92f * radius), radius);

	paint_ellipse(&fruit, VEC(0, 0), 1, 0.93f,
		      INK(skin, blush, .pattern = apple_skin, .form = FORM_BALL, .gloss = 0.65f));
	paint_ellipse(&fruit, VEC(0, -0.68f), 0.4f, 0.17f,
		      INK({ 0.03f, 0.025f, 0, 0.92f }, .pattern = ink_radial));
	paint_curve(&fruit, VEC(0, -0.66f), VEC(0, -0.95f), VEC(0.16f, -1.12f), 0.06f,
		    INK(hex(0x4c3420)));
}
