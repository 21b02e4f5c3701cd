/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * A scene from the inside. A file describes parts: the scene itself, and each item
 * of its `layers`. A part's content turns into one or more of the layers of scene.h.
 */
#pragma once

#include "base/conf.h"
#include "base/image.h"
#include "scene/scene.h"
#include "scene/tile.h"
#include "scene/track.h"

#define SCENE_MAX_PARTS 33
#define SCENE_MIN_DISTANCE_M 0.01
#define SCENE_MAX_DISTANCE_M 1e6
#define SCENE_DEFAULT_DISTANCE_M 1.5
#define GREY_CARD 0.18f

/* Numbered picture files. Zeroed, it is a still picture. */
struct video {
	/* The path of the first, where `digits` characters at `number_at` spell `first`. */
	char *path;
	int number_at;
	int digits;
	int first;
	int count;
	double fps;
};

struct part {
	char *name;
	/* Gives each setting for which the part has no value of its own. */
	const struct part *parent;
	struct track tracks[SETTINGS];

	/* The frame that the content covers. A backdrop goes on beyond it. */
	struct scene_point place;
	struct scene_point size;
	bool backdrop;
	bool emissive;

	/* In view widths per second. A part that never turns has 0 for `turn_every_s`. */
	struct scene_point velocity;
	double turn_every_s;

	/* For a video, its first picture. */
	struct image image;
	struct image depth;
	struct video video;
};

struct layer;

/* `image` is the part's picture of the moment. */
typedef void layer_draw(const struct layer *layer, const struct image *image,
			const struct tile *tile);

struct layer {
	struct scene_layer info;
	const struct part *part;

	layer_draw *draw;
	/* For `draw` alone. */
	rgba colour;
	const void *data;
	int level;

	/* If not 0, the layer stays here. Otherwise it is at `distance_ratio` times its part's. */
	double distance_m;
	double distance_ratio;
	/* If it has any lux, this replaces the part's lights. */
	struct scene_light glow;
};

struct scene {
	double aspect;
	double shake;
	/* The stream's time at the scene's time 0. */
	double origin_s;
	struct fault *faults;
	int fault_count;
	/* Part 0 is the top level of the file, and the parent of the others. */
	struct part parts[SCENE_MAX_PARTS];
	int part_count;
	struct layer layers[SCENE_MAX_LAYERS];
	int layer_count;
	/* Takes the place of layers beyond the limit, so that only the loader need check. */
	struct layer excess;
};

/*
 * Add a layer of linear sRGB that fills its part's frame, and return it for the
 * caller to adjust.
 */
struct layer *layer_add(struct scene *scene, const struct part *part, layer_draw *draw);

/* Shrink a layer's bounds to fit in these. */
void layer_limit(struct layer *layer, struct scene_point min, struct scene_point max);

/* Give a layer one plane, of this spectrum or, for NULL, of a perfect white. */
void layer_set_spectrum(struct layer *layer, const struct spectrum *reflectance);

/* Fills the tile with the layer's `colour`. */
layer_draw layer_draw_plain;

/* Does the layer, before any displacement, hide most of what is behind this point? */
bool layer_covers(const struct layer *layer, struct scene_point point);
