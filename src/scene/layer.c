/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Making layers, and drawing them tile by tile. */
#include <math.h>

#include "base/util.h"
#include "scene/model.h"
#include "scene/picture.h"
#include "scene/resample.h"
#include "scene/spectrum-tables.h"
#include "scene/video.h"

/* Beyond the reach of shake, room for the widest blur. */
#define BLUR_MARGIN 0.04

#define TILE_BYTES (sizeof(rgba) * TILE_WIDTH * TILE_HEIGHT)

struct job {
	const struct layer *layer;
	const struct image *image;
	const struct scene_canvas *canvas;
	/* For each thread, a tile's pixels and then its scratch memory. */
	char *memory;
	size_t thread_bytes;
};

struct layer *layer_add(struct scene *scene, const struct part *part, layer_draw *draw)
{
	int index = scene->layer_count++;
	struct layer *layer = index < SCENE_MAX_LAYERS ? &scene->layers[index] : &scene->excess;
	double margin = part->backdrop && index ? BLUR_MARGIN + scene_shake_limit(scene) : 0;
	struct scene_point half = { part->size.x / 2 + margin, part->size.y / 2 + margin };

	*layer = (struct layer){ .part = part, .draw = draw, .distance_ratio = 1 };
	layer->info = (struct scene_layer){
		.opaque = !index,
		.min = { part->place.x - half.x, part->place.y - half.y },
		.max = { part->place.x + half.x, part->place.y + half.y },
		.planes = 3,
		.emissive = part->emissive,
		.moves = part->velocity.x != 0 || part->velocity.y != 0,
	};
	memcpy(layer->info.reflectance, srgb_reflectances, sizeof(srgb_reflectances));
	return layer;
}

void layer_limit(struct layer *layer, struct scene_point min, struct scene_point max)
{
	struct scene_layer *info = &layer->info;

	info->min.x = CLAMP(min.x, info->min.x, info->max.x);
	info->min.y = CLAMP(min.y, info->min.y, info->max.y);
	info->max.x = CLAMP(max.x, info->min.x, info->max.x);
	info->max.y = CLAMP(max.y, info->min.y, info->max.y);
}

void layer_set_spectrum(struct layer *layer, const struct spectrum *reflectance)
{
	layer->info.planes = 1;
	memset(layer->info.reflectance, 0, sizeof(layer->info.reflectance));
	for (int i = 0; i < SPECTRUM_SAMPLES; i++)
		layer->info.reflectance[0].at[i] = reflectance ? reflectance->at[i] : 1;
}

void layer_draw_plain(const struct layer *layer, const struct image *image, const struct tile *tile)
{
	(void)image;
	for (int i = 0; i < tile->width * tile->height; i++)
		tile->pixels[i] = layer->colour;
}

bool layer_covers(const struct layer *layer, struct scene_point point)
{
	const struct scene_layer *info = &layer->info;

	if (point.x < info->min.x || point.x > info->max.x || point.y < info->min.y ||
	    point.y > info->max.y)
		return false;

	if (layer->part->image.pixels)
		return picture_covers(layer, point);

	const double pitch = 1e-3;
	rgba pixel = { 0 };
	struct tile tile = {
		1, 1, { point.x - pitch / 2, point.y - pitch / 2 }, pitch, &pixel, NULL
	};

	layer->draw(layer, NULL, &tile);
	return pixel[3] >= 0.5f;
}

static bool touches_bounds(const struct scene_layer *info, const struct tile *tile)
{
	return tile_overlap(tile->origin.x, tile->width * tile->pitch, info->min.x, info->max.x) >
		       0 &&
	       tile_overlap(tile->origin.y, tile->height * tile->pitch, info->min.y, info->max.y) >
		       0;
}

static void clip_to_bounds(const struct scene_layer *info, const struct tile *tile)
{
	float across[TILE_WIDTH];
	rgba *pixel = tile->pixels;
	int width = tile->width;

	for (int x = 0; x < width; x++)
		across[x] = tile_overlap(tile->origin.x + x * tile->pitch, tile->pitch, info->min.x,
					 info->max.x);

	for (int y = 0; y < tile->height; y++) {
		float down = tile_overlap(tile->origin.y + y * tile->pitch, tile->pitch,
					  info->min.y, info->max.y);

		for (int x = 0; x < width; x++)
			*pixel++ *= across[x] * down;
	}
}

/* Filters overshoot, but no reflectance may pass its coverage, nor that 1. */
static void quantise_row(const float *restrict pixels, int16_t planes[restrict 4][TILE_WIDTH],
			 int width)
{
	for (int x = 0; x < width; x++) {
		int16_t values[4];

		for (int c = 0; c < 4; c++) {
			int value = (int)(pixels[4 * x + c] * SCENE_ONE + 0.5f);

			values[c] = CLAMP(value, 0, SCENE_ONE);
		}

		for (int c = 0; c < 4; c++)
			planes[c][x] = MIN(values[c], values[3]);
	}
}

static void store(const struct job *job, const struct tile *tile, int left, int top)
{
	const struct scene_canvas *canvas = job->canvas;
	size_t bytes = tile->width * sizeof(int16_t);
	int16_t planes[4][TILE_WIDTH];

	for (int y = 0; y < tile->height; y++) {
		ptrdiff_t at = (top + y) * canvas->stride + left;

		quantise_row((const float *)(tile->pixels + y * tile->width), planes, tile->width);
		for (int c = 0; c < job->layer->info.planes; c++)
			memcpy(canvas->planes[c] + at, planes[c], bytes);
		if (canvas->coverage)
			memcpy(canvas->coverage + at, planes[3], bytes);
	}
}

static void draw_strip(void *context, int index, int thread)
{
	const struct job *job = context;
	const struct scene_canvas *canvas = job->canvas;
	const struct scene_layer *info = &job->layer->info;
	char *memory = job->memory + thread * job->thread_bytes;
	int top = index * TILE_HEIGHT;

	for (int left = 0; left < canvas->width; left += TILE_WIDTH) {
		struct tile tile = {
			.width = MIN(canvas->width - left, TILE_WIDTH),
			.height = MIN(canvas->height - top, TILE_HEIGHT),
			.origin = { canvas->origin.x + left * canvas->pitch,
				    canvas->origin.y + top * canvas->pitch },
			.pitch = canvas->pitch,
			.pixels = (rgba *)memory,
			.scratch = memory + TILE_BYTES,
		};

		if (!info->opaque && !touches_bounds(info, &tile))
			continue;

		memset(tile.pixels, 0, sizeof(rgba) * tile.width * tile.height);
		job->layer->draw(job->layer, job->image, &tile);
		if (!info->opaque)
			clip_to_bounds(info, &tile);
		store(job, &tile, left, top);
	}
}

int scene_draw(struct scene *scene, int index, int picture, const struct scene_canvas *canvas,
	       struct pool *pool, struct error *error)
{
	const struct layer *layer = &scene->layers[index];
	const struct part *part = layer->part;
	struct job job = { layer, &part->image, canvas, NULL, TILE_BYTES };
	struct image frame = { 0 };

	if (picture && part->video.count) {
		int ret = video_read(&part->video, picture, &frame, error);

		if (ret)
			return ret;
		job.image = &frame;
	}

	job.thread_bytes += part->image.pixels ? RESAMPLE_SCRATCH_BYTES : 0;
	job.memory = aligned_alloc(64, job.thread_bytes * pool_threads(pool));

	int ret = job.memory ? 0 : error_no_memory(error);

	if (!ret)
		pool_run(pool, DIV_ROUND_UP(canvas->height, TILE_HEIGHT), draw_strip, &job);

	free(job.memory);
	image_free(&frame);
	return ret;
}
