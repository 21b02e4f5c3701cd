/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A burst's memory, and the steps that each frame goes through. */
#include <errno.h>

#include "merge/stack.h"
#include "base/pages.h"

#define MAX_EXPOSURE_RATIO 256

/*
 * A frame that may replace part of the mean must stay in one piece, or a moving
 * subject would be torn along the tiles. Its tiles may stray by this many cells.
 */
#define SHORTEST_FREEDOM 1.5f

/* Whole-frame figures come from about this many cells along each axis. */
#define SAMPLES 48

static int alloc_planes(struct burst *burst)
{
	size_t blocks = (size_t)burst->blocks.width * burst->blocks.height;
	int rows = ALIGN_UP(burst->cells.height, TILE);
	size_t cells = (size_t)burst->pitch * rows;
	struct raw_format padded = { .width = 2 * burst->pitch, .height = 2 * rows };

	burst->scratch = alloc_aligned(sizeof(float) * pool_threads(burst->pool) * SCRATCH_ROWS *
				       (burst->pitch + TILE));
	burst->mean = pages_alloc(sizeof(float) * PLACES * cells);
	burst->variance = pages_alloc(sizeof(float) * cells);
	burst->lost = pages_alloc(cells);
	burst->usable = pages_alloc(cells);
	burst->comparison = calloc(blocks, sizeof(*burst->comparison));
	burst->queue = calloc(blocks, sizeof(*burst->queue));
	burst->edges = calloc(blocks, sizeof(*burst->edges));
	burst->sharpening = calloc(blocks + burst->blocks.width + burst->blocks.height + 1,
				   sizeof(*burst->sharpening));
	if (!burst->scratch || !burst->mean || !burst->variance || !burst->lost || !burst->usable ||
	    !burst->comparison || !burst->queue || !burst->edges || !burst->sharpening ||
	    raw_frame_alloc(&burst->reference, &padded))
		return -ENOMEM;

	return raw_frame_alloc(&burst->output, &padded);
}

struct burst *burst_create(struct simcam_size size, struct pool *pool, unsigned int cpu)
{
	struct burst *burst = calloc(1, sizeof(*burst));

	if (!burst)
		return NULL;

	burst->pool = pool;
	burst->cpu = cpu;
	/* A smaller size matches no frame, so burst_begin() refuses it. */
	burst->cells =
		(struct simcam_size){ MAX(size.width / 2, TILE), MAX(size.height / 2, TILE) };
	burst->pitch = ALIGN_UP(burst->cells.width, TILE);
	burst->blocks = (struct simcam_size){ DIV_ROUND_UP(burst->cells.width, BLOCK),
					      DIV_ROUND_UP(burst->cells.height, BLOCK) };
	if (alloc_planes(burst) || align_alloc(&burst->align, burst->cells)) {
		burst_destroy(burst);
		return NULL;
	}
	return burst;
}

void burst_destroy(struct burst *burst)
{
	if (!burst)
		return;

	align_free(&burst->align);
	raw_frame_free(&burst->output);
	raw_frame_free(&burst->reference);
	free(burst->sharpening);
	free(burst->edges);
	free(burst->queue);
	free(burst->comparison);
	pages_free(burst->usable);
	pages_free(burst->lost);
	pages_free(burst->variance);
	pages_free(burst->mean);
	free(burst->scratch);
	free(burst);
}

static bool has_size(const struct burst *burst, const struct raw_format *format)
{
	return format->width == 2 * burst->cells.width && format->height == 2 * burst->cells.height;
}

/* The index of one of SAMPLES evenly spread cells among `count`. */
static int sample_at(int sample, int count)
{
	return (2 * sample + 1) * count / (2 * SAMPLES);
}

static void find_tints(struct burst *burst)
{
	double sums[PLACES] = { 0 };

	for (int place = 0; place < PLACES; place++) {
		for (int y = 0; y < SAMPLES; y++) {
			const float *row =
				mean_row(burst, sample_at(y, burst->cells.height), place);

			for (int x = 0; x < burst->cells.width; x++)
				sums[place] += row[x];
		}
	}

	for (int place = 0; place < PLACES; place++) {
		double tint = sums[place] / MAX(sums[burst->greens[0]], 1);

		burst->tints[place] = CLAMP(tint, 0, MAX_TINT);
	}
}

int burst_begin(struct burst *burst, const struct merge_frame *reference)
{
	const struct raw_format *format = &reference->raw->format;

	burst->begun = has_size(burst, format);
	if (!burst->begun)
		return -EINVAL;

	burst->output.format = *format;
	burst->red = format->order == CFA_MONO ? 0 : (int)format->order;
	burst->greens[0] = burst->red ^ 1;
	burst->greens[1] = burst->red ^ 2;
	burst->blue = burst->red ^ 3;
	burst->reference_noise = reference->noise;
	noise_map_init(&burst->reference_map, reference);
	burst->ceiling = 1;

	burst->frame = reference->raw;
	pool_run(burst->pool, burst->cells.height, PICK_KERNEL(burst_load, burst->cpu), burst);
	find_tints(burst);
	return 0;
}

int burst_add(struct burst *burst, const struct merge_frame *frame, double exposure)
{
	const struct raw_format *format = &frame->raw->format;
	struct pool *pool = burst->pool;
	unsigned int cpu = burst->cpu;

	if (!burst->begun || !has_size(burst, format) ||
	    format->order != burst->output.format.order ||
	    !(exposure >= 1.0 / MAX_EXPOSURE_RATIO && exposure <= MAX_EXPOSURE_RATIO))
		return -EINVAL;

	burst->frame = frame->raw;
	noise_map_init(&burst->frame_map, frame);
	burst->frame_gain = 1 / exposure;
	burst->shortest = burst->frame_gain * CLIP_BEGIN > burst->ceiling * CORRECTED_WHITE;
	burst->common_white = least(burst->frame_gain, burst->ceiling) * CLIP_END;

	pool_run(pool, burst->cells.height, PICK_KERNEL(burst_guide, cpu), burst);
	align_run(&burst->align, burst->shortest ? SHORTEST_FREEDOM : INFINITY, pool, cpu);
	pool_run(pool, burst->align.levels[0].tiles.height, PICK_KERNEL(burst_warp, cpu), burst);
	pool_run(pool, burst->blocks.height, PICK_KERNEL(burst_compare, cpu), burst);
	burst_judge(burst);
	if (burst->shortest)
		burst_paint_occlusions(burst);
	pool_run(pool, burst->blocks.height, PICK_KERNEL(burst_blend, cpu), burst);

	if (burst->shortest)
		burst->ceiling = burst->frame_gain;
	return 0;
}

static int compare_floats(const void *a, const void *b)
{
	return (*(const float *)a > *(const float *)b) - (*(const float *)a < *(const float *)b);
}

static float typical_variance(const struct burst *burst)
{
	float samples[SAMPLES * SAMPLES];

	for (int y = 0; y < SAMPLES; y++) {
		const float *row =
			burst->variance + sample_at(y, burst->cells.height) * burst->pitch;

		for (int x = 0; x < SAMPLES; x++)
			samples[y * SAMPLES + x] = row[sample_at(x, burst->cells.width)];
	}
	qsort(samples, ARRAY_SIZE(samples), sizeof(*samples), compare_floats);
	return samples[ARRAY_SIZE(samples) / 2];
}

void burst_prepare_finish(struct burst *burst)
{
	int rows = burst->blocks.height;

	burst->typical_variance = typical_variance(burst);
	pool_run(burst->pool, rows, PICK_KERNEL(burst_measure_edges, burst->cpu), burst);
	pool_run(burst->pool, rows + 1, PICK_KERNEL(burst_fit_edges, burst->cpu), burst);
}

struct merge_result burst_finish(struct burst *burst)
{
	burst_prepare_finish(burst);
	pool_run(burst->pool, burst->cells.height, PICK_KERNEL(burst_store, burst->cpu), burst);

	return (struct merge_result){
		.raw = &burst->output,
		.noise = noise_scaled(burst->reference_noise, burst->typical_variance, 1),
		.gain = 1,
	};
}
