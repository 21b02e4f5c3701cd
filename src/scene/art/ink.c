/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "scene/art/ink.h"

#include "base/random.h"

float scatter(int series, int index, float min, float max)
{
	uint64_t bits = random_bits((uint64_t)series << 32, index);

	return min + (max - min) * (float)(int)(bits >> 40) * 0x1p-24f;
}

static float lattice(int column, int row, float down)
{
	float above = scatter(row, column, -1, 1);

	return above + (scatter(row + 1, column, -1, 1) - above) * down;
}

void noise_add(float *values, int count, float x, float y, float step, float strength)
{
	strength *= saturate(2 - 2 * step);
	if (strength == 0 || fabsf(x) + fabsf(y) > 1e6f)
		return;

	int row = (int)floorf(y), column = (int)floorf(x);
	float down = ease(y - row), per_step = 1 / step;
	float right = strength * lattice(column, row, down);

	x -= column;
	for (int i = 0, cell = 0; i < count; cell++) {
		float left = right;
		int end = (int)MIN((cell + 1 - x) * per_step + 1, TILE_WIDTH);

		right = strength * lattice(column + cell + 1, row, down);
		for (end = MIN(end, count); i < end; i++) {
			float t = x - cell + i * step;

			values[i] += left + (right - left) * t * t * (3 - 2 * t);
		}
	}
}

void noise_add_span(float *values, const struct span *span, struct vec size, int octaves,
		    float strength)
{
	for (int i = 0; i < octaves; i++) {
		/* Shearing hides the lattice. */
		float row = span->y / size.y + 17.3f * i;

		if (span->pitch < size.y)
			noise_add(values, span->count, span->x / size.x + 0.37f * row, row,
				  span->pitch / size.x, strength);
		size = VEC(size.x * 0.47f, size.y * 0.47f);
		strength *= 0.55f;
	}
}

void ink_along(const struct ink *ink, const struct span *span, rgba *colours)
{
	for (int i = 0; i < span->count; i++)
		colours[i] = mix(ink->colour, ink->other, ease(0.5f + 0.5f * span->v[i]));
}

void ink_radial(const struct ink *ink, const struct span *span, rgba *colours)
{
	for (int i = 0; i < span->count; i++) {
		float near = saturate(1 - span->u[i] * span->u[i] - span->v[i] * span->v[i]);

		colours[i] = mix(ink->other, ink->colour, near * near);
	}
}

void ink_linear(const struct ink *ink, const struct span *span, rgba *colours)
{
	float dx = ink->to.x - ink->from.x, dy = ink->to.y - ink->from.y;
	float scale = 1 / (dx * dx + dy * dy), step = span->pitch * dx * scale;
	float start = ((span->x - ink->from.x) * dx + (span->y - ink->from.y) * dy) * scale;
	float shares[TILE_WIDTH];
	rgba from = ink->colour, to = ink->other;
	int count = span->count;

	for (int i = 0; i < count; i++)
		shares[i] = ease(start + i * step);
	for (int i = 0; i < count; i++)
		colours[i] = mix(from, to, shares[i]);
}

static void light_round(const struct ink *ink, const struct span *span, float *restrict gains,
			float *restrict shines)
{
	float ball = ink->form == FORM_BALL, tilt = (1 - ball) * span->tilt;
	float upright = sqrtf(1 - tilt * tilt);

	for (int i = 0; i < span->count; i++) {
		float x = span->u[i] * upright, y = ball * span->v[i] + tilt;
		float z = sqrtf(saturate(1 - x * x - y * y));
		float key = saturate(0.1f - 0.6f * x - 0.42f * y + 0.6f * z);
		float bounce = saturate(0.55f * x + 0.6f * y - 0.35f * z);
		/* How far the surface is from mirroring the light into the lens. */
		float miss = (x + 0.42f) * (x + 0.42f) + (y + 0.36f) * (y + 0.36f);
		float sheen = saturate(1 - 4 * miss);

		gains[i] *= 0.16f + 0.86f * key * (0.45f + 0.55f * key) + 0.17f * bounce;
		shines[i] = ink->gloss * (0.12f * sheen * sheen + 0.7f * ease(1.1f - 60 * miss));
	}
}

static void light_leaf(const struct span *span, float *restrict gains)
{
	for (int i = 0; i < span->count; i++) {
		float u = span->u[i], rib = saturate(1 - 7 * fabsf(u));
		float veins = ease(zigzag(2.5f * fabsf(u) + 0.6f * span->v[i]));

		gains[i] *= 0.86f + 0.2f * ease(0.5f + 4 * u) - 0.16f * u * u - 0.1f * rib +
			    0.1f * veins;
	}
}

static void shade(const struct ink *ink, const struct span *span, rgba *colours)
{
	float gains[TILE_WIDTH], shines[TILE_WIDTH];
	int count = span->count;

	for (int i = 0; i < count; i++) {
		gains[i] = 1;
		shines[i] = 0;
	}

	if (ink->grain > 0)
		noise_add_span(gains, span, VEC(ink->grain_size, ink->grain_size), 1, ink->grain);
	if (ink->form == FORM_LEAF)
		light_leaf(span, gains);
	else if (ink->form != FORM_FLAT)
		light_round(ink, span, gains, shines);

	for (int i = 0; i < count; i++) {
		rgba lit = colours[i] * gains[i] + shines[i] * colours[i][3];

		lit[3] = colours[i][3];
		colours[i] = lit;
	}
}

void ink_colours(const struct ink *ink, const struct span *span, rgba *colours)
{
	int count = span->count;
	rgba colour = ink->colour;

	if (ink->pattern)
		ink->pattern(ink, span, colours);
	for (int i = 0; i < count && !ink->pattern && !ink->glaze; i++)
		colours[i] = colour;

	if (ink->form != FORM_FLAT || ink->grain > 0)
		shade(ink, span, colours);
}
