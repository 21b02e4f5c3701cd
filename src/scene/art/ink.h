/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What shapes are filled with: colours, patterns, grain and shading, one row at a time. */
#pragma once

#include <math.h>

#include "base/util.h"
#include "scene/tile.h"

struct vec {
	float x;
	float y;
};

#define VEC(x, y) ((struct vec){ x, y })

/* A run of pixels in one row of a shape. */
struct span {
	/* The centre of the first pixel. */
	float x;
	float y;
	float pitch;
	int count;
	/*
	 * Where each pixel is in the shape, from -1 to 1: across it, and from
	 * its start to its end.
	 */
	float u[TILE_WIDTH];
	float v[TILE_WIDTH];
	/* How far a turned shape's surface faces downwards. */
	float tilt;
};

enum form {
	FORM_FLAT,
	FORM_BALL,
	/* Round across, as a stem or a vase is. */
	FORM_TURNED,
	/* Creased along its middle, and veined. */
	FORM_LEAF,
};

struct ink;

typedef void ink_pattern(const struct ink *ink, const struct span *span, rgba *colours);

struct ink {
	rgba colour;
	/* The second colour of a pattern, and the ends of ink_linear(). */
	rgba other;
	struct vec from;
	struct vec to;
	ink_pattern *pattern;

	/* Forms are lit from the upper left. `gloss` is the strength of the highlight. */
	enum form form;
	float gloss;
	/* The strength of a mottling, and the size of its specks. */
	float grain;
	float grain_size;
	/* The width over which the edge fades. */
	float soft;
	/* Take the colours that are there already, and only shade them. */
	bool glaze;
};

/* An ink from its colour, and then any other fields. */
#define INK(...) (&(const struct ink){ .colour = __VA_ARGS__ })
#define SHADOW(depth, width) INK({ 0, 0, 0, depth }, .soft = (width))

/* A colour as 0xRRGGBB, through a curve near enough to sRGB's for choosing colours by. */
static inline rgba hex(uint32_t code)
{
	rgba c = (rgba){ code >> 16, code >> 8 & 255, code & 255, 255 } / 255;

	return c * c * (0.7f + 0.3f * c);
}

static inline rgba mix(rgba from, rgba to, float share)
{
	return from + (to - from) * share;
}

static inline rgba dim(rgba colour, float gain)
{
	return colour * (rgba){ gain, gain, gain, 1 };
}

static inline float saturate(float value)
{
	value = MAX(value, 0);
	return MIN(value, 1);
}

/* Rises from 0 to 1 with no kink at either end. */
static inline float ease(float value)
{
	value = saturate(value);
	return value * value * (3 - 2 * value);
}

/* Rises from 0 at whole numbers to 1 half-way between. */
static inline float zigzag(float value)
{
	value = fabsf(value);
	return 1 - fabsf(2 * (value - (float)(int)value) - 1);
}

/* Gradients from `colour` to `other`: along the shape, out from its middle, or `from` `to`. */
ink_pattern ink_along;
ink_pattern ink_radial;
ink_pattern ink_linear;

/* Work out a span's colours. For a glaze they must hold what is there already. */
void ink_colours(const struct ink *ink, const struct span *span, rgba *colours);

/*
 * Add smooth noise within `strength` of 0 to a row of values. It has one bump per
 * unit, is read from (x, y) in steps along x, and fades when too fine for the steps.
 */
void noise_add(float *values, int count, float x, float y, float step, float strength);

/* The same for a span, in `octaves` that each halve the size and weaken. */
void noise_add_span(float *values, const struct span *span, struct vec size, int octaves,
		    float strength);

/* The `index`th of a fixed series of numbers between `min` and `max`. */
float scatter(int series, int index, float min, float max);
