/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* P1's memory, and its walk over the frame in strips of whole rows of zones. */
#include <errno.h>

#include "p1/green.h"
#include "p1/stage.h"
#include "base/pages.h"

#define STRIPS_PER_THREAD 3

/* Hands out planes in turn. Without memory it only counts them. */
struct shelf {
	int16_t *memory;
	ptrdiff_t pitch;
	ptrdiff_t used;
};

static void *take_plane(struct shelf *shelf, size_t entry_size)
{
	int16_t *plane = shelf->memory ? shelf->memory + shelf->used + P1_MARGIN : NULL;

	shelf->used += shelf->pitch * (ptrdiff_t)(entry_size / sizeof(int16_t));
	return plane;
}

static void lay_out(struct p1_worker *worker, struct shelf *shelf)
{
	for (int phase = 0; phase < 2; phase++) {
		for (int i = 0; i < P1_UNPACKED_ROWS; i++)
			worker->unpacked[i].planes[phase] = take_plane(shelf, sizeof(int16_t));
		for (int i = 0; i < P1_CORRECTED_ROWS; i++)
			worker->spare[i][phase] = take_plane(shelf, sizeof(int16_t));
	}
	worker->mended = take_plane(shelf, sizeof(int16_t));

	for (size_t i = 0; i < ARRAY_SIZE(worker->phases); i++)
		worker->phases[i] = take_plane(shelf, sizeof(int16_t));
	for (int i = 0; i < P1_GREEN_ROWS; i++)
		worker->greens[i] = take_plane(shelf, sizeof(int16_t));
	worker->bins = take_plane(shelf, sizeof(uint16_t));
	for (size_t i = 0; i < ARRAY_SIZE(worker->columns.sums); i++)
		worker->columns.sums[i] = take_plane(shelf, sizeof(int32_t));
	for (size_t i = 0; i < ARRAY_SIZE(worker->energy); i++)
		worker->energy[i] = take_plane(shelf, sizeof(float));
}

static int worker_alloc(struct p1_worker *worker, const struct p1 *p1)
{
	struct shelf shelf = { .pitch = p1->pitch };

	lay_out(worker, &shelf);
	worker->p1 = p1;
	worker->memory = alloc_aligned(sizeof(int16_t) * shelf.used);
	if (!worker->memory)
		return -ENOMEM;

	lay_out(worker, &(struct shelf){ .memory = worker->memory, .pitch = p1->pitch });
	if (!p1->format.quad)
		return 0;

	worker->band =
		pages_alloc(sizeof(int16_t) * p1_band_pitch(p1) * (TILE_HEIGHT + 2 * TILE_HALO));
	worker->tile = pages_alloc(sizeof(*worker->tile));
	return worker->band && worker->tile ? 0 : -ENOMEM;
}

struct p1 *p1_create(const struct raw_format *format, struct pool *pool, unsigned int cpu)
{
	struct p1 *p1 = calloc(1, sizeof(*p1));
	struct raw_format corrected = *format;

	if (!p1)
		return NULL;

	p1->format = *format;
	p1->cells = (struct simcam_size){ format->width / 2, format->height / 2 };
	p1->pitch = ALIGN_UP(p1->cells.width, 32) + 2 * P1_MARGIN;
	p1->pool = pool;
	p1_kernels_init(&p1->kernels, cpu);
	p1->remosaic_band = BEST_VARIANT(p1_remosaic_band, cpu);

	corrected.quad = false;
	corrected.bits = 14;
	corrected.white_level = CORRECTED_WHITE;
	p1->row_sums = calloc(p1->cells.height, sizeof(*p1->row_sums));

	bool failed =
		!p1->row_sums || p1_shading_alloc(p1) || raw_frame_alloc(&p1->output, &corrected);

	for (int i = 0; i < pool_threads(pool) && !failed; i++)
		failed = worker_alloc(&p1->workers[i], p1);
	if (failed) {
		p1_destroy(p1);
		return NULL;
	}
	return p1;
}

void p1_destroy(struct p1 *p1)
{
	if (!p1)
		return;

	for (int i = 0; i < POOL_MAX_THREADS; i++) {
		free(p1->workers[i].memory);
		pages_free(p1->workers[i].band);
		pages_free(p1->workers[i].tile);
	}
	raw_frame_free(&p1->output);
	free(p1->shading.rows);
	free(p1->row_sums);
	free(p1);
}

/* Make the output rows that end in a row of cells. */
static void write_rows(struct p1_worker *worker, int row, bool direct)
{
	const struct p1 *p1 = worker->p1;
	int end = MIN((2 * row + 2) / p1->shrink, p1->output.format.height);

	for (int y = 2 * row / p1->shrink; y < end; y++) {
		if (direct)
			p1_correct_row(worker, y);
		else
			p1_resize_row(worker, y);
	}
}

static void run_strip(void *context, int strip, int thread)
{
	struct p1 *p1 = context;
	struct p1_worker *worker = &p1->workers[thread];
	int first = strip * SIMCAM_ZONES_Y / p1->strips;
	int end = (strip + 1) * SIMCAM_ZONES_Y / p1->strips;
	int top = p1_zone_top(p1, first);
	bool direct = p1->shrink == 1 && !p1->format.quad;

	p1_correct_begin(worker, 2 * top, direct ? 2 * p1_zone_top(p1, end) : 0);
	for (int row = MAX(top - P1_FOCUS_COARSE, 0); row < top; row++)
		p1_measure_row(worker, row, false);

	for (int index = first; index < end; index++) {
		for (int row = p1_zone_top(p1, index); row < p1_zone_top(p1, index + 1); row++) {
			p1_measure_row(worker, row, true);
			if (p1->shrink)
				write_rows(worker, row, direct);
		}
		p1_measure_close_zones(worker, index);
	}
}

static void begin_run(struct p1 *p1, const struct raw_frame *raw,
		      const struct simcam_p1_params *params, int shrink)
{
	p1->raw = raw;
	p1->shrink = shrink;
	if (shrink) {
		p1->output.format.width = ALIGN_DOWN(p1->format.width / shrink, 2);
		p1->output.format.height = ALIGN_DOWN(p1->format.height / shrink, 2);
	}
	p1_correct_configure(p1, params);
}

const struct raw_frame *p1_run(struct p1 *p1, const struct raw_frame *raw,
			       const struct simcam_p1_params *params, int shrink,
			       struct simcam_statistics *statistics)
{
	int threads = pool_threads(p1->pool);

	begin_run(p1, raw, params, shrink);
	p1->statistics = statistics;
	p1->strips = threads == 1 ? 1 : MIN(threads * STRIPS_PER_THREAD, SIMCAM_ZONES_Y);
	pool_run(p1->pool, p1->strips, run_strip, p1);
	p1_measure_finish(p1);
	return shrink ? &p1->output : NULL;
}

static void run_still_band(void *context, int band, int thread)
{
	struct p1 *p1 = context;
	struct p1_worker *worker = &p1->workers[thread];
	int top = band * TILE_HEIGHT;
	int bottom = MIN(top + TILE_HEIGHT, p1->format.height);

	if (p1->format.quad) {
		p1->remosaic_band(worker, top);
		return;
	}

	p1_correct_begin(worker, top, bottom);
	for (int y = top; y < bottom; y++)
		p1_correct_row(worker, y);
}

const struct raw_frame *p1_run_still(struct p1 *p1, const struct raw_frame *raw,
				     const struct simcam_p1_params *params, const float gains[3])
{
	begin_run(p1, raw, params, 1);
	for (int c = 0; c < 3; c++)
		p1->gains[c] = CLAMP(gains[c], 0.1f, 10);
	/* For gains of about 2. */
	p1->pedestal = 2 * green_pedestal(CLAMP(params->noise.constant, 0, 1),
					  CLAMP(params->noise.slope, 0, 1), CORRECTED_WHITE);
	pool_run(p1->pool, DIV_ROUND_UP(p1->format.height, TILE_HEIGHT), run_still_band, p1);
	return &p1->output;
}
