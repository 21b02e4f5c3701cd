/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "sensor/plane.h"

#include <errno.h>
#include <math.h>

#include "base/pages.h"
#include "base/util.h"

#define LEVELS 8
/* A job of about this many pixels is worth handing to another thread. */
#define JOB_PIXELS 65536

struct blur {
	const struct sensor_kernels *kernels;
	struct pool *pool;
	int width;
	int height;
	/* One row for each thread. */
	struct plane rows;
	/* Level i is 2^(i + 1) times smaller. The spare is as large as level 0. */
	struct plane levels[LEVELS];
	struct plane spare;
};

struct pass_job {
	struct blur *blur;
	const struct blur_pass *pass;
	const struct plane *out;
	int rows_per_job;
};

int plane_alloc(struct plane *plane, int width, int height)
{
	ptrdiff_t stride = ALIGN_UP(width, 32) + 2 * PLANE_MARGIN;
	int16_t *memory = pages_alloc(sizeof(*memory) * stride * height);

	if (!memory)
		return -ENOMEM;

	*plane = (struct plane){ memory + PLANE_MARGIN, stride, width, height };
	return 0;
}

void plane_free(struct plane *plane)
{
	if (plane->pixels)
		pages_free(plane->pixels - PLANE_MARGIN);
	*plane = (struct plane){ 0 };
}

struct blur *blur_create(const struct sensor_kernels *kernels, struct pool *pool)
{
	struct blur *blur = calloc(1, sizeof(*blur));

	if (blur)
		*blur = (struct blur){ .kernels = kernels, .pool = pool };
	return blur;
}

static void release(struct blur *blur)
{
	plane_free(&blur->rows);
	plane_free(&blur->spare);
	for (int i = 0; i < LEVELS; i++)
		plane_free(&blur->levels[i]);
	blur->width = blur->height = 0;
}

void blur_destroy(struct blur *blur)
{
	if (blur)
		release(blur);
	free(blur);
}

static int reduced(int length, int level)
{
	return DIV_ROUND_UP(length, 2 << level);
}

int blur_reserve(struct blur *blur, int width, int height)
{
	if (width <= blur->width && height <= blur->height)
		return 0;

	width = MAX(width, blur->width);
	height = MAX(height, blur->height);
	release(blur);

	if (plane_alloc(&blur->rows, width, pool_threads(blur->pool)) ||
	    plane_alloc(&blur->spare, reduced(width, 0), reduced(height, 0)))
		return -ENOMEM;

	for (int i = 0; i < LEVELS; i++) {
		if (plane_alloc(&blur->levels[i], reduced(width, i), reduced(height, i)))
			return -ENOMEM;
	}

	blur->width = width;
	blur->height = height;
	return 0;
}

static void filter_columns(const struct blur *blur, const struct blur_pass *pass, int y,
			   int16_t *row)
{
	static const int16_t halving[] = { 2048, 6144, 6144, 2048 },
			     enlarging[] = { 4096, 12288, 4096 };
	const int16_t *sources[2 * BLUR_RADIUS + 1], *weights = pass->weights;
	int taps = pass->taps, first = y - taps / 2, width = pass->in.width;

	if (pass->kind == BLUR_HALVE) {
		weights = halving;
		taps = 4;
		first = 2 * y - 1;
	} else if (pass->kind == BLUR_ENLARGE) {
		weights = enlarging + y % 2;
		taps = 2;
		first = (y + 1) / 2 - 1;
	}

	for (int i = 0; i < taps; i++)
		sources[i] = plane_row(&pass->in, first + i);
	blur->kernels->filter(row, sources, weights, taps, width);

	for (int i = 0; i < BLUR_RADIUS; i++) {
		row[-1 - i] = row[0];
		row[width + i] = row[width - 1];
	}
}

void blur_row(const struct blur *blur, const struct blur_pass *pass, int16_t *out, int y,
	      int thread)
{
	int16_t *row = plane_row(&blur->rows, thread);
	const int16_t *shifted[2 * BLUR_RADIUS + 1];

	filter_columns(blur, pass, y, row);
	if (pass->kind == BLUR_HALVE) {
		blur->kernels->halve(out, row, reduced(pass->in.width, 0));
	} else if (pass->kind == BLUR_ENLARGE) {
		blur->kernels->enlarge(out, row, pass->in.width);
	} else {
		for (int i = 0; i < pass->taps; i++)
			shifted[i] = row + i - pass->taps / 2;
		blur->kernels->filter(out, shifted, pass->weights, pass->taps, pass->in.width);
	}
}

static void run_rows(void *context, int index, int thread)
{
	const struct pass_job *job = context;
	int end = MIN((index + 1) * job->rows_per_job, job->out->height);

	for (int y = index * job->rows_per_job; y < end; y++)
		blur_row(job->blur, job->pass, plane_row(job->out, y), y, thread);
}

/* Run a pass, and make its output the input of the next. */
static void run_pass(struct blur *blur, struct blur_pass *pass, struct plane out)
{
	struct pass_job job = { blur, pass, &out, DIV_ROUND_UP(JOB_PIXELS, out.width) };

	pool_run(blur->pool, DIV_ROUND_UP(out.height, job.rows_per_job), run_rows, &job);
	pass->in = out;
}

/*
 * Repeat [v/2, 1 - v, v/2], whose variance is v. Unlike a sampled Gaussian this
 * is exact for blurs far below a pixel, where the peak of sharpness lies.
 */
static void set_weights(struct blur_pass *pass, double variance)
{
	double half[BLUR_RADIUS + 2] = { 1 };
	int radius = 0, sum = 0;

	for (int round = 0; round < BLUR_RADIUS; round++) {
		double v = CLAMP(variance - 0.5 * round, 0, 0.5), before = half[1];

		for (int i = 0; i <= BLUR_RADIUS; i++) {
			double own = half[i];

			half[i] = (1 - v) * own + v / 2 * (before + half[i + 1]);
			before = own;
		}
	}

	while (radius < BLUR_RADIUS && half[radius + 1] * FILTER_ONE >= 4)
		radius++;

	for (int i = 1; i <= radius; i++) {
		pass->weights[radius - i] = (int16_t)lround(half[i] * FILTER_ONE);
		pass->weights[radius + i] = pass->weights[radius - i];
		sum += 2 * pass->weights[radius + i];
	}

	pass->weights[radius] = (int16_t)(FILTER_ONE - sum);
	pass->taps = 2 * radius + 1;
}

static struct plane sized_for(struct plane memory, const struct plane *full, int level)
{
	memory.width = reduced(full->width, level);
	memory.height = reduced(full->height, level);
	return memory;
}

struct blur_pass blur_all_but_last(struct blur *blur, const struct plane *half,
				   const struct plane *in, double variance)
{
	struct blur_pass pass = { .kind = BLUR_HALVE, .in = *in };
	int depth = 0;

	/* Halving and enlarging again add 1.5 square pixels of their own. */
	for (; variance > 2.5 && depth < LEVELS; depth++) {
		run_pass(blur, &pass, sized_for(blur->levels[depth], in, depth));
		variance = (variance - 1.5) / 4;
	}

	set_weights(&pass, variance);
	pass.kind = BLUR_FILTER;

	for (int level = depth - 1; level >= 0; level--) {
		const struct plane *out =
			pass.kind == BLUR_FILTER ? &blur->spare : &blur->levels[level];

		run_pass(blur, &pass, sized_for(!level && half ? *half : *out, in, level));
		pass.kind = BLUR_ENLARGE;
	}

	return pass;
}

void blur_plane(struct blur *blur, const struct plane *out, const struct plane *in, double variance)
{
	struct blur_pass last = blur_all_but_last(blur, NULL, in, variance);

	run_pass(blur, &last, *out);
}
