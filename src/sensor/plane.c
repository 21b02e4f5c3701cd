/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "sensor/plane.h"

#include <errno.h>
#include <math.h>

#include "base/pages.h"
#include "base/util.h"

#define LEVELS 8
#define RADIUS 6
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

/* One pass over a plane: down the columns into a row of scratch, then along that row. */
struct pass {
	struct blur *blur;
	enum {
		FILTER,
		HALVE,
		ENLARGE
	} kind;
	struct plane out;
	struct plane in;
	int16_t weights[2 * RADIUS + 1];
	int taps;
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

static void filter_columns(const struct pass *pass, int y, int16_t *row)
{
	static const int16_t halving[] = { 2048, 6144, 6144, 2048 },
			     enlarging[] = { 4096, 12288, 4096 };
	const int16_t *sources[2 * RADIUS + 1], *weights = pass->weights;
	int taps = pass->taps, first = y - taps / 2, width = pass->in.width;

	if (pass->kind == HALVE) {
		weights = halving;
		taps = 4;
		first = 2 * y - 1;
	} else if (pass->kind == ENLARGE) {
		weights = enlarging + y % 2;
		taps = 2;
		first = (y + 1) / 2 - 1;
	}

	for (int i = 0; i < taps; i++)
		sources[i] = plane_row(&pass->in, first + i);
	pass->blur->kernels->filter(row, sources, weights, taps, width);

	for (int i = 0; i < RADIUS; i++) {
		row[-1 - i] = row[0];
		row[width + i] = row[width - 1];
	}
}

static void run_rows(void *context, int job, int thread)
{
	const struct pass *pass = context;
	const struct sensor_kernels *kernels = pass->blur->kernels;
	int16_t *row = plane_row(&pass->blur->rows, thread);
	int end = MIN((job + 1) * pass->rows_per_job, pass->out.height);
	const int16_t *shifted[2 * RADIUS + 1];

	for (int i = 0; i < pass->taps; i++)
		shifted[i] = row + i - pass->taps / 2;

	for (int y = job * pass->rows_per_job; y < end; y++) {
		int16_t *out = plane_row(&pass->out, y);

		filter_columns(pass, y, row);
		if (pass->kind == HALVE)
			kernels->halve(out, row, pass->out.width);
		else if (pass->kind == ENLARGE)
			kernels->enlarge(out, row, pass->in.width);
		else
			kernels->filter(out, shifted, pass->weights, pass->taps, pass->out.width);
	}
}

/* Run a pass from the output of the one before. */
static void run_pass(struct pass *pass, int kind, struct plane out)
{
	pass->kind = kind;
	pass->in = pass->out;
	pass->out = out;
	pass->rows_per_job = DIV_ROUND_UP(JOB_PIXELS, out.width);
	pool_run(pass->blur->pool, DIV_ROUND_UP(out.height, pass->rows_per_job), run_rows, pass);
}

/*
 * Repeat [v/2, 1 - v, v/2], whose variance is v. Unlike a sampled Gaussian this
 * is exact for blurs far below a pixel, where the peak of sharpness lies.
 */
static void set_weights(struct pass *pass, double variance)
{
	double half[RADIUS + 2] = { 1 };
	int radius = 0, sum = 0;

	for (int round = 0; round < RADIUS; round++) {
		double v = CLAMP(variance - 0.5 * round, 0, 0.5), before = half[1];

		for (int i = 0; i <= RADIUS; i++) {
			double own = half[i];

			half[i] = (1 - v) * own + v / 2 * (before + half[i + 1]);
			before = own;
		}
	}

	while (radius < RADIUS && half[radius + 1] * FILTER_ONE >= 4)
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

void blur_plane(struct blur *blur, const struct plane *out, const struct plane *in, double variance)
{
	struct pass pass = { .blur = blur, .out = *in };
	int depth = 0;

	/* Halving and enlarging again add 1.5 square pixels of their own. */
	for (; variance > 2.5 && depth < LEVELS; depth++) {
		run_pass(&pass, HALVE, sized_for(blur->levels[depth], in, depth));
		variance = (variance - 1.5) / 4;
	}

	set_weights(&pass, variance);
	run_pass(&pass, FILTER, depth ? sized_for(blur->spare, in, depth - 1) : *out);

	while (depth--)
		run_pass(&pass, ENLARGE,
			 depth ? sized_for(blur->levels[depth - 1], in, depth - 1) : *out);
}
