/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The fusion's memory, geometry and steps. */
#include "merge/fusion.h"

#include "base/pages.h"

/* The monochrome frame is binned until its samples are at most this dense, or light is wasted. */
#define MAX_DENSITY 1.05

struct dual *dual_create(struct simcam_size max_colour, struct simcam_size max_mono,
			 struct pool *pool, unsigned int cpu)
{
	struct dual *dual = calloc(1, sizeof(*dual));
	struct raw_format format = { .width = max_colour.width, .height = max_colour.height };
	size_t columns = max_colour.width / (2 * BLOCK) + 3;
	size_t rows = max_colour.height / (2 * BLOCK) + 2;
	size_t plain_width = max_mono.width + 2 * PLAIN_MARGIN;

	if (!dual)
		return NULL;

	dual->pool = pool;
	dual->cpu = cpu;
	dual->max_colour = max_colour;
	dual->max_mono = max_mono;
	dual->scratch_pitch = ALIGN_UP(MAX(max_colour.width, max_mono.width) + 16, 32) + 16;
	dual->scratch = alloc_aligned(sizeof(float) * pool_threads(pool) * FUSION_SCRATCH_ROWS *
				      dual->scratch_pitch);
	dual->plain = pages_alloc(sizeof(int16_t) * plain_width * max_mono.height);
	dual->firsts = alloc_aligned(sizeof(int32_t) * max_colour.width);
	dual->weights = alloc_aligned(sizeof(int16_t) * 4 * max_colour.width);
	dual->moments = pages_alloc(sizeof(float) * columns * rows * PLACES * MOMENT_COUNT);
	dual->terms = pages_alloc(sizeof(float) * columns * rows * PLACES * TERM_COUNT);
	dual->remaining = alloc_aligned(sizeof(float) * rows);
	if (dual->scratch && dual->plain && dual->firsts && dual->weights && dual->moments &&
	    dual->terms && dual->remaining && !raw_frame_alloc(&dual->output, &format))
		return dual;

	dual_destroy(dual);
	return NULL;
}

void dual_destroy(struct dual *dual)
{
	if (!dual)
		return;

	raw_frame_free(&dual->output);
	free(dual->remaining);
	pages_free(dual->terms);
	pages_free(dual->moments);
	free(dual->weights);
	free(dual->firsts);
	pages_free(dual->plain);
	free(dual->scratch);
	free(dual);
}

static bool fits(const struct raw_format *format, struct simcam_size max)
{
	return format->width <= max.width && format->height <= max.height;
}

/* Is a span of at least a pixel, and partly within `size`? A NaN is not. */
static bool overlaps(double start, double length, int size)
{
	return length >= 1 && length <= 64.0 * size && start < size && start + length > 0;
}

static struct mapping map_axis(double start, double length, int pixels, int binning)
{
	double step = length / pixels / binning;

	return (struct mapping){ start / binning + step / 2 - 0.5, step };
}

static void set_geometry(struct dual *dual, const struct dual_view *view)
{
	const struct raw_format *colour = &dual->colour->format, *mono = &dual->mono->format;
	double density = MIN(view->width / colour->width, view->height / colour->height);

	dual->cells = (struct simcam_size){ colour->width / 2, colour->height / 2 };
	dual->blocks = (struct simcam_size){ DIV_ROUND_UP(dual->cells.width, BLOCK),
					     DIV_ROUND_UP(dual->cells.height, BLOCK) };
	dual->binning = (int)MIN(ceil(density / MAX_DENSITY), MIN(mono->width, mono->height));
	dual->plain_size =
		(struct simcam_size){ mono->width / dual->binning, mono->height / dual->binning };
	dual->across = map_axis(view->x, view->width, colour->width, dual->binning);
	dual->down = map_axis(view->y, view->height, colour->height, dual->binning);

	for (int x = 0; x < colour->width; x++) {
		int entry = x % 2 * dual->cells.width + x / 2, rest = 1 << WEIGHT_BITS;
		int16_t *fixed = dual->weights + 4 * entry;
		float weights[4];

		dual->firsts[entry] = locate_samples(dual->across.start + x * dual->across.step,
						     dual->plain_size.width, weights);
		for (int n = 0; n < 3; n++) {
			fixed[n] = (int16_t)lrintf(weights[n] * (1 << WEIGHT_BITS));
			rest -= fixed[n];
		}
		fixed[3] = (int16_t)rest;
	}
}

struct merge_result dual_run(struct dual *dual, const struct merge_frame *colour,
			     const struct merge_frame *mono, const struct dual_view *view)
{
	const struct raw_format *format = &mono->raw->format;
	unsigned int cpu = dual->cpu;
	double remaining = 0;

	if (!fits(&colour->raw->format, dual->max_colour) || !fits(format, dual->max_mono) ||
	    format->order != CFA_MONO || !overlaps(view->x, view->width, format->width) ||
	    !overlaps(view->y, view->height, format->height))
		return (struct merge_result){ colour->raw, colour->noise, 1 };

	dual->colour = colour->raw;
	dual->mono = mono->raw;
	dual->output.format = colour->raw->format;
	noise_map_init(&dual->colour_map, colour);
	noise_map_init(&dual->mono_map, mono);
	set_geometry(dual, view);

	pool_run(dual->pool, dual->plain_size.height, PICK_KERNEL(fusion_flatten, cpu), dual);
	pool_run(dual->pool, dual->blocks.height, PICK_KERNEL(fusion_measure, cpu), dual);
	pool_run(dual->pool, dual->blocks.height + 1, PICK_KERNEL(fusion_fit, cpu), dual);
	pool_run(dual->pool, dual->blocks.height, PICK_KERNEL(fusion_apply, cpu), dual);

	for (int y = 0; y <= dual->blocks.height; y++)
		remaining += dual->remaining[y];
	remaining /= (dual->blocks.width + 1) * (dual->blocks.height + 1);

	return (struct merge_result){ &dual->output, noise_scaled(colour->noise, remaining, 1), 1 };
}
