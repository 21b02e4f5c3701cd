/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "scene/art/paint.h"

struct shape;

/*
 * Give each pixel's distance outside the shape. The span's `u` and `v` come in as
 * lengths across and along from the centre, and leave as the ink expects them.
 */
typedef void outline(const struct shape *shape, struct span *span, float *restrict distances);

struct shape {
	outline *trace;
	/* A box around the shape, whose length lies along the unit vector `axis`. */
	struct vec centre;
	struct vec axis;
	float half_width;
	float half_length;
	float radius;
	const void *data;
};

struct painter painter_at(const struct painter *painter, struct vec place, float scale)
{
	struct painter moved = *painter;

	moved.origin =
		VEC((painter->origin.x - place.x) / scale, (painter->origin.y - place.y) / scale);
	moved.pitch = painter->pitch / scale;
	return moved;
}

static struct rect painter_rect(const struct painter *painter)
{
	struct vec origin = painter->origin;

	return rect_grow(RECT(origin.x, origin.y, origin.x + painter->width * painter->pitch,
			      origin.y + painter->height * painter->pitch),
			 painter->pitch);
}

bool painter_sees(const struct painter *painter, struct rect rect)
{
	struct rect seen = painter_rect(painter);

	return rect.right > seen.left && rect.left < seen.right && rect.bottom > seen.top &&
	       rect.top < seen.bottom;
}

/* Narrow a range of pixels to those where `start` + i * `step` is within `limit` of 0. */
static void narrow(int range[2], float start, float step, float limit)
{
	if (fabsf(step) < 1e-12f) {
		range[1] = fabsf(start) > limit ? range[0] : range[1];
		return;
	}

	float middle = -start / step, reach = limit / fabsf(step);

	range[0] = (int)CLAMP(middle - reach, range[0], range[1]);
	range[1] = (int)CLAMP(middle + reach + 1, range[0], range[1]);
}

/* A glaze must take in all of the soft edge beneath it, or leave a bright rim. */
static float cover_at_edge(const struct ink *ink)
{
	return ink->glaze ? 1.4f : 0.5f;
}

static void fill_span(const struct shape *shape, const struct ink *ink, float opacity,
		      struct span *span, rgba *restrict pixels)
{
	float sharpness = 1 / MAX(ink->soft, span->pitch), eased = ink->soft > span->pitch;
	float at_edge = cover_at_edge(ink);
	float covers[TILE_WIDTH];
	rgba colours[TILE_WIDTH];
	int count = span->count;

	shape->trace(shape, span, covers);
	for (int i = 0; i < count; i++) {
		float cover = saturate(at_edge - covers[i] * sharpness);

		covers[i] = opacity * (cover + eased * (cover * cover * (3 - 2 * cover) - cover));
	}

	if (ink->glaze)
		memcpy(colours, pixels, count * sizeof(*pixels));
	ink_colours(ink, span, colours);

	for (int i = 0; i < count && ink->glaze; i++)
		pixels[i] = mix(pixels[i], colours[i], covers[i]);

	for (int i = 0; i < count && !ink->glaze; i++) {
		rgba colour = colours[i] * covers[i];

		pixels[i] = pixels[i] * (1 - colour[3]) + colour;
	}
}

static void fill(const struct painter *painter, struct shape shape, const struct ink *ink)
{
	float pitch = painter->pitch, margin = MAX(ink->soft, pitch) * cover_at_edge(ink);
	/* What is thinner than a pixel is drawn a pixel wide, and fainter. */
	float opacity =
		saturate(2 * shape.half_width / pitch) * saturate(2 * shape.half_length / pitch);
	struct vec axis = shape.axis;

	shape.half_width = MAX(shape.half_width, pitch / 2);
	shape.half_length = MAX(shape.half_length, pitch / 2);

	float across = shape.half_width + margin, along = shape.half_length + margin;
	float x = painter->origin.x + pitch / 2 - shape.centre.x;
	float top = painter->origin.y + pitch / 2 - shape.centre.y;
	int rows[2] = { 0, painter->height }, reach[2] = { 0, painter->width };
	struct span span;

	narrow(rows, top, pitch, fabsf(axis.y) * along + fabsf(axis.x) * across);
	narrow(reach, x, pitch, fabsf(axis.x) * along + fabsf(axis.y) * across);

	for (int row = rows[0]; row < rows[1] && reach[0] < reach[1]; row++) {
		float y = top + row * pitch;
		float u = x * axis.y - y * axis.x, v = x * axis.x + y * axis.y;
		int range[2] = { reach[0], reach[1] };

		narrow(range, u, pitch * axis.y, across);
		narrow(range, v, pitch * axis.x, along);
		span.x = painter->origin.x + (range[0] + 0.5f) * pitch;
		span.y = painter->origin.y + (row + 0.5f) * pitch;
		span.pitch = pitch;
		span.count = range[1] - range[0];
		span.tilt = 0;
		for (int i = 0; i < span.count; i++) {
			span.u[i] = u + (range[0] + i) * pitch * axis.y;
			span.v[i] = v + (range[0] + i) * pitch * axis.x;
		}

		if (span.count)
			fill_span(&shape, ink, opacity, &span,
				  painter->pixels + row * painter->width + range[0]);
	}
}

static struct shape upright(outline *trace, struct rect rect, float radius, const void *data)
{
	return (struct shape){ trace,
			       { (rect.left + rect.right) / 2, (rect.top + rect.bottom) / 2 },
			       { 0, 1 },
			       (rect.right - rect.left) / 2,
			       (rect.bottom - rect.top) / 2,
			       radius,
			       data };
}

static struct shape slanted(outline *trace, struct vec from, struct vec to, float width)
{
	float dx = to.x - from.x, dy = to.y - from.y, length = sqrtf(dx * dx + dy * dy);
	struct vec axis = length > 0 ? VEC(dx / length, dy / length) : VEC(0, 1);

	return (struct shape){
		trace, between(from, to, 0.5f), axis, width / 2, length / 2, 0, NULL
	};
}

static void trace_box(const struct shape *shape, struct span *span, float *restrict distances)
{
	float width = shape->half_width, length = shape->half_length, radius = shape->radius;

	for (int i = 0; i < span->count; i++) {
		float x = fabsf(span->u[i]) - width + radius,
		      y = fabsf(span->v[i]) - length + radius;
		float out_x = MAX(x, 0), out_y = MAX(y, 0), inside = MAX(x, y);

		distances[i] = sqrtf(out_x * out_x + out_y * out_y) + MIN(inside, 0) - radius;
		span->u[i] *= 1 / width;
		span->v[i] *= 1 / length;
	}
}

void paint_box(const struct painter *painter, struct rect rect, float radius, const struct ink *ink)
{
	fill(painter, upright(trace_box, rect, radius, NULL), ink);
}

void paint_line(const struct painter *painter, struct vec from, struct vec to, float width,
		const struct ink *ink)
{
	struct shape shape = slanted(trace_box, from, to, width);

	shape.radius = width / 2;
	shape.half_length += shape.radius;
	fill(painter, shape, ink);
}

void paint_curve(const struct painter *painter, struct vec from, struct vec via, struct vec to,
		 float width, const struct ink *ink)
{
	float size = fabsf(from.x - via.x) + fabsf(from.y - via.y) + fabsf(to.x - via.x) +
		     fabsf(to.y - via.y);
	float wanted = 1 + 0.7f * sqrtf(size / painter->pitch);
	int pieces = (int)CLAMP(wanted, 1, 40);
	struct vec last = from;

	for (int i = 1; i <= pieces; i++) {
		float share = (float)i / pieces;
		struct vec next =
			between(between(from, via, share), between(via, to, share), share);

		paint_line(painter, last, next, width, ink);
		last = next;
	}
}

static void trace_band(const struct shape *shape, struct span *span, float *restrict distances)
{
	const struct rect *rect = shape->data;
	float distance = MAX(rect->top - span->y, span->y - rect->bottom);

	for (int i = 0; i < span->count; i++)
		distances[i] = distance;
}

void paint_band(const struct painter *painter, float top, float bottom, const struct ink *ink)
{
	struct rect band = { 0, top, 0, bottom },
		    seen = rect_grow(painter_rect(painter), ink->soft);

	seen.top = MAX(seen.top, top);
	seen.bottom = MIN(seen.bottom, bottom);
	if (seen.top < seen.bottom)
		fill(painter, upright(trace_band, seen, 0, &band), ink);
}

/* The shape spans the tile, so a span's pixels are the tile's columns. */
static void trace_ridge(const struct shape *shape, struct span *span, float *restrict distances)
{
	const float *skyline = shape->data;

	for (int i = 0; i < span->count; i++)
		distances[i] = 0.8f * (skyline[i] - span->y);
}

void paint_ridge(const struct painter *painter, float y, float height, float length, int octaves,
		 const struct ink *ink)
{
	struct rect seen = rect_grow(painter_rect(painter), ink->soft);
	float skyline[TILE_WIDTH], highest = INFINITY;

	if (seen.bottom < y - 2 * height)
		return;

	for (int i = 0; i < painter->width; i++)
		skyline[i] = y;
	for (int i = 0; i < octaves; i++) {
		noise_add(skyline, painter->width,
			  (painter->origin.x + painter->pitch / 2) / length, floorf(1000 * y) + i,
			  painter->pitch / length, height);
		length *= 0.45f;
		height *= 0.45f;
	}

	for (int i = 0; i < painter->width; i++)
		highest = MIN(highest, skyline[i]);
	seen.top = MAX(seen.top, highest - painter->pitch - ink->soft);
	if (seen.top < seen.bottom)
		fill(painter, upright(trace_ridge, seen, 0, skyline), ink);
}

static void trace_ellipse(const struct shape *shape, struct span *span, float *restrict distances)
{
	float per_width = 1 / shape->half_width, per_length = 1 / shape->half_length;

	for (int i = 0; i < span->count; i++) {
		float u = span->u[i] * per_width, v = span->v[i] * per_length;
		/* The nudge gives the very centre a direction. */
		float nudged = fabsf(u) + 1e-4f, reach = sqrtf(nudged * nudged + v * v);
		float slope_u = nudged * per_width, slope_v = v * per_length;

		distances[i] = reach * (reach - 1) / sqrtf(slope_u * slope_u + slope_v * slope_v);
		span->u[i] = u;
		span->v[i] = v;
	}
}

void paint_ellipse(const struct painter *painter, struct vec centre, float radius_x, float radius_y,
		   const struct ink *ink)
{
	struct rect rect =
		rect_move(RECT(-radius_x, -radius_y, radius_x, radius_y), centre.x, centre.y);

	fill(painter, upright(trace_ellipse, rect, 0, NULL), ink);
}

static void trace_quad(const struct shape *shape, struct span *span, float *restrict distances)
{
	const struct vec *corners = shape->data;

	trace_box(shape, span, distances);
	for (int side = 0; side < 4; side++) {
		struct vec from = corners[side];
		struct vec axis = slanted(NULL, from, corners[(side + 1) % 4], 0).axis;
		float start = (span->x - from.x) * axis.y - (span->y - from.y) * axis.x;

		for (int i = 0; i < span->count; i++) {
			float distance = start + i * span->pitch * axis.y;

			distances[i] = MAX(distances[i], distance);
		}
	}
}

void paint_quad(const struct painter *painter, const struct vec corners[4], const struct ink *ink)
{
	struct rect rect = { INFINITY, INFINITY, -INFINITY, -INFINITY };

	for (int i = 0; i < 4; i++)
		rect = RECT(MIN(rect.left, corners[i].x), MIN(rect.top, corners[i].y),
			    MAX(rect.right, corners[i].x), MAX(rect.bottom, corners[i].y));
	fill(painter, upright(trace_quad, rect, 0, corners), ink);
}

/* A leaf's `radius` is its bluntness, from 0 to 1. */
static void trace_leaf(const struct shape *shape, struct span *span, float *restrict distances)
{
	float width = shape->half_width, length = shape->half_length, blunt = shape->radius;
	float per_length = 1 / length;

	for (int i = 0; i < span->count; i++) {
		float v = span->v[i] * per_length, bulge = saturate(1 - v * v);
		float pointed = bulge * (0.94f - 0.3f * v),
		      round = sqrtf(bulge) * (0.9f + 0.35f * v);
		float edge = width * (pointed + blunt * (round - pointed));
		float beside = 0.85f * (fabsf(span->u[i]) - edge),
		      beyond = fabsf(span->v[i]) - length;

		distances[i] = MAX(beside, beyond);
		span->u[i] = 2 * saturate(0.5f + 0.5f * span->u[i] / (edge + 0.05f * width)) - 1;
		span->v[i] = v;
	}
}

void paint_leaf(const struct painter *painter, struct vec from, struct vec to, float width,
		const struct ink *ink)
{
	fill(painter, slanted(trace_leaf, from, to, width), ink);
}

void paint_petal(const struct painter *painter, struct vec from, struct vec to, float width,
		 const struct ink *ink)
{
	struct shape shape = slanted(trace_leaf, from, to, width);

	shape.radius = 1;
	fill(painter, shape, ink);
}

/* A cubic B-spline: its curvature is continuous, and so is the shading's slope. */
float profile_radius(const struct profile *profile, float y)
{
	int last = profile->count - 1;
	float at = saturate((y - profile->top) / (profile->bottom - profile->top)) * last;
	int index = MIN((int)at, last - 1);
	const float *r = profile->radii + index;
	float before = index ? r[-1] : 2 * r[0] - r[1];
	float after = index + 1 < last ? r[2] : 2 * r[1] - r[0];
	float t = at - index, s = 1 - t;

	return (before * s * s * s + r[0] * (4 - 3 * t * t * (1 + s)) +
		r[1] * (4 - 3 * s * s * (1 + t)) + after * t * t * t) /
	       6;
}

static void trace_turned(const struct shape *shape, struct span *span, float *restrict distances)
{
	const struct profile *profile = shape->data;
	float radius = profile_radius(profile, span->y), step = shape->half_length / 50;
	float slope = (profile_radius(profile, span->y + step) -
		       profile_radius(profile, span->y - step)) /
		      (2 * step);
	float steepness = 1 / sqrtf(1 + slope * slope);

	span->tilt = -slope * steepness;
	for (int i = 0; i < span->count; i++) {
		float beside = (fabsf(span->u[i]) - radius) * steepness;
		float beyond = fabsf(span->v[i]) - shape->half_length;

		distances[i] = MAX(beside, beyond);
		span->u[i] = 2 * saturate(0.5f + 0.5f * span->u[i] / radius) - 1;
		span->v[i] /= shape->half_length;
	}
}

void paint_turned(const struct painter *painter, const struct profile *profile,
		  const struct ink *ink)
{
	float widest = 0;

	for (int i = 0; i < profile->count; i++)
		widest = MAX(widest, profile->radii[i]);
	fill(painter,
	     upright(trace_turned, RECT(-widest, profile->top, widest, profile->bottom), 0,
		     profile),
	     ink);
}
