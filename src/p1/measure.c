/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The statistics. Sums run down each column of cells, and are gathered into
 * zones at the foot of each row of zones.
 */
#include "p1/stage.h"

#define LEVELS_PER_BIN ((CORRECTED_WHITE + 1) / SIMCAM_HISTOGRAM_BINS)

/* Large frames are measured on every second or fourth row of cells. */
static int row_step(const struct p1 *p1)
{
	int rows = p1->cells.height;

	return rows >= 1024 ? 4 : rows >= 512 ? 2 : 1;
}

/* Where the `index`th of `zones` starts. The rounding mirrors with the frame. */
static int zone_start(int index, int zones, int cells, bool flipped)
{
	return flipped ? cells - (zones - index) * cells / zones : index * cells / zones;
}

int p1_zone_top(const struct p1 *p1, int index)
{
	return zone_start(index, SIMCAM_ZONES_Y, p1->cells.height, p1->format.vflip);
}

/* Apart, the first loop is vectorised, and the second is left with nothing but the counting. */
static int32_t count_levels(struct p1_worker *worker, const int16_t *green, int count)
{
	uint16_t *restrict bins = worker->bins;
	int32_t sum = 0;
	int i;

	for (i = 0; i < count; i++) {
		bins[i] = (uint16_t)max16(green[i], 0) / LEVELS_PER_BIN;
		sum += green[i];
	}

	for (i = 0; i + P1_HISTOGRAMS <= count; i += P1_HISTOGRAMS) {
		for (int copy = 0; copy < P1_HISTOGRAMS; copy++)
			worker->histograms[copy][bins[i + copy]]++;
	}
	for (; i < count; i++)
		worker->histograms[0][bins[i]]++;
	return sum;
}

static void measure_focus(struct p1_worker *worker, float *energy, int row, int distance)
{
	int16_t *green = worker->greens[row % P1_GREEN_ROWS];
	const int16_t *left = green - distance;
	/* At the frame's edges, look to the right instead, and along the row in place of up. */
	const int16_t *above =
		row < distance ? left : worker->greens[(row - distance) % P1_GREEN_ROWS];

	memcpy(green - distance, green + distance, sizeof(*green) * distance);
	worker->p1->kernels.focus(energy, green, left, above, worker->p1->cells.width);
}

void p1_measure_row(struct p1_worker *worker, int row, bool counts)
{
	const struct p1 *p1 = worker->p1;
	int red = p1->format.order == CFA_MONO ? 0 : (int)p1->format.order;
	int16_t *green = worker->greens[row % P1_GREEN_ROWS];
	int step = row_step(p1);
	const int16_t *cells[4];

	/* The focus measure also needs the row above each measured one. */
	if (row % step && (row + 1) % step)
		return;

	for (int place = 0; place < 4; place++)
		cells[place ^ red] = p1_correct_row(worker, 2 * row + place / 2)->planes[place % 2];
	p1->kernels.mean(green, cells[1], cells[2], p1->cells.width);
	if (!counts || row % step)
		return;

	p1->kernels.sum(&worker->columns, cells, p1->cells.width);
	measure_focus(worker, worker->energy[0], row, 1);
	measure_focus(worker, worker->energy[1], row, P1_FOCUS_COARSE);
	p1->row_sums[row] = count_levels(worker, green, p1->cells.width);
	worker->measured_rows++;
}

static struct simcam_zone gather_zone(const struct p1_worker *worker, int from, int to)
{
	const double white = CORRECTED_WHITE;
	int samples = (to - from) * worker->measured_rows;
	double per_difference = 1 / (2.0 * MAX(samples, 1) * white * white);
	int64_t sums[4] = { 0 };
	double energy[2] = { 0 };

	for (int i = from; i < to; i++) {
		for (int n = 0; n < 4; n++)
			sums[n] += worker->columns.sums[n][i];
		for (int n = 0; n < 2; n++)
			energy[n] += worker->energy[n][i];
	}

	struct simcam_zone zone = {
		.sum = { sums[0] / white, sums[1] / (2 * white), sums[2] / white },
		.unclipped = samples - sums[3],
		.clipped = sums[3],
		.focus_fine = energy[0] * per_difference,
		.focus_coarse = energy[1] * per_difference,
	};

	if (worker->p1->format.order == CFA_MONO)
		zone.sum[0] = zone.sum[2] = zone.sum[1];
	return zone;
}

void p1_measure_close_zones(struct p1_worker *worker, int index)
{
	const struct p1 *p1 = worker->p1;
	bool hflip = p1->format.hflip;
	struct simcam_zone *zones =
		p1->statistics->zones[p1->format.vflip ? SIMCAM_ZONES_Y - 1 - index : index];

	for (int x = 0; x < SIMCAM_ZONES_X; x++)
		zones[hflip ? SIMCAM_ZONES_X - 1 - x : x] =
			gather_zone(worker, zone_start(x, SIMCAM_ZONES_X, p1->cells.width, hflip),
				    zone_start(x + 1, SIMCAM_ZONES_X, p1->cells.width, hflip));

	size_t columns = ALIGN_UP(p1->cells.width, FIXED_LANES);

	for (int n = 0; n < 4; n++)
		memset(worker->columns.sums[n], 0, sizeof(int32_t) * columns);
	for (int n = 0; n < 2; n++)
		memset(worker->energy[n], 0, sizeof(float) * columns);
	worker->measured_rows = 0;
}

static float band_level(const struct p1 *p1, int band)
{
	int step = row_step(p1);
	int rows = DIV_ROUND_UP(p1->cells.height, step);
	/* Bands share the rows on their borders. Positions are in 1 / SIMCAM_ROW_BANDS rows. */
	int top = band * rows;
	int bottom = top + rows;
	int64_t sum = 0;

	for (int row = top / SIMCAM_ROW_BANDS; row * SIMCAM_ROW_BANDS < bottom; row++) {
		int share = MIN(bottom, (row + 1) * SIMCAM_ROW_BANDS) -
			    MAX(top, row * SIMCAM_ROW_BANDS);

		sum += (int64_t)p1->row_sums[row * step] * share;
	}
	return sum / ((double)rows * p1->cells.width * CORRECTED_WHITE);
}

void p1_measure_finish(struct p1 *p1)
{
	struct simcam_statistics *statistics = p1->statistics;

	memset(statistics->histogram, 0, sizeof(statistics->histogram));
	for (int thread = 0; thread < pool_threads(p1->pool); thread++) {
		struct p1_worker *worker = &p1->workers[thread];

		for (int copy = 0; copy < P1_HISTOGRAMS; copy++)
			for (int bin = 0; bin < SIMCAM_HISTOGRAM_BINS; bin++)
				statistics->histogram[bin] += worker->histograms[copy][bin];
		memset(worker->histograms, 0, sizeof(worker->histograms));
	}

	for (int band = 0; band < SIMCAM_ROW_BANDS; band++)
		statistics->row_bands[band] = band_level(p1, band);
}
