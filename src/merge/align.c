/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The pyramids, and the walk down them. */
#include "merge/align.h"

#include <errno.h>

#include "base/pages.h"

/* The coarsest level is searched in full, as far as this share of its width. */
#define SEARCH_DIVISOR 8
#define MAX_SEARCH 12

/* A tile follows its own measurement when the camera's is this many variances off. */
#define OWN_SURPRISE 12

int align_alloc(struct align *align, struct simcam_size size)
{
	do {
		struct align_level *level = &align->levels[align->level_count++];

		level->size = size;
		level->tiles = (struct simcam_size){ DIV_ROUND_UP(size.width, TILE),
						     DIV_ROUND_UP(size.height, TILE) };
		level->matches = calloc((size_t)level->tiles.width * level->tiles.height,
					sizeof(*level->matches));
		for (int n = 0; n < 2; n++)
			level->pictures[n] =
				pages_alloc(sizeof(int16_t) * size.width * size.height);
		if (!level->matches || !level->pictures[0] || !level->pictures[1])
			return -ENOMEM;

		size = (struct simcam_size){ size.width / 2, size.height / 2 };
	} while (MIN(size.width, size.height) >= 2 * TILE && align->level_count < ALIGN_MAX_LEVELS);

	return 0;
}

void align_free(struct align *align)
{
	for (int i = 0; i < align->level_count; i++) {
		free(align->levels[i].matches);
		pages_free(align->levels[i].pictures[0]);
		pages_free(align->levels[i].pictures[1]);
	}
}

/* The variance of the difference between the pictures, where they overlap. */
static double overlap_cost(const struct align_level *level, int dx, int dy)
{
	int width = level->size.width, height = level->size.height;
	double count = (double)(width - abs(dx)) * (height - abs(dy));
	int64_t sum = 0, squares = 0;

	for (int y = MAX(-dy, 0); y < MIN(height - dy, height); y++) {
		const int16_t *reference = level->pictures[0] + y * width;
		const int16_t *other = level->pictures[1] + (y + dy) * width;

		for (int x = MAX(-dx, 0); x < MIN(width - dx, width); x++) {
			int difference = reference[x] - other[x + dx];

			sum += difference;
			squares += (int64_t)difference * difference;
		}
	}
	return (squares - (double)sum * sum / count) / count;
}

static struct shift search_whole(const struct align_level *level, int index)
{
	struct simcam_size size = level->size;
	int reach = MIN(MIN(size.width / SEARCH_DIVISOR, size.height / 4), MAX_SEARCH);
	/* A longer shift must match better by more than chance, or an edge would slide. */
	double toll = 4 / sqrt((double)size.width * size.height);
	double best_cost = INFINITY;
	struct shift best = { 0, 0 };

	for (int dy = -reach; dy <= reach; dy++) {
		for (int dx = -reach; dx <= reach; dx++) {
			double cost = (overlap_cost(level, dx, dy) + 1) *
				      (1 + toll * sqrt(dx * dx + dy * dy));

			if (cost < best_cost) {
				best_cost = cost;
				best = (struct shift){ dx * (1 << index), dy * (1 << index) };
			}
		}
	}
	return best;
}

/* The point nearest to `shift` that agrees with the measurement, which may be only a line. */
static struct shift follow_measurement(const struct tile_match *match, struct shift shift)
{
	const float *c = match->certainty;
	float x = match->measured.x - shift.x, y = match->measured.y - shift.y;
	float inertia = 0.01f * (c[0] + c[2]);
	float xx = c[0] + inertia, yy = c[2] + inertia, determinant = xx * yy - c[1] * c[1];
	float pull_x = c[0] * x + c[1] * y, pull_y = c[1] * x + c[2] * y;

	if (!(determinant > 0))
		return shift;
	return (struct shift){ shift.x + (yy * pull_x - c[1] * pull_y) / determinant,
			       shift.y + (xx * pull_y - c[1] * pull_x) / determinant };
}

static void settle_tiles(struct align *align, int index, float freedom)
{
	const struct align_level *level = &align->levels[index];
	struct tile_match *match = level->matches;

	for (int y = 0; y < level->tiles.height; y++) {
		for (int x = 0; x < level->tiles.width; x++, match++) {
			struct shift camera = sway_at(&align->sway, index, x, y);

			if (match->own || match_surprise(match, camera) > OWN_SURPRISE)
				match->shift = follow_measurement(match, match->own ? match->shift
										    : camera);
			else
				match->shift = camera;

			float away = most(fabsf(match->shift.x - camera.x),
					  fabsf(match->shift.y - camera.y));

			if (away > freedom)
				match->shift = camera;
			/* The next level finds anything nearer by itself. */
			match->own = away <= freedom && away > 0.25f * (1 << index);
		}
	}
}

void align_run(struct align *align, float freedom, struct pool *pool, unsigned int cpu)
{
	int top = align->level_count - 1;

	for (align->current = 1; align->current <= top; align->current++)
		pool_run(pool, align->levels[align->current].size.height,
			 PICK_KERNEL(align_halve, cpu), align);

	sway_begin(&align->sway, align->levels[0].size, search_whole(&align->levels[top], top));

	for (int index = top; index >= 0; index--) {
		align->current = index;
		pool_run(pool, align->levels[index].tiles.height, PICK_KERNEL(align_match, cpu),
			 align);
		sway_fit(&align->sway, &align->levels[index], index);
		settle_tiles(align, index, freedom);
	}
}
