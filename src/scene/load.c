/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* From a scene file to parts and layers. docs/scenes.rst describes the format. */
#include <math.h>
#include "base/shipped.h"
#include "base/text.h"
#include "base/util.h"
#include "scene/chart.h"
#include "scene/drawing.h"
#include "scene/model.h"
#include "scene/picture.h"
#include "scene/settings.h"
#include "scene/video.h"

#define NEWEST_VERSION 1
/* For places, sizes and speeds, in view widths. */
#define MAX_REACH 100

enum content {
	CONTENT_IMAGE,
	CONTENT_VIDEO,
	CONTENT_CHART,
	CONTENT_DRAWING,
	CONTENT_COLOUR,
	CONTENT_NONE,
};

static const char *const content_keys[] = { "image", "video", "chart", "drawing", "colour" };

static enum content find_content(struct conf *map)
{
	enum content found = CONTENT_NONE;

	for (enum content content = 0; content < CONTENT_NONE; content++) {
		struct conf *node = conf_key(map, content_keys[content]);

		if (conf_present(node) && found != CONTENT_NONE)
			conf_fail(node, "cannot go with '%s'; make one of them a layer",
				  content_keys[found]);
		else if (conf_present(node))
			found = content;
	}

	return found;
}

/* A key that means something only beside another. */
static struct conf *dependent_key(struct conf *map, const char *key, const char *needed)
{
	struct conf *node = conf_key(map, key);

	if (conf_present(node) && !conf_present(conf_key(map, needed)))
		conf_fail(node, "needs '%s' beside it", needed);
	return node;
}

static struct scene_point read_point(struct conf *node, double min)
{
	double xy[2];

	if (!conf_numbers(node, 2, min, MAX_REACH, xy))
		return (struct scene_point){ 0, 0 };
	return (struct scene_point){ xy[0], xy[1] };
}

static void read_image(const struct scene *scene, struct conf *node, struct image *image)
{
	const char *path = conf_path(node);
	struct error error;
	size_t pixels = 0;

	if (!path || conf_failed(node))
		return;

	for (int i = 0; i < scene->part_count; i++) {
		const struct part *part = &scene->parts[i];

		pixels += (size_t)part->image.width * part->image.height +
			  (size_t)part->depth.width * part->depth.height;
	}

	if (pixels > IMAGE_MAX_PIXELS)
		conf_fail(node, "the pictures before this one already pass 100 megapixels in all");
	else if (image_read(path, image, &error))
		conf_fail(node, "%s", error.text);
}

static void read_pictures(const struct scene *scene, struct part *part, struct conf *map)
{
	struct conf *video = conf_key(map, "video");
	double fps = conf_number(dependent_key(map, "fps", "video"), 0.001, 1000, 30);
	const char *path = conf_path(video);
	struct error error;

	read_image(scene, path ? video : conf_key(map, "image"), &part->image);
	read_image(scene, dependent_key(map, "depth", "image"), &part->depth);
	if (path && !conf_failed(map) && video_open(&part->video, path, fps, &error))
		conf_fail(video, "%s", error.text);
}

/* A width alone keeps a picture's proportions, and makes anything else square. */
static void read_size(struct part *part, struct conf *node)
{
	const double min = 1e-4;

	if (conf_is_list(node)) {
		part->size = read_point(node, min);
	} else if (conf_present(node)) {
		part->size.x = part->size.y = conf_number(node, min, MAX_REACH, 1);
		if (part->image.pixels)
			part->size.y *= (double)part->image.height / part->image.width;
	}
}

static void add_colour(struct scene *scene, const struct part *part, struct conf *node)
{
	struct layer *layer = layer_add(scene, part, layer_draw_plain);
	double rgb[3];

	if (!conf_is_list(node)) {
		layer->colour = rgba_grey(conf_number(node, 0, 1, 0));
		layer_set_spectrum(layer, NULL);
	} else if (conf_numbers(node, 3, 0, 1, rgb)) {
		layer->colour = (rgba){ rgb[0], rgb[1], rgb[2], 1 };
	}
}

/* Returns the distance that the content brings with it, or 0. */
static double add_picture(struct scene *scene, const struct part *part, struct conf *map)
{
	struct conf *near = conf_key(map, "near"), *far = conf_key(map, "far");
	struct conf *distance = conf_key(map, "distance");
	double near_m = conf_number(near, SCENE_MIN_DISTANCE_M, SCENE_MAX_DISTANCE_M, 0.5);
	double far_m = conf_number(far, SCENE_MIN_DISTANCE_M, SCENE_MAX_DISTANCE_M, 10);

	if (!part->depth.pixels) {
		picture_add(scene, part);
		return 0;
	}

	if (conf_present(distance))
		conf_fail(distance, "cannot go with 'depth'; set 'near' and 'far'");
	if (near_m >= far_m)
		conf_fail(conf_present(near) ? near : far,
			  "near (%g m) must be less than far (%g m)", near_m, far_m);
	return picture_add_slices(scene, part, near_m, far_m);
}

static void add_content(struct scene *scene, struct part *part, struct conf *map,
			enum content content)
{
	static const char *const charts[] = { "grey", "colour-checker", "slanted-edge", NULL };
	double distance_m = 0;

	if (content == CONTENT_CHART)
		chart_add(scene, part, conf_choice(conf_key(map, "chart"), charts, CHART_GREY));
	else if (content == CONTENT_DRAWING)
		distance_m = drawing_add(scene, part, conf_key(map, "drawing"));
	else if (content == CONTENT_COLOUR)
		add_colour(scene, part, conf_key(map, "colour"));
	else if (part->image.pixels)
		distance_m = add_picture(scene, part, map);

	if (distance_m > 0 && settings_start_distance(part, distance_m))
		conf_fail(map, "out of memory");

	if (scene->layer_count > SCENE_MAX_LAYERS) {
		conf_fail(map, "makes more than %d layers in all; a colour checker takes 25",
			  SCENE_MAX_LAYERS);
		scene->layer_count = SCENE_MAX_LAYERS;
	}
}

/* The keys that the top level and a layer share. `size` is NULL for the top level. */
static void read_part(struct scene *scene, struct part *part, struct conf *map,
		      enum content content, struct conf *size)
{
	part->emissive = conf_bool(conf_key(map, "emissive"), false);
	dependent_key(map, "near", "depth");
	dependent_key(map, "far", "depth");
	read_pictures(scene, part, map);
	if (size)
		read_size(part, size);
	add_content(scene, part, map, content);
	settings_read(part, map);
}

static void read_name(struct scene *scene, struct part *part, struct conf *node)
{
	const char *name = conf_string(node, NULL);

	for (const struct part *other = scene->parts; name && other < part; other++) {
		if (other->name && text_same_name(other->name, name))
			conf_fail(node, "another layer is named '%.60s'", name);
	}

	part->name = name ? strdup(name) : NULL;
	if (name && !part->name)
		conf_fail(node, "out of memory");
}

/* A layer that names no content is a grey card, so that a misspelt key gets the blame. */
static void read_layer(struct scene *scene, struct conf *map)
{
	struct part *part = &scene->parts[scene->part_count++];
	struct conf *place = conf_key(map, "place"), *size = conf_key(map, "size");
	struct conf *motion = conf_key(map, "motion");
	enum content content = find_content(map);

	part->parent = &scene->parts[0];
	part->size = part->parent->size;
	part->place = read_point(place, -MAX_REACH);
	part->velocity = read_point(conf_key(motion, "velocity"), -MAX_REACH);
	part->turn_every_s =
		conf_number(dependent_key(motion, "turn_every", "velocity"), 1e-3, 1e6, 0);
	read_name(scene, part, conf_key(map, "name"));

	part->backdrop = !scene->layer_count && !conf_present(place) && !conf_present(size) &&
			 !conf_present(motion);
	if (!scene->layer_count && !part->backdrop)
		chart_add(scene, part->parent, CHART_GREY);

	read_part(scene, part, map, content == CONTENT_NONE ? CONTENT_CHART : content, size);
}

static int read_file(struct scene *scene, const char *path, struct error *error)
{
	struct conf *root = conf_open(path, NEWEST_VERSION, error);

	if (!root)
		return -EINVAL;

	enum content content = find_content(root);
	struct conf *layers = conf_key(root, "layers");
	int count = conf_count(layers, SCENE_MAX_PARTS - 1);

	scene->shake = conf_number(conf_key(root, "shake"), 0, 20, 0);
	read_part(scene, &scene->parts[0], root,
		  content == CONTENT_NONE && !count ? CONTENT_DRAWING : content, NULL);
	for (int i = 0; i < count; i++)
		read_layer(scene, conf_item(layers, i));
	settings_read_timeline(scene, conf_key(root, "timeline"));
	return conf_close(root, error);
}

static bool named_as_picture(const char *path)
{
	static const char *const endings[] = { ".png", ".jpg", ".jpeg", NULL };
	const char *dot = strrchr(path, '.');

	return dot && text_find_name(dot, endings) >= 0;
}

static int read_scene(struct scene *scene, const char *path, struct error *error)
{
	struct part *root = &scene->parts[scene->part_count++];

	root->size = (struct scene_point){ 1, scene->aspect };
	root->backdrop = true;
	if (settings_init(root))
		return error_no_memory(error);

	if (!image_recognise(path) && !named_as_picture(path))
		return read_file(scene, path, error);

	picture_add(scene, root);
	return image_read(path, &root->image, error);
}

struct scene *scene_load(const char *name, double aspect, struct error *error)
{
	char path[PATH_MAX];

	if (shipped_find(SHIPPED_SCENE, name ? name : "default", path, error))
		return NULL;

	struct scene *scene = calloc(1, sizeof(*scene));

	if (!scene) {
		error_no_memory(error);
		return NULL;
	}

	scene->aspect = aspect;
	if (!read_scene(scene, path, error))
		return scene;

	scene_free(scene);
	return NULL;
}

void scene_free(struct scene *scene)
{
	for (int i = 0; scene && i < scene->part_count; i++) {
		struct part *part = &scene->parts[i];

		for (int setting = 0; setting < SETTINGS; setting++)
			track_free(&part->tracks[setting]);
		image_free(&part->image);
		image_free(&part->depth);
		video_close(&part->video);
		free(part->name);
	}

	if (scene)
		free(scene->faults);
	free(scene);
}

void scene_first_faults(const char *name, void (*found)(void *context, const struct fault *fault),
			void *context)
{
	char path[PATH_MAX];
	struct error unused;
	struct fault fault;

	if (!name || shipped_find(SHIPPED_SCENE, name, path, &unused) || image_recognise(path))
		return;

	struct conf *root = conf_open(path, NEWEST_VERSION, &unused);

	if (!root)
		return;

	struct conf *list = conf_key(root, "timeline");

	for (int i = 0, count = conf_count(list, INT_MAX); i < count; i++) {
		struct conf *entry = conf_item(list, i);

		if (conf_number(conf_key(entry, "at"), 0, INFINITY, 1) > 0 ||
		    !conf_present(conf_key(entry, "fault")))
			continue;

		fault_read(entry, &fault);
		if (!conf_failed(root))
			found(context, &fault);
	}

	conf_close(root, &unused);
}
