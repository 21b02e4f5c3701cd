/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Gives each pixel of the mean its gain. */
#include "merge/stack.h"

/* Below about this level a pixel says little of how it differs from those around it. */
#define DIM_LEVEL 0.02f

/* Scratch rows: five rows of pixels in two planes each, then these. */
enum {
	ROW_OWN_COLUMNS = 10,
	ROW_ALL_COLUMNS = 12,
	ROW_STEPS = 14,
	ROW_GAINS,
};

static float *balanced_row(const struct tone *tone, int thread, int y, int phase)
{
	return scratch_row(tone->burst, thread, (y + 5) % 5 * 2 + phase);
}

static void balance_row(const struct tone *tone, int thread, int y)
{
	const struct burst *burst = tone->burst;
	int source = mirror(y, 2 * burst->cells.height), width = burst->cells.width;

	for (int phase = 0; phase < 2; phase++) {
		int place = source % 2 * 2 + phase;
		const float *mean = mean_row(burst, source / 2, place);
		float *restrict out = balanced_row(tone, thread, y, phase);
		float balance = tone->balance[place], clipped = burst->ceiling * CLIP_END;
		float top = tone->top;

		KERNEL(burst_finish_row)(out, burst, thread, source / 2, place);
		for (int x = 0; x < width; x++)
			out[x] = tone_balanced(mean[x] < clipped ? out[x] : mean[x], balance,
					       clipped, top);
	}
}

static float *column_row(const struct tone *tone, int thread, int row)
{
	return scratch_row(tone->burst, thread, row) + 1;
}

/* Weights of 1, 2, 2, 2, 1 each way mix the colours alike at every pixel of a mosaic. */
static void sum_columns(const struct tone *tone, int thread, int y, int phase)
{
	float *own = column_row(tone, thread, ROW_OWN_COLUMNS + phase);
	float *all = column_row(tone, thread, ROW_ALL_COLUMNS + phase);
	int width = tone->burst->cells.width;
	const float *rows[5];

	for (int n = 0; n < 5; n++)
		rows[n] = balanced_row(tone, thread, y + n - 2, phase);

#pragma GCC ivdep
	for (int x = 0; x < width; x++) {
		own[x] = rows[0][x] + 2 * rows[2][x] + rows[4][x];
		all[x] = own[x] + 2 * (rows[1][x] + rows[3][x]);
	}
	own[-1] = own[0];
	all[-1] = all[0];
	own[width] = own[width - 1];
	all[width] = all[width - 1];
}

/*
 * A pixel is as much brighter than its surroundings as it is in its own colour. The
 * surroundings' brightness alone would draw a dark line beside every highlight.
 */
static void find_steps(float *restrict steps, const struct tone *tone, int thread, int y, int phase)
{
	const float *pixels = balanced_row(tone, thread, y, phase);
	const float *own = column_row(tone, thread, ROW_OWN_COLUMNS + phase);
	const float *all = column_row(tone, thread, ROW_ALL_COLUMNS + phase);
	const float *right = column_row(tone, thread, ROW_ALL_COLUMNS + !phase) + phase;
	int width = tone->burst->cells.width;

	for (int x = 0; x < width; x++) {
		float colour = (own[x - 1] + 2 * own[x] + own[x + 1]) / 16;
		float around = all[x - 1] + all[x + 1] + 2 * (all[x] + right[x - 1] + right[x]);

		steps[x] = tone_step(around / 64 * (most(pixels[x], 0) + DIM_LEVEL) /
				     (most(colour, 0) + DIM_LEVEL));
	}
}

static void look_up(float *restrict gains, const float *steps, int width,
		    float table[TONE_POINTS][TONE_STEPS])
{
	const float *points = (const float *)table;
	float scale = (TONE_POINTS - 1.0f) / width;

	for (int x = 0; x < width; x++) {
		float across = (x + 0.5f) * scale;
		int point = (int)across, step = (int)steps[x], i = point * TONE_STEPS + step;
		float up = steps[x] - step;

		gains[x] = mix(mix(points[i], points[i + 1], up),
			       mix(points[i + TONE_STEPS], points[i + TONE_STEPS + 1], up),
			       across - point);
	}
}

static void map_row(const struct tone *tone, int thread, int y)
{
	const struct burst *burst = tone->burst;
	float *steps = scratch_row(burst, thread, ROW_STEPS);
	float *gains = scratch_row(burst, thread, ROW_GAINS);
	float down = (y + 0.5f) * (TONE_POINTS - 1) / (2 * burst->cells.height);
	float table[TONE_POINTS][TONE_STEPS];
	int point = (int)down, width = burst->cells.width;

	for (int x = 0; x < TONE_POINTS; x++)
		for (int step = 0; step < TONE_STEPS; step++)
			table[x][step] = mix(tone->gains[point][x][step],
					     tone->gains[point + 1][x][step], down - point);
	for (int phase = 0; phase < 2; phase++)
		sum_columns(tone, thread, y, phase);

	for (int phase = 0; phase < 2; phase++) {
		const float *balanced = balanced_row(tone, thread, y, phase);
		int16_t *out = corrected_plane(&burst->output, y, phase);
		float unbalance = 1 / tone->balance[y % 2 * 2 + phase];

		find_steps(steps, tone, thread, y, phase);
		look_up(gains, steps, width, table);
		for (int x = 0; x < width; x++)
			out[x] = to_corrected(balanced[x] * gains[x] * unbalance);
	}
}

void KERNEL(tone_apply)(void *context, int tile_y, int thread)
{
	const struct tone *tone = context;
	int top = 2 * TILE * tile_y;

	for (int y = top - 2; y < top + 2; y++)
		balance_row(tone, thread, y);
	for (int y = top; y < MIN(top + 2 * TILE, 2 * tone->burst->cells.height); y++) {
		balance_row(tone, thread, y + 2);
		map_row(tone, thread, y);
	}
}
