/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "scene/resample.h"

#include <assert.h>
#include <math.h>

#include "base/util.h"

/* Beyond this reduction source pixels are skipped, which bounds the time and the memory. */
#define MAX_RATIO 64
#define MAX_TAPS (4 * MAX_RATIO + 1)
#define MAX_SPAN (TILE_WIDTH * MAX_RATIO + MAX_TAPS + 2)

/* The filter along one axis. Its inputs are every `skip`th pixel of the endless source. */
struct axis {
	int size;
	int64_t skip;
	/* The first input that any output uses, and how many are used. */
	int64_t start;
	int span;
	int taps;
	int *firsts;
	float *weights;
};

struct scratch {
	rgba row[MAX_SPAN];
	int columns[MAX_SPAN];
	int firsts[TILE_WIDTH + TILE_HEIGHT];
	float weights[(TILE_WIDTH + TILE_HEIGHT) * MAX_TAPS];
};

static_assert(sizeof(struct scratch) <= RESAMPLE_SCRATCH_BYTES, "the scratch memory is too small");

static double catmull_rom(double x)
{
	x = fabs(x);
	if (x < 1)
		return (1.5 * x - 2.5) * x * x + 1;
	return x < 2 ? ((2.5 - 0.5 * x) * x - 4) * x + 2 : 0;
}

static int mirror(int64_t index, int size)
{
	if (index >= 0 && index < size)
		return (int)index;

	index = (index < 0 ? -1 - index : index) % (2 * (int64_t)size);
	return (int)(index < size ? index : 2 * (int64_t)size - 1 - index);
}

/* Outputs are `ratio` source pixels wide, and the first starts at `edge`. */
static void plan(struct axis *axis, double edge, double ratio, int count)
{
	axis->skip = (int64_t)ceil(ratio / MAX_RATIO);

	double width = MAX(ratio / (double)axis->skip, 1);

	axis->taps = MIN((int)ceil(4 * width - 1e-6), MAX_TAPS);
	for (int i = 0; i < count; i++) {
		double centre = (edge + (i + 0.5) * ratio - 0.5) / (double)axis->skip;
		int64_t first = (int64_t)floor(centre - 2 * width) + 1;
		float *weights = axis->weights + i * axis->taps;
		double sum = 0;

		if (!i)
			axis->start = first;
		axis->firsts[i] = (int)(first - axis->start);
		axis->span = axis->firsts[i] + axis->taps;

		for (int t = 0; t < axis->taps; t++) {
			weights[t] = catmull_rom(((double)(first + t) - centre) / width);
			sum += weights[t];
		}
		for (int t = 0; t < axis->taps; t++)
			weights[t] /= sum;
	}
}

static int input_index(const struct axis *axis, int input)
{
	return mirror((axis->start + input) * axis->skip, axis->size);
}

static void filter_row(const struct axis *across, const rgba *row, rgba *filtered, int width)
{
	for (int x = 0; x < width; x++) {
		const float *weights = across->weights + x * across->taps;
		const rgba *inputs = row + across->firsts[x];
		rgba sum = { 0 };

		for (int t = 0; t < across->taps; t++)
			sum += inputs[t] * weights[t];
		filtered[x] = sum;
	}
}

/* Where a point is in the source's own pixels. */
static struct scene_point locate(const struct source *source, struct scene_point point)
{
	return (struct scene_point){
		((point.x - source->centre.x) / source->size.x + 0.5) * source->width,
		((point.y - source->centre.y) / source->size.y + 0.5) * source->height,
	};
}

void resample(const struct source *source, const struct tile *tile, rgba *pixels)
{
	struct scratch *scratch = tile->scratch;
	struct scene_point edge = locate(source, tile->origin);
	struct axis across = { source->width, .firsts = scratch->firsts,
			       .weights = scratch->weights };
	struct axis down = { source->height, .firsts = scratch->firsts + TILE_WIDTH,
			     .weights = scratch->weights + TILE_WIDTH * MAX_TAPS };
	rgba filtered[TILE_WIDTH];
	int width = tile->width;

	plan(&across, edge.x, tile->pitch * source->width / source->size.x, width);
	plan(&down, edge.y, tile->pitch * source->height / source->size.y, tile->height);
	for (int i = 0; i < across.span; i++)
		scratch->columns[i] = input_index(&across, i);

	for (int input = 0; input < down.span; input++) {
		source->fetch(source->data, input_index(&down, input), scratch->columns,
			      across.span, scratch->row);
		filter_row(&across, scratch->row, filtered, width);

		for (int y = 0; y < tile->height && down.firsts[y] <= input; y++) {
			int tap = input - down.firsts[y];

			if (tap >= down.taps)
				continue;

			float weight = down.weights[y * down.taps + tap];

			for (int x = 0; x < width; x++)
				pixels[y * width + x] += filtered[x] * weight;
		}
	}
}

rgba resample_nearest(const struct source *source, struct scene_point point)
{
	struct scene_point at = locate(source, point);
	int column = mirror((int64_t)floor(at.x), source->width);
	rgba pixel;

	source->fetch(source->data, mirror((int64_t)floor(at.y), source->height), &column, 1,
		      &pixel);
	return pixel;
}
