/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* P2's memory, and how a frame is shared out in strips. */
#include "p2/p2.h"

#include "p2/develop.h"
#include "p2/output.h"
#include "p2/still.h"

/* Each strip repeats some rows of its neighbours, so strips are few and tall. */
#define STRIPS_PER_THREAD 2
#define MIN_STRIP_ROWS 120

struct worker {
	struct p2_developer *developer;
	struct p2_writer *writers[P2_MAX_OUTPUTS];
};

struct p2 {
	struct pool *pool;
	bool still;
	struct p2_kernels kernels;
	struct p2_settings settings;
	float shading[SIMCAM_SHADING_Y][SIMCAM_SHADING_X];
	struct p2_plan plans[P2_MAX_OUTPUTS];
	struct worker workers[POOL_MAX_THREADS];
};

/* Outputs that are made from one development of the input. */
struct pass {
	struct p2 *p2;
	const struct p2_plan *plans;
	int count;
	struct p2_source source;
	struct p2_rows rows;
	int strips;
};

static bool allocate(struct p2 *p2, struct simcam_size max_input, struct simcam_size max_output,
		     bool still, unsigned int cpu)
{
	for (int i = 0; i < P2_MAX_OUTPUTS; i++)
		if (p2_plan_alloc(&p2->plans[i], &p2->kernels, max_output))
			return false;

	for (int thread = 0; thread < pool_threads(p2->pool); thread++) {
		struct worker *worker = &p2->workers[thread];

		worker->developer = p2_developer_create(max_input.width, still, cpu);
		if (!worker->developer)
			return false;

		for (int i = 0; i < P2_MAX_OUTPUTS; i++) {
			worker->writers[i] = p2_writer_create(max_input.width, max_output.width);
			if (!worker->writers[i])
				return false;
		}
	}
	return true;
}

static struct p2 *create(struct simcam_size max_input, struct simcam_size max_output,
			 struct pool *pool, unsigned int cpu, bool still)
{
	struct p2 *p2 = calloc(1, sizeof(*p2));

	if (!p2)
		return NULL;

	p2->pool = pool;
	p2->still = still;
	p2_kernels_init(&p2->kernels, cpu);
	for (int y = 0; y < SIMCAM_SHADING_Y; y++)
		for (int x = 0; x < SIMCAM_SHADING_X; x++)
			p2->shading[y][x] = 1;

	if (!allocate(p2, max_input, max_output, still, cpu)) {
		p2_destroy(p2);
		return NULL;
	}
	return p2;
}

struct p2 *p2_create(struct simcam_size max_input, struct simcam_size max_output, struct pool *pool,
		     unsigned int cpu)
{
	return create(max_input, max_output, pool, cpu, false);
}

struct p2 *p2_create_still(struct simcam_size max_input, struct simcam_size max_output,
			   struct pool *pool, unsigned int cpu)
{
	return create(max_input, max_output, pool, cpu, true);
}

void p2_destroy(struct p2 *p2)
{
	if (!p2)
		return;

	for (int thread = 0; thread < POOL_MAX_THREADS; thread++) {
		p2_developer_destroy(p2->workers[thread].developer);
		for (int i = 0; i < P2_MAX_OUTPUTS; i++)
			free(p2->workers[thread].writers[i]);
	}
	for (int i = 0; i < P2_MAX_OUTPUTS; i++)
		p2_plan_free(&p2->plans[i]);
	free(p2);
}

void p2_expect_shading(struct p2 *p2, const struct simcam_p1_params *params)
{
	for (int y = 0; y < SIMCAM_SHADING_Y; y++) {
		for (int x = 0; x < SIMCAM_SHADING_X; x++) {
			float sum = params->shading[0][y][x] + 2 * params->shading[1][y][x] +
				    params->shading[2][y][x];

			p2->shading[y][x] = CLAMP(sum / 4, 0.5f, 8);
		}
	}
}

static void run_strip(void *context, int index, int thread)
{
	const struct pass *pass = context;
	const struct worker *worker = &pass->p2->workers[thread];
	int height = pass->rows.bottom - pass->rows.top;
	struct p2_rows strip = { pass->rows.top + height * index / pass->strips,
				 pass->rows.top + height * (index + 1) / pass->strips };
	struct p2_rows needed = P2_NO_ROWS;

	for (int i = 0; i < pass->count; i++)
		needed = p2_rows_join(needed,
				      p2_write_begin(worker->writers[i], &pass->plans[i], strip));
	if (needed.top >= needed.bottom)
		return;

	p2_develop_begin(worker->developer, &pass->source, needed.top, needed.bottom);
	for (int y = needed.top; y < needed.bottom; y++) {
		struct p2_picture picture = p2_develop_row(worker->developer);

		for (int i = 0; i < pass->count; i++)
			p2_write_row(worker->writers[i], &picture, pass->source.first_cell, y);
	}
}

static struct pass make_pass(struct p2 *p2, const struct raw_frame *input, int first, int count)
{
	struct pass pass = {
		.p2 = p2,
		.plans = &p2->plans[first],
		.count = count,
		.source = { &p2->kernels, &p2->settings, input, p2->shading,
			    .first_cell = INT32_MAX },
		.rows = P2_NO_ROWS,
	};
	int threads = pool_threads(p2->pool);
	int end_cell = 0;

	for (int i = 0; i < count; i++) {
		const struct p2_plan *plan = &pass.plans[i];
		const struct simcam_rect *crop = &plan->output.crop;

		pass.source.first_cell = MIN(pass.source.first_cell, plan->first_cell);
		end_cell = MAX(end_cell, plan->first_cell + plan->cells);
		pass.rows = p2_rows_join(pass.rows,
					 (struct p2_rows){ crop->y, crop->y + crop->height });
	}
	pass.source.first_cell = ALIGN_DOWN(pass.source.first_cell, STILL_GRID / 2);
	pass.source.cells = end_cell - pass.source.first_cell;

	int each = (pass.rows.bottom - pass.rows.top) / (threads * MIN_STRIP_ROWS);

	pass.strips = threads == 1 ? 1 : threads * CLAMP(each, 1, STRIPS_PER_THREAD);
	return pass;
}

static int64_t pass_area(const struct pass *pass)
{
	return (int64_t)pass->source.cells * (pass->rows.bottom - pass->rows.top);
}

void p2_run(struct p2 *p2, const struct raw_frame *input, int shrink,
	    const struct simcam_p2_params *params, const struct p2_output *outputs, int count)
{
	struct pass apart[P2_MAX_OUTPUTS];
	int64_t area_apart = 0;

	p2_settings_init(&p2->settings, params, input->format.order == CFA_MONO, shrink, p2->still);
	for (int i = 0; i < count; i++) {
		p2_plan_configure(&p2->plans[i], &outputs[i]);
		apart[i] = make_pass(p2, input, i, 1);
		area_apart += pass_area(&apart[i]);
	}

	struct pass together = make_pass(p2, input, 0, count);

	if (pass_area(&together) <= area_apart) {
		pool_run(p2->pool, together.strips, run_strip, &together);
		return;
	}

	for (int i = 0; i < count; i++)
		pool_run(p2->pool, apart[i].strips, run_strip, &apart[i]);
}
