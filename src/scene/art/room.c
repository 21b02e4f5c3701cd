/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Walls, windows, a table and its cloth. */
#include "scene/art/props.h"

/* How far above the back of the table its parallel lines meet. */
#define HORIZON 0.42f

void paint_wall(const struct painter *painter, float bottom, rgba lit, rgba shaded)
{
	paint_band(painter, -INFINITY, bottom + painter->pitch,
		   INK(lit, shaded, { -0.5f, 0.05f }, { 0.75f, -0.3f }, ink_linear, .grain = 0.035f,
		       .grain_size = 0.0026f));
}

/* How much smaller things look at the back of the table, `from.y`, than at this row. */
static float foreshortening(const struct ink *ink, const struct span *span)
{
	return HORIZON / MAX(span->y - ink->from.y + HORIZON, 0.1f);
}

static void wood(const struct ink *ink, const struct span *span, rgba *colours)
{
	float scale = foreshortening(ink, span), depth = (1 - scale) * 9;
	float plank = floorf(depth), x = span->x * scale + 3.1f * plank, step = span->pitch * scale;
	float rows = span->pitch * scale * scale * 9 / HORIZON;
	float joint = ease(1.6f - zigzag(depth) / MAX(0.03f, 2 * rows));
	float tone = scatter(1, (int)plank, 0.3f, 0.55f), crisp = saturate(1.5f - 20 * rows);
	float rings[TILE_WIDTH] = { 0 }, shares[TILE_WIDTH] = { 0 };
	int count = span->count;

	noise_add(rings, count, x * 4, depth * 1.7f, step * 4, 3.2f);
	noise_add(rings, count, x * 22, depth * 6, step * 22, 0.35f);
	noise_add(shares, count, x * 7, depth * 9, step * 7, 0.2f);
	noise_add(shares, count, x * 70, depth * 42, step * 70, 0.2f * crisp);
	for (int i = 0; i < count; i++) {
		float ring = zigzag(rings[i] + depth * 7);

		shares[i] += tone + 0.36f * crisp * (ring * ring - 0.33f);
		shares[i] += joint * (1 - shares[i]);
		rings[i] =
			(1 - 0.45f * joint) * (1 - 0.4f * ease(0.45f + span->x + i * span->pitch));
	}

	for (int i = 0; i < count; i++)
		colours[i] = dim(mix(ink->colour, ink->other, shares[i]), rings[i]);
}

void paint_table(const struct painter *painter, float top)
{
	paint_band(
		painter, top - 0.05f, top + 0.001f,
		INK({ 0 }, { 0, 0, 0, 0.4f }, { 0, top - 0.05f }, { 0, top + 0.02f }, ink_linear));
	paint_band(painter, top, INFINITY,
		   INK(hex(0xa48c72), hex(0x574434), { 0, top }, .pattern = wood));
	paint_band(
		painter, top, top + 0.04f,
		INK({ 0, 0, 0, 0.4f }, { 0 }, { 0, top - 0.02f }, { 0, top + 0.04f }, ink_linear));
}

static void linen(const struct ink *ink, const struct span *span, rgba *colours)
{
	const float threads = 330;
	float scale = foreshortening(ink, span), depth = 1 - scale;
	float x = span->x * scale, step = span->pitch * scale;
	float weave = 0.3f * saturate(2 - 4.5f * step * threads), weft = zigzag(depth * 150) - 0.5f;
	float gains[TILE_WIDTH] = { 0 }, dyes[TILE_WIDTH];
	int count = span->count;

	noise_add(gains, count, x * 17 + depth * 5, depth * 5, step * 17, 0.1f);
	noise_add(gains, count, x * 45, depth * 210, step * 45, 0.25f * weave);
	noise_add(gains, count, x * 260, depth * 22, step * 260, 0.05f);
	for (int i = 0; i < count; i++) {
		float across = x + i * step, warp = zigzag(across * threads) - 0.5f;
		float out = fabsf(fabsf(across) - 0.128f);
		float wide = 0.005f - out, thin = 0.0011f - fabsf(out - 0.011f);

		dyes[i] = saturate(0.5f + MAX(wide, thin) / step) * (0.92f + weave * weft);
		gains[i] +=
			0.8f + 3 * weave * warp * weft + 0.35f * ease(4 * depth) * (0.55f - across);
	}

	for (int i = 0; i < count; i++)
		colours[i] = dim(mix(ink->colour, ink->other, dyes[i]), gains[i]);
}

void paint_runner(const struct painter *painter, float top)
{
	const float back = 0.16f, length = 2, front = back * (1 + length / HORIZON);
	const struct vec *corners = QUAD({ -back, top }, { back, top }, { front, top + length },
					 { -front, top + length });

	paint_line(painter, VEC(back, top + 0.003f), corners[2], 0.005f, SHADOW(0.6f, 0.006f));
	paint_quad(painter, corners,
		   INK(hex(0xcbcbc9), hex(0x46628c), { 0, top }, .pattern = linen));
}

static void paint_bar(const struct painter *painter, struct rect bar, uint32_t colour)
{
	paint_box(painter, bar, 0, INK(dim(hex(colour), 0.55f)));
	paint_box(
		painter,
		RECT(bar.left + 0.001f, bar.top + 0.001f, bar.right - 0.002f, bar.bottom - 0.002f),
		0, INK(hex(colour)));
}

static struct rect sill_of(struct rect glass)
{
	return RECT(glass.left - 2 * WINDOW_FRAME, glass.bottom + 0.5f * WINDOW_FRAME,
		    glass.right + 2 * WINDOW_FRAME, glass.bottom + 1.5f * WINDOW_FRAME);
}

void paint_window_frame(const struct painter *painter, struct rect glass, int columns)
{
	const float bar = 0.004f;
	struct rect out = rect_grow(glass, WINDOW_FRAME), in = rect_grow(glass, -0.005f);
	float transom = in.top + 0.36f * (in.bottom - in.top);

	paint_bar(painter, RECT(in.left, transom - bar, in.right, transom + bar), 0xd2d4d6);
	for (int i = 1; i < columns; i++) {
		float x = in.left + (in.right - in.left) * i / columns;

		paint_bar(painter, RECT(x - bar, in.top, x + bar, in.bottom), 0xd8dadb);
	}

	paint_bar(painter, RECT(out.left, out.top, in.left, out.bottom), 0xdfe0e0);
	paint_bar(painter, RECT(in.right, out.top, out.right, out.bottom), 0xe8e8e6);
	paint_bar(painter, RECT(out.left, out.top, out.right, in.top), 0xdadbdc);
	paint_bar(painter, RECT(out.left, in.bottom, out.right, out.bottom), 0xd5d6d6);
	paint_bar(painter, sill_of(glass), 0xecebe8);
}

void paint_window_shadow(const struct painter *painter, struct rect glass)
{
	paint_box(painter,
		  RECT(glass.right, glass.top - 0.008f, glass.right + WINDOW_FRAME + 0.004f,
		       glass.bottom + 0.02f),
		  0, SHADOW(0.35f, 0.012f));
	paint_box(painter, rect_move(sill_of(glass), 0.004f, 0.009f), 0, SHADOW(0.5f, 0.018f));
}
