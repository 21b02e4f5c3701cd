/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Keeps a moving subject out of the highlights.
 *
 * What the mean has clipped must come from a shorter frame. Where that frame is much
 * too dark to have clipped it, something has moved in front, and would show twice.
 * Nothing saw what lies behind, so it is painted over from the highlights around it.
 */
#include "merge/stack.h"

/* A cell is too dark under this share of the level that clipped it. Flicker is less. */
#define TOO_DARK 0.55f

/* Fewer dark cells in a block are only an edge, or a twig, that shake had blurred. */
#define HIDDEN_CELLS (BLOCK * BLOCK * 7 / 8)
/* A block with this many clipped cells and no dark one has a colour to paint with. */
#define SOURCE_CELLS (BLOCK * BLOCK / 2)

static struct block *block_at(const struct burst *burst, int x, int y)
{
	return &burst->comparison[CLAMP(y, 0, burst->blocks.height - 1) * burst->blocks.width +
				  CLAMP(x, 0, burst->blocks.width - 1)];
}

/* One of the nine blocks around that at `index`. */
static struct block *neighbour(const struct burst *burst, int index, int n)
{
	return block_at(burst, index % burst->blocks.width + n % 3 - 1,
			index / burst->blocks.width + n / 3 - 1);
}

/* Unlike `lost`, this leaves out the cells around a clipped one. */
static bool is_clipped(const struct burst *burst, int x, int y)
{
	for (int place = 0; place < PLACES; place++) {
		if (mean_row(burst, y, place)[x] > burst->ceiling * CLIP_BEGIN)
			return true;
	}
	return false;
}

static void survey_block(const struct burst *burst, struct block *block, int left, int top)
{
	float threshold = TOO_DARK * burst->common_white / burst->frame_gain;
	int sums[PLACES] = { 0 }, lost = 0, dark = 0;

	for (int y = top; y < MIN(top + BLOCK, burst->cells.height); y++) {
		for (int x = left; x < MIN(left + BLOCK, burst->cells.width); x++) {
			int peak = 0;

			if (!is_clipped(burst, x, y))
				continue;
			for (int place = 0; place < PLACES; place++) {
				int code = place_row(&burst->output, y, place)[x];

				sums[place] += code;
				peak = MAX(peak, code);
			}
			lost++;
			dark += peak < threshold;
		}
	}

	if (dark >= HIDDEN_CELLS)
		block->flags |= BLOCK_COVERED;
	if (dark)
		block->flags |= BLOCK_DARKENED;
	if (dark || lost < SOURCE_CELLS)
		return;

	block->flags |= BLOCK_COLOURED;
	for (int place = 0; place < PLACES; place++)
		block->colour[place] = (int16_t)(sums[place] / lost);
}

static void survey_row(void *context, int y, int thread)
{
	const struct burst *burst = context;

	(void)thread;
	for (int x = 0; x < burst->blocks.width; x++) {
		struct block *block = block_at(burst, x, y);

		if (block->flags & BLOCK_CLIPPED)
			survey_block(burst, block, BLOCK * x, BLOCK * y);
	}
}

/* Hide the covered blocks and their fringe. Returns whether there are any. */
static bool hide_blocks(const struct burst *burst)
{
	bool any = false;

	for (int i = 0; i < burst->blocks.width * burst->blocks.height; i++) {
		if (!(burst->comparison[i].flags & BLOCK_COVERED))
			continue;

		for (int n = 0; n < 25; n++) {
			struct block *block = block_at(burst, i % burst->blocks.width + n % 5 - 2,
						       i / burst->blocks.width + n / 5 - 2);

			/* The subject's blurred rim is not dark, but is no colour to paint with. */
			if (block->flags & BLOCK_DARKENED ||
			    (abs(n % 5 - 2) < 2 && abs(n / 5 - 2) < 2))
				block->flags = (block->flags | BLOCK_HIDDEN) & ~BLOCK_COLOURED;
		}
		any = true;
	}
	return any;
}

/* Give a block the mean colour of those around it. Returns false if none has one. */
static bool borrow_colour(const struct burst *burst, int index)
{
	struct block *block = &burst->comparison[index];
	int sums[PLACES] = { 0 }, count = 0;

	for (int n = 0; n < 9; n++) {
		const struct block *other = neighbour(burst, index, n);

		if (!(other->flags & BLOCK_COLOURED))
			continue;
		for (int place = 0; place < PLACES; place++)
			sums[place] += other->colour[place];
		count++;
	}
	for (int place = 0; place < PLACES && count; place++)
		block->colour[place] = (int16_t)(sums[place] / count);
	return count;
}

/* For a highlight that is hidden altogether: the picture's own grey, just clipped. */
static void assume_colour(const struct burst *burst, struct block *block)
{
	float weakest = least(least(burst->tints[burst->red], burst->tints[burst->blue]), 1);
	float green = burst->common_white / burst->frame_gain / most(weakest, 0.25f);

	for (int place = 0; place < PLACES; place++)
		block->colour[place] = to_corrected(green * most(burst->tints[place], 0.25f));
}

/* Colours spread inwards from the rim of what is hidden, and are then smoothed. */
static void spread_colours(const struct burst *burst)
{
	struct block *blocks = burst->comparison;
	int count = 0;

	for (int i = 0; i < burst->blocks.width * burst->blocks.height; i++) {
		if (!(blocks[i].flags & BLOCK_HIDDEN))
			continue;

		assume_colour(burst, &blocks[i]);
		if (borrow_colour(burst, i)) {
			blocks[i].flags |= BLOCK_QUEUED;
			burst->queue[count++] = i;
		}
	}

	for (int next = 0; next < count; next++) {
		borrow_colour(burst, burst->queue[next]);
		blocks[burst->queue[next]].flags |= BLOCK_COLOURED;

		for (int n = 0; n < 9; n++) {
			struct block *other = neighbour(burst, burst->queue[next], n);

			if ((other->flags & (BLOCK_HIDDEN | BLOCK_QUEUED)) == BLOCK_HIDDEN) {
				other->flags |= BLOCK_QUEUED;
				burst->queue[count++] = (int32_t)(other - blocks);
			}
		}
	}

	for (int i = 0; i < 4 * count; i++)
		borrow_colour(burst, burst->queue[i % count]);
}

static void paint_cell(const struct burst *burst, int x, int y)
{
	const struct block *own = block_at(burst, x / BLOCK, y / BLOCK);
	/* The cell lies between its block's centre and these neighbours', this far along. */
	int step_x = x % BLOCK < BLOCK / 2 ? -1 : 1, step_y = y % BLOCK < BLOCK / 2 ? -1 : 1;
	float across = fabsf((x % BLOCK + 0.5f) / BLOCK - 0.5f);
	float down = fabsf((y % BLOCK + 0.5f) / BLOCK - 0.5f), peak = 0;
	const int16_t *colours[4];

	for (int n = 0; n < 4; n++) {
		const struct block *block =
			block_at(burst, x / BLOCK + n % 2 * step_x, y / BLOCK + n / 2 * step_y);

		colours[n] = (block->flags & BLOCK_COLOURED ? block : own)->colour;
	}

	for (int place = 0; place < PLACES; place++) {
		float code = mix(mix(colours[0][place], colours[1][place], across),
				 mix(colours[2][place], colours[3][place], across), down);

		place_row(&burst->output, y, place)[x] = to_corrected(code);
		peak = most(peak, code);
	}
	burst->usable[y * burst->pitch + x] = 255 - clipping_of(peak);
}

static void paint_row(void *context, int y, int thread)
{
	const struct burst *burst = context;
	const struct block *blocks = block_at(burst, 0, y / BLOCK);

	(void)thread;
	for (int x = 0; x < burst->cells.width; x++) {
		if (!(blocks[x / BLOCK].flags & BLOCK_HIDDEN))
			continue;
		if (is_clipped(burst, x, y))
			paint_cell(burst, x, y);
		else
			burst->lost[y * burst->pitch + x] = 0;
	}
}

void burst_paint_occlusions(struct burst *burst)
{
	pool_run(burst->pool, burst->blocks.height, survey_row, burst);
	if (!hide_blocks(burst))
		return;

	spread_colours(burst);
	pool_run(burst->pool, burst->cells.height, paint_row, burst);
}
