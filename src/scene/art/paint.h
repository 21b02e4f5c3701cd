/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * A painter of anti-aliased shapes on one tile. A drawing is a function that paints
 * all its shapes on every tile; those that miss the tile cost next to nothing.
 */
#pragma once

#include "scene/art/ink.h"

/* A tile, in the units of whatever is being painted. */
struct painter {
	int width;
	int height;
	struct vec origin;
	float pitch;
	rgba *pixels;
};

struct rect {
	float left;
	float top;
	float right;
	float bottom;
};

#define RECT(...) ((struct rect){ __VA_ARGS__ })

static inline struct rect rect_grow(struct rect rect, float by)
{
	return RECT(rect.left - by, rect.top - by, rect.right + by, rect.bottom + by);
}

static inline struct rect rect_move(struct rect rect, float x, float y)
{
	return RECT(rect.left + x, rect.top + y, rect.right + x, rect.bottom + y);
}

/* The point at a distance from another, at an angle clockwise from the right. */
static inline struct vec polar(struct vec from, float distance, float radians)
{
	return VEC(from.x + distance * cosf(radians), from.y + distance * sinf(radians));
}

static inline struct vec between(struct vec from, struct vec to, float share)
{
	return VEC(from.x + (to.x - from.x) * share, from.y + (to.y - from.y) * share);
}

/* A painter whose (0, 0) is at `place`, and whose unit is `scale` long. */
struct painter painter_at(const struct painter *painter, struct vec place, float scale);

/* May anything in the rectangle touch the tile? Lets a group of shapes be skipped. */
bool painter_sees(const struct painter *painter, struct rect rect);

/* Everything from `top` to `bottom`, either of which may be infinite. */
void paint_band(const struct painter *painter, float top, float bottom, const struct ink *ink);

/* Everything below a line that wanders by about `height` from `y`, with a peak every `length`. */
void paint_ridge(const struct painter *painter, float y, float height, float length, int octaves,
		 const struct ink *ink);

void paint_box(const struct painter *painter, struct rect rect, float radius,
	       const struct ink *ink);
void paint_ellipse(const struct painter *painter, struct vec centre, float radius_x, float radius_y,
		   const struct ink *ink);

/* A convex quadrilateral, with its corners in clockwise order. */
void paint_quad(const struct painter *painter, const struct vec corners[4], const struct ink *ink);

#define QUAD(...) ((const struct vec[4]){ __VA_ARGS__ })

/* Lines with round ends. A curve leans towards `via`. */
void paint_line(const struct painter *painter, struct vec from, struct vec to, float width,
		const struct ink *ink);
void paint_curve(const struct painter *painter, struct vec from, struct vec via, struct vec to,
		 float width, const struct ink *ink);

/* A pointed leaf, and a petal, which is widest near its blunt end. */
void paint_leaf(const struct painter *painter, struct vec from, struct vec to, float width,
		const struct ink *ink);
void paint_petal(const struct painter *painter, struct vec from, struct vec to, float width,
		 const struct ink *ink);

/* An upright shape from a lathe, around x = 0, whose radii are evenly spaced from top to bottom. */
struct profile {
	float top;
	float bottom;
	int count;
	float radii[16];
};

float profile_radius(const struct profile *profile, float y);
void paint_turned(const struct painter *painter, const struct profile *profile,
		  const struct ink *ink);
