/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "scene/picture.h"

#include <math.h>

#include "base/util.h"
#include "scene/resample.h"

#define DEPTH_LEVELS 6

/* What the callbacks of a source need. */
struct view {
	const struct layer *layer;
	const struct image *image;
	/* Linear light for each 8-bit value, and one beyond for interpolation. */
	float linear[257];
};

struct extent {
	int left;
	int top;
	int right;
	int bottom;
};

static void view_init(struct view *view, const struct layer *layer, const struct image *image)
{
	view->layer = layer;
	view->image = image;
	for (int i = 0; i < 257; i++)
		view->linear[i] =
			i <= 10 ? i / 255.0f / 12.92f : powf((i / 255.0f + 0.055f) / 1.055f, 2.4f);
}

/* The curve is so gentle that straight lines between 8-bit values stay within 1e-5. */
static float linear_16(const struct view *view, unsigned int value)
{
	const float *near = view->linear + value / 257;

	return near[0] + (near[1] - near[0]) * (float)(value % 257) * (1 / 257.0f);
}

static void fetch_colours(const void *data, int row, const int *columns, int count, rgba *pixels)
{
	const struct view *view = data;
	const struct image *image = view->image;
	size_t start = (size_t)row * image->width * image->channels;

	for (int i = 0; i < count && image->bits == 8; i++) {
		const uint8_t *in =
			(const uint8_t *)image->pixels + start + columns[i] * image->channels;

		pixels[i] =
			(rgba){ view->linear[in[0]], view->linear[in[1]], view->linear[in[2]], 1 };
	}

	for (int i = 0; i < count && image->bits == 16; i++) {
		const uint16_t *in =
			(const uint16_t *)image->pixels + start + columns[i] * image->channels;

		pixels[i] = (rgba){ linear_16(view, in[0]), linear_16(view, in[1]),
				    linear_16(view, in[2]), 1 };
	}

	/* Nothing is behind a backdrop, so a grey card shows through. */
	rgba behind = view->layer->part->backdrop ? rgba_grey(GREY_CARD) : (rgba){ 0 };

	for (int i = 0; i < count && image->channels == 4; i++) {
		float alpha = image_sample(image, columns[i], row, 3) / 65535.0f;

		pixels[i] = pixels[i] * alpha + behind * (1 - alpha);
	}
}

static int depth_level(const struct image *depth, int x, int y)
{
	return (image_sample(depth, x, y, 1) * (DEPTH_LEVELS - 1) + 32767) / 65535;
}

/* A slice goes on behind the nearer ones, so that blur opens no seam between them. */
static void fetch_mask(const void *data, int row, const int *columns, int count, rgba *pixels)
{
	const struct layer *layer = data;

	for (int i = 0; i < count; i++)
		pixels[i] = rgba_grey(1) * (float)(depth_level(&layer->part->depth, columns[i],
							       row) >= layer->level);
}

static struct scene_point covering_size(const struct part *part, const struct image *image)
{
	double pitch = MAX(part->size.x / image->width, part->size.y / image->height);

	return (struct scene_point){ pitch * image->width, pitch * image->height };
}

static struct source colour_source(const struct view *view)
{
	const struct part *part = view->layer->part;

	return (struct source){ view->image->width, view->image->height,
				part->place,	    covering_size(part, view->image),
				fetch_colours,	    view };
}

/* The map is stretched over the picture, so it may have fewer pixels. */
static struct source mask_source(const struct layer *layer)
{
	const struct part *part = layer->part;

	return (struct source){ part->depth.width, part->depth.height,
				part->place,	   covering_size(part, &part->image),
				fetch_mask,	   layer };
}

/* Draw the mask and take it off the tile again. Returns false if it is empty. */
static bool take_mask(const struct layer *layer, const struct tile *tile, uint8_t *mask, int count)
{
	struct source source = mask_source(layer);
	bool any = false;

	resample(&source, tile, tile->pixels);
	for (int i = 0; i < count; i++) {
		mask[i] = (uint8_t)(CLAMP(tile->pixels[i][3], 0, 1) * 255 + 0.5f);
		tile->pixels[i] = (rgba){ 0 };
		any |= mask[i];
	}

	return any;
}

static void draw(const struct layer *layer, const struct image *image, const struct tile *tile)
{
	int masked = layer->level ? tile->width * tile->height : 0;
	uint8_t mask[TILE_WIDTH * TILE_HEIGHT];
	struct view view;

	if (masked && !take_mask(layer, tile, mask, masked))
		return;

	view_init(&view, layer, image);

	struct source source = colour_source(&view);

	resample(&source, tile, tile->pixels);
	for (int i = 0; i < masked; i++)
		tile->pixels[i] *= mask[i] / 255.0f;
}

bool picture_covers(const struct layer *layer, struct scene_point point)
{
	/* Only the coverage counts, so the table of colours can stay empty. */
	struct view view = { .layer = layer, .image = &layer->part->image };
	struct source colours = colour_source(&view), mask = mask_source(layer);

	return resample_nearest(&colours, point)[3] >= 0.5f &&
	       (!layer->level || resample_nearest(&mask, point)[3] >= 0.5f);
}

void picture_add(struct scene *scene, const struct part *part)
{
	layer_add(scene, part, draw);
}

static void grow(struct extent *extent, const struct extent *other)
{
	*extent = (struct extent){ MIN(extent->left, other->left), MIN(extent->top, other->top),
				   MAX(extent->right, other->right),
				   MAX(extent->bottom, other->bottom) };
}

/* A column or row of the map as a place. At the map's edge its mirror image carries on. */
static double extent_edge(int pixel, int pixels, double centre, double size)
{
	if (pixel <= 0 || pixel >= pixels)
		return pixel <= 0 ? -INFINITY : INFINITY;
	return centre + ((double)pixel / pixels - 0.5) * size;
}

static void limit_to_extent(struct layer *layer, const struct extent *extent)
{
	const int filter_reach = 2;
	struct source map = mask_source(layer);
	struct scene_point min = {
		extent_edge(extent->left - filter_reach, map.width, map.centre.x, map.size.x),
		extent_edge(extent->top - filter_reach, map.height, map.centre.y, map.size.y),
	};
	struct scene_point max = {
		extent_edge(extent->right + filter_reach, map.width, map.centre.x, map.size.x),
		extent_edge(extent->bottom + filter_reach, map.height, map.centre.y, map.size.y),
	};

	layer_limit(layer, min, max);
}

static double level_distance_m(int level, double near_m, double far_m)
{
	return 1 / lerp(1 / far_m, 1 / near_m, level / (DEPTH_LEVELS - 1.0));
}

double picture_add_slices(struct scene *scene, const struct part *part, double near_m, double far_m)
{
	const struct image *depth = &part->depth;
	double centre_m = level_distance_m(depth_level(depth, depth->width / 2, depth->height / 2),
					   near_m, far_m);
	struct extent extents[DEPTH_LEVELS];
	bool first = true;

	for (int level = 0; level < DEPTH_LEVELS; level++)
		extents[level] = (struct extent){ depth->width, depth->height, 0, 0 };

	for (int y = 0; y < depth->height; y++) {
		for (int x = 0; x < depth->width; x++)
			grow(&extents[depth_level(depth, x, y)],
			     &(struct extent){ x, y, x + 1, y + 1 });
	}

	for (int level = 0; level < DEPTH_LEVELS; level++) {
		if (!extents[level].right)
			continue;

		struct layer *layer = layer_add(scene, part, draw);

		for (int nearer = level + 1; nearer < DEPTH_LEVELS; nearer++)
			grow(&extents[level], &extents[nearer]);

		layer->level = first ? 0 : level;
		layer->distance_ratio = level_distance_m(level, near_m, far_m) / centre_m;
		limit_to_extent(layer, &extents[level]);
		first = false;
	}

	return centre_m;
}
