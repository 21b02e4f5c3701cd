/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Halving the pictures, and matching their tiles. */
#include "merge/align.h"

/* A tile and the samples around it, in rows of whole vectors. */
#define WINDOW_ROWS (TILE + 2)
#define WINDOW_PITCH (TILE + 8)

#define MAX_STEPS 4

/*
 * Between tiles of pure noise, costs differ by about 11 % of themselves, and their
 * curvature is about 19 % of them. Evidence is four to five times that.
 */
#define CHANCE_SLOPE 0.055f
#define BETTER_COST 0.65f
#define MIN_CURVATURE 0.9f

/* A sharp slanting edge seems to curve along itself too, by up to this share. */
#define EDGE_CURVATURE 0.25f

/* However clean a tile is, a parabola finds its shift no better than this, in samples. */
#define FIT_ERROR 0.08f

static int weigh_column(const int16_t *const rows[4], int x)
{
	return rows[0][x] + 3 * (rows[1][x] + rows[2][x]) + rows[3][x];
}

static inline int16_t halve_at(const int16_t *const rows[4], int before, int x, int after)
{
	return (int16_t)((weigh_column(rows, before) + weigh_column(rows, after) +
			  3 * (weigh_column(rows, x) + weigh_column(rows, x + 1)) + 32) >>
			 6);
}

void KERNEL(align_halve)(void *context, int y, int thread)
{
	const struct align *align = context;
	const struct align_level *level = &align->levels[align->current], *finer = level - 1;
	int last = level->size.width - 1;

	(void)thread;
	for (int picture = 0; picture < 2; picture++) {
		int16_t *restrict out = level->pictures[picture] + y * level->size.width;
		const int16_t *rows[4];

		for (int n = 0; n < 4; n++)
			rows[n] = finer->pictures[picture] +
				  mirror(2 * y - 1 + n, finer->size.height) * finer->size.width;

		out[0] = halve_at(rows, 0, 0, 2);
		for (int x = 1; x < last; x++)
			out[x] = halve_at(rows, 2 * x - 1, 2 * x, 2 * x + 2);
		out[last] = halve_at(rows, 2 * last - 1, 2 * last, 2 * last + 1);
	}
}

struct search {
	const struct align_level *level;
	/* The tile's corner. The last tiles overlap those before them. */
	int left, top;
	float tile[WINDOW_ROWS][WINDOW_PITCH];
	/* The whole shift in hand, the other picture there, and the costs around it. */
	int dx, dy;
	float window[WINDOW_ROWS][WINDOW_PITCH];
	float costs[3][3];
};

static void load_window(float window[WINDOW_ROWS][WINDOW_PITCH], const struct align_level *level,
			int picture, int left, int top)
{
	int width = level->size.width;

	for (int y = 0; y < WINDOW_ROWS; y++) {
		const int16_t *row = level->pictures[picture] +
				     CLAMP(top + y, 0, level->size.height - 1) * width;

		if (left >= 0 && left + WINDOW_PITCH <= width) {
			for (int x = 0; x < WINDOW_PITCH; x++)
				window[y][x] = row[left + x];
		} else {
			for (int x = 0; x < WINDOW_PITCH; x++)
				window[y][x] = row[CLAMP(left + x, 0, width - 1)];
		}
	}
}

static inline float add_lanes(float lanes[TILE])
{
	for (int x = 0; x < 8; x++)
		lanes[x] += lanes[x + 8];
	for (int x = 0; x < 4; x++)
		lanes[x] += lanes[x + 4];
	return (lanes[0] + lanes[2]) + (lanes[1] + lanes[3]);
}

/* The squared differences about their mean, which flicker moves. Never 0. */
static float cost_at(const struct search *search, int left, int top)
{
	float sums[TILE], squares[TILE];

	for (int x = 0; x < TILE; x++) {
		float sum = 0, square = 0;

#pragma GCC unroll 16
		for (int y = 0; y < TILE; y++) {
			float difference = search->tile[y][x] - search->window[top + y][left + x];

			sum += difference;
			square += difference * difference;
		}
		sums[x] = sum;
		squares[x] = square;
	}

	float sum = add_lanes(sums);

	return most(add_lanes(squares) - sum * sum / (TILE * TILE), 0) + TILE * TILE;
}

/* Go to a shift, and return its cost. */
static float visit(struct search *search, int dx, int dy)
{
	search->dx = dx;
	search->dy = dy;
	load_window(search->window, search->level, 1, search->left + dx - 1, search->top + dy - 1);
	return cost_at(search, 1, 1);
}

static float visit_near(struct search *search, struct shift shift, int index)
{
	return visit(search, (int)floorf(shift.x / (1 << index) + 0.5f),
		     (int)floorf(shift.y / (1 << index) + 0.5f));
}

/* Start from the camera's motion, or from that of a coarser tile nearby if it fits better. */
static void choose_start(struct search *search, const struct align *align, int tile_x, int tile_y,
			 struct tile_match *match)
{
	int index = align->current;
	const struct align_level *coarser = search->level + 1;
	bool strayed = false;

	*match = (struct tile_match){ .shift = sway_at(&align->sway, index, tile_x, tile_y) };

	float best = visit_near(search, match->shift, index);

	for (int n = 0; n < 4 && index + 1 < align->level_count; n++) {
		int x = CLAMP((tile_x - 1 + 2 * (n % 2)) / 2, 0, coarser->tiles.width - 1);
		int y = CLAMP((tile_y - 1 + 2 * (n / 2)) / 2, 0, coarser->tiles.height - 1);
		const struct tile_match *parent = &coarser->matches[y * coarser->tiles.width + x];

		if (!parent->own)
			continue;

		float cost = visit_near(search, parent->shift, index);

		strayed = true;
		if (cost < best * (match->own ? 1 : 1 - 4 * CHANCE_SLOPE)) {
			best = cost;
			match->shift = parent->shift;
			match->own = true;
		}
	}
	if (strayed)
		visit_near(search, match->shift, index);
}

/* Step downhill while that is clearly better. Returns the number of steps. */
static int descend(struct search *search)
{
	for (int steps = 0;; steps++) {
		int best = 4;

		for (int n = 0; n < 9; n++)
			search->costs[n / 3][n % 3] = cost_at(search, n % 3, n / 3);
		for (int n = 0; n < 9; n++) {
			if (search->costs[n / 3][n % 3] < search->costs[best / 3][best % 3])
				best = n;
		}
		if (steps == MAX_STEPS ||
		    search->costs[best / 3][best % 3] > BETTER_COST * search->costs[1][1])
			return steps;
		visit(search, search->dx + best % 3 - 1, search->dy + best / 3 - 1);
	}
}

/* Fit a bowl to the costs, and believe it along each axis on which it clearly curves. */
static void measure(const struct search *search, int index, struct tile_match *match)
{
	const float(*c)[3] = search->costs;
	float unit = 1 / c[1][1], scale = 1 << index;
	float slope_x = (c[1][2] - c[1][0]) * unit / 2, slope_y = (c[2][1] - c[0][1]) * unit / 2;
	float xx = (c[1][0] + c[1][2]) * unit - 2, yy = (c[0][1] + c[2][1]) * unit - 2;
	float xy = (c[0][0] + c[2][2] - c[0][2] - c[2][0]) * unit / 4;
	float radius = sqrtf((xx - yy) * (xx - yy) / 4 + xy * xy);
	float curvatures[2] = { (xx + yy) / 2 + radius, (xx + yy) / 2 - radius };
	struct shift axis = xx > yy ? (struct shift){ curvatures[0] - yy, xy }
				    : (struct shift){ xy, curvatures[0] - xx };
	float length = sqrtf(axis.x * axis.x + axis.y * axis.y);

	axis = length > 0 ? (struct shift){ axis.x / length, axis.y / length }
			  : (struct shift){ 1, 0 };
	match->measured = (struct shift){ search->dx * scale, search->dy * scale };

	for (int n = 0; n < 2; n++, axis = (struct shift){ -axis.y, axis.x }) {
		if (curvatures[n] < most(MIN_CURVATURE, EDGE_CURVATURE * curvatures[0]))
			break;

		float offset = -(slope_x * axis.x + slope_y * axis.y) / curvatures[n];
		float chance = CHANCE_SLOPE / curvatures[n];
		float variance =
			2 / (curvatures[n] * TILE * TILE) + chance * chance + FIT_ERROR * FIT_ERROR;
		float certainty = 1 / (variance * scale * scale);

		offset = CLAMP(offset, -1, 1) * scale;
		match->measured.x += offset * axis.x;
		match->measured.y += offset * axis.y;
		match->certainty[0] += certainty * axis.x * axis.x;
		match->certainty[1] += certainty * axis.x * axis.y;
		match->certainty[2] += certainty * axis.y * axis.y;
	}
}

/* Beyond its edges the other picture is made up, and proves nothing. */
static bool in_view(const struct search *search)
{
	int left = search->left + search->dx, top = search->top + search->dy;

	return left >= -1 && left + TILE <= search->level->size.width + 1 && top >= -1 &&
	       top + TILE <= search->level->size.height + 1;
}

void KERNEL(align_match)(void *context, int tile_y, int thread)
{
	const struct align *align = context;
	const struct align_level *level = &align->levels[align->current];
	struct search search = { level, .top = MIN(tile_y * TILE, level->size.height - TILE) };

	(void)thread;
	for (int tile_x = 0; tile_x < level->tiles.width; tile_x++) {
		struct tile_match *match = &level->matches[tile_y * level->tiles.width + tile_x];

		search.left = MIN(tile_x * TILE, level->size.width - TILE);
		load_window(search.tile, level, 0, search.left, search.top);
		choose_start(&search, align, tile_x, tile_y, match);
		if (!in_view(&search))
			continue;

		int steps = descend(&search);

		if (!in_view(&search))
			continue;

		measure(&search, align->current, match);
		if (steps > 1) {
			match->shift = match->measured;
			match->own = true;
		}
	}
}
