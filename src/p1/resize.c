/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Shrinking the mosaic, and turning quad Bayer into plain Bayer.
 *
 * Plain binning would leave the colours of a cell too close together, and edges
 * jagged. These filters centre each colour on the pixel that it becomes.
 */
#include "p1/stage.h"

/* Cells of mirror image on each side of a row: the filters' reach, in whole output cells. */
#define BORDER 4

/*
 * The first pixel of an output cell, from the pixels at `offsets` from the cell's
 * start. The second pixel's filter is its mirror image. Rows and columns are alike.
 */
struct filter {
	int taps;
	int offsets[P1_MAX_TAPS];
	int16_t weights[P1_MAX_TAPS];
};

/* For shrinking by 2 and by 4. */
static const struct filter bayer_filters[] = {
	{ 4, { -2, 0, 2, 2 }, { 32, 128, 96, 0 } },
	{ 6, { -2, 0, 2, 4, 6, 6 }, { 48, 64, 64, 64, 16, 0 } },
};

static const struct filter quad_filters[] = {
	{ 2, { 0, 2 }, { 128, 128 } },
	{ 6, { -4, -2, 0, 2, 4, 6 }, { 16, 16, 64, 64, 48, 48 } },
};

static const struct filter mono_filters[] = {
	{ 2, { 0, 1 }, { 128, 128 } },
	{ 4, { 0, 1, 2, 3 }, { 64, 64, 64, 64 } },
};

static const struct filter *choose_filter(const struct p1 *p1)
{
	if (p1->format.quad)
		return &quad_filters[p1->shrink / 4];
	return &(p1->format.order == CFA_MONO ? mono_filters : bayer_filters)[p1->shrink / 4];
}

static int tap_offset(const struct filter *filter, int tap, int phase, int shrink)
{
	return phase ? 2 * shrink - 1 - filter->offsets[tap] : filter->offsets[tap];
}

static void blend_rows(struct p1_worker *worker, int16_t *out, int phase, const int *ys,
		       const int16_t *weights, int taps)
{
	const struct p1 *p1 = worker->p1;
	const int16_t *rows[P1_MAX_TAPS];
	int cells = p1->cells.width;

	for (int tap = 0; tap < taps; tap++)
		rows[tap] =
			p1_correct_row(worker, mirror(ys[tap], p1->format.height))->planes[phase];
	p1->kernels.blend(out, rows, weights, taps, cells);

	mirror_cells(out, 0, phase, p1->format.width, -BORDER, 0);
	mirror_cells(out, 0, phase, p1->format.width, cells, cells + BORDER);
}

/* Split the row until plane n holds the columns that are n modulo 2 * shrink. */
static int16_t *const *split_columns(struct p1_worker *worker)
{
	const struct p1 *p1 = worker->p1;
	int16_t *const *in = worker->phases;

	for (int planes = 2; planes < 2 * p1->shrink; planes *= 2) {
		int16_t *const *out = in + planes;
		int border = BORDER / planes;

		for (int n = 0; n < planes; n++)
			p1->kernels.split(out[n] - border, out[n + planes] - border,
					  in[n] - 2 * border,
					  p1->cells.width / planes + 2 * border);
		in = out;
	}
	return in;
}

static void shrink_row(struct p1_worker *worker, int y)
{
	const struct p1 *p1 = worker->p1;
	const struct filter *filter = choose_filter(p1);
	int period = 2 * p1->shrink;
	int ys[P1_MAX_TAPS] = { 0 };

	for (int tap = 0; tap < filter->taps; tap++)
		ys[tap] = y / 2 * period + tap_offset(filter, tap, y & 1, p1->shrink);
	for (int phase = 0; phase < 2; phase++)
		blend_rows(worker, worker->phases[phase], phase, ys, filter->weights, filter->taps);

	int16_t *const *planes = split_columns(worker);

	for (int phase = 0; phase < 2; phase++) {
		const int16_t *columns[P1_MAX_TAPS];

		for (int tap = 0; tap < filter->taps; tap++) {
			int x = period + tap_offset(filter, tap, phase, p1->shrink);

			columns[tap] = planes[x % period] + x / period - 1;
		}
		p1->kernels.blend(corrected_plane(&p1->output, y, phase), columns, filter->weights,
				  filter->taps, p1->output.format.width / 2);
	}
}

/*
 * The swap left two of every four rows and columns a pixel away from where they
 * were measured. Their next neighbour of the same colour is three pixels on, so
 * a third of the way to it is the right place.
 */
static void rearrange_row(struct p1_worker *worker, int y)
{
	static const int16_t weights[] = { 171, 85 };
	static const int towards[] = { 0, -2, 2, 0 };
	const struct p1 *p1 = worker->p1;
	int ys[] = { y, y + towards[y % 4] };

	for (int phase = 0; phase < 2; phase++) {
		const int16_t *in = worker->phases[phase];
		const int16_t *columns[] = { in, phase ? in - 1 : in + 1 };
		int16_t *out = corrected_plane(&p1->output, y, phase);

		blend_rows(worker, worker->phases[phase], phase, ys, weights, 2);
		p1->kernels.blend(out, columns, weights, 2, p1->cells.width);
		for (int i = phase; i < p1->cells.width; i += 2)
			out[i] = in[i];
	}
}

void p1_resize_row(struct p1_worker *worker, int y)
{
	if (worker->p1->shrink == 1)
		rearrange_row(worker, y);
	else
		shrink_row(worker, y);
}
