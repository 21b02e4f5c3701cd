/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "scene/chart.h"

#include <math.h>

#include "base/util.h"
#include "scene/checker.h"

#define EDGE_DEGREES 5
#define EDGE_DARK 0.1
#define EDGE_LIGHT 0.4

/* A frame wider than 16:9 is too low for the checker at its usual size. */
static double checker_scale(const struct part *part)
{
	return MIN(part->size.x, part->size.y * 16 / 9);
}

static void draw_card(const struct layer *layer, const struct image *image, const struct tile *tile)
{
	const struct part *part = layer->part;
	double half_width = checker_scale(part) * CHECKER_CARD_WIDTH / 2;
	double half_height = checker_scale(part) * CHECKER_CARD_HEIGHT / 2;
	double left = tile->origin.x - part->place.x, top = tile->origin.y - part->place.y;
	float across[TILE_WIDTH];
	int width = tile->width;

	(void)image;
	for (int x = 0; x < width; x++)
		across[x] =
			tile_overlap(left + x * tile->pitch, tile->pitch, -half_width, half_width);

	for (int y = 0; y < tile->height; y++) {
		float down =
			tile_overlap(top + y * tile->pitch, tile->pitch, -half_height, half_height);

		for (int x = 0; x < width; x++)
			tile->pixels[y * width + x] = rgba_grey(
				lerp(GREY_CARD, CHECKER_CARD_REFLECTANCE, across[x] * down));
	}
}

static void add_patch(struct scene *scene, const struct part *part, int patch)
{
	struct layer *layer = layer_add(scene, part, layer_draw_plain);
	struct scene_point centre = checker_centre(patch);
	double scale = checker_scale(part), half = scale * CHECKER_PATCH_SIZE / 2;
	double x = part->place.x + scale * centre.x, y = part->place.y + scale * centre.y;
	struct spectrum reflectance;

	checker_reflectance(patch, &reflectance);
	layer_set_spectrum(layer, &reflectance);
	layer_limit(layer, (struct scene_point){ x - half, y - half },
		    (struct scene_point){ x + half, y + half });
	layer->colour = rgba_grey(1);
}

/* The integral of CLAMP(x, 0, 1). */
static double ramp_area(double x)
{
	return x <= 0 ? 0 : x < 1 ? x * x / 2 : x - 0.5;
}

static void draw_edge(const struct layer *layer, const struct image *image, const struct tile *tile)
{
	double slope = tan(EDGE_DEGREES * M_PI / 180);
	double left = (tile->origin.x - layer->part->place.x) / tile->pitch;
	double top = (tile->origin.y - layer->part->place.y) / tile->pitch;

	(void)image;
	for (int y = 0; y < tile->height; y++) {
		for (int x = 0; x < tile->width; x++) {
			/* From the edge to the pixel's top right corner, in pixels. */
			double beyond = CLAMP(left + x + 1 - (top + y) * slope, -1, 2);
			double light =
				(ramp_area(beyond) - ramp_area(beyond - slope)) * (1 / slope);

			tile->pixels[y * tile->width + x] =
				rgba_grey(lerp(EDGE_DARK, EDGE_LIGHT, light));
		}
	}
}

void chart_add(struct scene *scene, const struct part *part, enum chart chart)
{
	static layer_draw *const draws[] = {
		[CHART_GREY] = layer_draw_plain,
		[CHART_COLOUR_CHECKER] = draw_card,
		[CHART_SLANTED_EDGE] = draw_edge,
	};
	struct layer *layer = layer_add(scene, part, draws[chart]);

	layer->colour = rgba_grey(GREY_CARD);
	layer_set_spectrum(layer, NULL);
	for (int i = 0; chart == CHART_COLOUR_CHECKER && i < CHECKER_PATCHES; i++)
		add_patch(scene, part, i);
}
