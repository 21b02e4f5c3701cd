/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "scene/drawing.h"

#include <assert.h>

#include "scene/art/sheets.h"

static const char *const names[] = {
	"still-life", "office", "window", "street", "flower", "landscape", "wall", "target", NULL,
};

static const struct drawing *const drawings[] = {
	&drawing_still_life, &drawing_office,	 &drawing_window, &drawing_street,
	&drawing_flower,     &drawing_landscape, &drawing_wall,	  &drawing_target,
};

static_assert(ARRAY_SIZE(names) == ARRAY_SIZE(drawings) + 1, "each drawing needs a name");

/* A drawing covers its frame, as a picture does. */
static double scale_of(const struct part *part)
{
	return MAX(part->size.x, part->size.y / DRAWING_HEIGHT);
}

static void draw(const struct layer *layer, const struct image *image, const struct tile *tile)
{
	const struct sheet *sheet = layer->data;
	const struct part *part = layer->part;
	double scale = scale_of(part);
	struct painter painter = {
		tile->width,
		tile->height,
		{ (tile->origin.x - part->place.x) / scale,
		  (tile->origin.y - part->place.y) / scale },
		tile->pitch / scale,
		tile->pixels,
	};

	(void)image;
	sheet->paint(&painter);
}

static struct scene_point in_view(const struct part *part, double x, double y)
{
	return (struct scene_point){ part->place.x + x * scale_of(part),
				     part->place.y + y * scale_of(part) };
}

static void add_sheet(struct scene *scene, const struct part *part, const struct sheet *sheet)
{
	struct layer *layer = layer_add(scene, part, draw);
	struct rect bounds = sheet->bounds;
	struct error unused;

	layer->data = sheet;
	layer->distance_m = sheet->distance_m;
	layer->info.emissive |= sheet->emissive;
	layer->glow.lux = sheet->lux;
	if (sheet->illuminant)
		spectrum_illuminant(sheet->illuminant, &layer->glow.spectrum, &unused);
	if (bounds.left < bounds.right)
		layer_limit(layer, in_view(part, bounds.left, bounds.top),
			    in_view(part, bounds.right, bounds.bottom));

	/* A frame of another shape may leave a sheet out altogether. */
	if (layer->info.min.x >= layer->info.max.x || layer->info.min.y >= layer->info.max.y)
		scene->layer_count -= !layer->info.opaque;
}

double drawing_add(struct scene *scene, const struct part *part, struct conf *node)
{
	const struct drawing *drawing = drawings[conf_choice(node, names, 0)];

	for (int i = 0; i < DRAWING_MAX_SHEETS && drawing->sheets[i].paint; i++)
		add_sheet(scene, part, &drawing->sheets[i]);
	return drawing->subject_distance_m;
}
