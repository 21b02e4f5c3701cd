/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Black level, defect correction and lens shading, one row at a time. */
#include <errno.h>

#include "p1/stage.h"

static int16_t *shading_row(const struct p1 *p1, int grid_y, int y, int phase)
{
	return p1->shading.rows + ((grid_y * 2 + (y & 1)) * 2 + phase) * p1->pitch;
}

int p1_shading_alloc(struct p1 *p1)
{
	p1->shading.rows = alloc_aligned(sizeof(int16_t) * SIMCAM_SHADING_Y * 4 * p1->pitch);
	return p1->shading.rows ? 0 : -ENOMEM;
}

static void spread_gains(int16_t *gains, const int16_t *points, int phase, int cells)
{
	/* Cells per step of the grid. Cell i has this phase's pixel at i + centre. */
	float span = (float)cells / (SIMCAM_SHADING_X - 1);
	float centre = 0.25f + 0.5f * phase;
	int from = 0;

	for (int point = 0; point < SIMCAM_SHADING_X - 1; point++) {
		int to = (point + 1) * cells / (SIMCAM_SHADING_X - 1);
		float slope = (points[point + 1] - points[point]) / span;
		float start = points[point] + slope * (centre - point * span) + 0.5f;

		for (int i = from; i < to; i++) {
			int gain = (int)(start + slope * i);

			gains[i] = CLAMP(gain, 0, INT16_MAX);
		}
		from = to;
	}
}

/* Returns whether the row of the grid has changed. */
static bool load_grid_row(struct p1 *p1, const struct simcam_p1_params *params, int y)
{
	int array_y = p1->format.vflip ? SIMCAM_SHADING_Y - 1 - y : y;
	bool changed = false;

	for (int colour = 0; colour < 3; colour++) {
		for (int x = 0; x < SIMCAM_SHADING_X; x++) {
			int array_x = p1->format.hflip ? SIMCAM_SHADING_X - 1 - x : x;
			float gain = params->shading[colour][array_y][array_x];
			int16_t fixed = to_fixed(CLAMP(gain, 0.5f, 8), 1 << P1_GAIN_BITS);

			changed |= fixed != p1->shading.grid[colour][y][x];
			p1->shading.grid[colour][y][x] = fixed;
		}
	}
	return changed;
}

static void configure_shading(struct p1 *p1, const struct simcam_p1_params *params)
{
	for (int y = 0; y < SIMCAM_SHADING_Y; y++) {
		if (!load_grid_row(p1, params, y))
			continue;

		for (int place = 0; place < 4; place++) {
			int colour = raw_colour(&p1->output.format, place & 1, place >> 1);

			spread_gains(shading_row(p1, y, place >> 1, place & 1),
				     p1->shading.grid[colour][y], place & 1, p1->cells.width);
		}
	}
}

static struct p1_levels fit_levels(float black_level, int white)
{
	double black = CLAMP(black_level, 0, white - 2);
	int whole = (int)black;
	int range = white - whole;
	int shift = 0;

	while (range << (shift + 1) <= INT16_MAX)
		shift++;

	int fraction = (int)lrint((black - whole) * (1 << shift));
	/* Only a range of just 2^14 can fall short of the scale's reach, by the fraction. */
	fraction = MIN(fraction, (range << shift) - CORRECTED_WHITE);

	return (struct p1_levels){
		.low = MAX(whole - range / 4, 0),
		.white = white,
		.black = whole,
		.shift = shift,
		.fraction = fraction,
		.scale_q15 =
			to_fixed((double)CORRECTED_WHITE / ((range << shift) - fraction), 1 << 15),
	};
}

void p1_correct_configure(struct p1 *p1, const struct simcam_p1_params *params)
{
	p1->levels = fit_levels(params->black_level, p1->format.white_level);
	p1->mend_defects = params->defect_sigmas > 0;
	p1->defect_limit = noise_limit_fit(CLAMP(params->defect_sigmas, 0, 1000),
					   CLAMP(params->noise.constant, 0, 1),
					   CLAMP(params->noise.slope, 0, 1), CORRECTED_WHITE);
	configure_shading(p1, params);
}

void p1_correct_begin(struct p1_worker *worker, int direct_top, int direct_bottom)
{
	worker->direct_top = direct_top;
	worker->direct_bottom = direct_bottom;
	for (int i = 0; i < P1_UNPACKED_ROWS; i++)
		worker->unpacked[i].y = -1;
	for (int i = 0; i < P1_CORRECTED_ROWS; i++)
		worker->corrected[i].y = -1;
}

static const struct p1_row *unpack_row(struct p1_worker *worker, int y)
{
	const struct p1 *p1 = worker->p1;
	struct p1_row *row = &worker->unpacked[y % P1_UNPACKED_ROWS];
	int cells = p1->cells.width;

	if (row->y == y)
		return row;
	row->y = y;

	if (p1->format.quad && (y % 4 == 1 || y % 4 == 2))
		y ^= 3;
	p1->kernels.unpack(row->planes[0], row->planes[1], raw_row(p1->raw, y), p1->format.quad,
			   &p1->levels, cells);

	/* Unlike mirror(), this never makes a pixel its own neighbour. */
	for (int phase = 0; phase < 2; phase++) {
		row->planes[phase][-1] = row->planes[phase][1];
		row->planes[phase][cells] = row->planes[phase][cells - 2];
	}
	return row;
}

static const int16_t *mend_plane(struct p1_worker *worker, int y, int phase)
{
	const struct p1 *p1 = worker->p1;

	if (!p1->mend_defects)
		return unpack_row(worker, y)->planes[phase];

	const int16_t *rows[3] = {
		unpack_row(worker, y >= 2 ? y - 2 : y + 2)->planes[phase],
		unpack_row(worker, y)->planes[phase],
		unpack_row(worker, y + 2 < p1->format.height ? y + 2 : y - 2)->planes[phase],
	};

	p1->kernels.mend(worker->mended, rows, &p1->defect_limit, p1->cells.width);
	return worker->mended;
}

const struct p1_row *p1_correct_row(struct p1_worker *worker, int y)
{
	const struct p1 *p1 = worker->p1;
	struct p1_row *row = &worker->corrected[y % P1_CORRECTED_ROWS];

	if (row->y == y)
		return row;
	row->y = y;

	bool direct = y >= worker->direct_top && y < worker->direct_bottom;
	int64_t grid_q15 =
		((int64_t)(2 * y + 1) * (SIMCAM_SHADING_Y - 1) << 14) / p1->format.height;
	int grid_y = (int)(grid_q15 >> 15);
	const uint16_t *coming = raw_row(p1->raw, MIN(y + 6, p1->format.height - 1));

	for (int phase = 0; phase < 2; phase++) {
		row->planes[phase] = direct ? corrected_plane(&p1->output, y, phase)
					    : worker->spare[y % P1_CORRECTED_ROWS][phase];

		const int16_t *mended = mend_plane(worker, y, phase);

		prefetch_part(coming, sizeof(*coming) * p1->format.width, 2 * phase, 4);
		p1->kernels.shade(row->planes[phase], mended, shading_row(p1, grid_y, y, phase),
				  shading_row(p1, grid_y + 1, y, phase), grid_q15 & INT16_MAX,
				  p1->cells.width);
		prefetch_part(coming, sizeof(*coming) * p1->format.width, 2 * phase + 1, 4);
	}
	return row;
}
