/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Mends two faults of a mean, both by way of each colour's curvature.
 *
 * Shake blurs some frames more than others, so edges get back as much curvature as
 * the reference shows that they had. Few frames agree on a moving subject, so its
 * noise is smoothed down towards that of the rest, which is what P2 expects.
 */
#include "merge/stack.h"

/* The curvature of noise has this many times its variance. */
#define CURVATURE_VARIANCE 20
/* How much of green's curvature is from its diagonal neighbours, which see finer detail. */
#define NEARNESS 0.6f
/* Between these, in its variances, curvature turns from noise into an edge. */
#define NOISE_CURVATURE 1.5f
#define EDGE_CURVATURE 9.0f

/* Smoothing spares less, or the noise's own peaks would be left as specks. */
#define SPARED_CURVATURE 20.0f

/* Taking away this share of the curvature leaves the mean of five pixels. */
#define MAX_SMOOTHING 0.2f
#define MAX_SHARPENING 0.5f
/* Curvature is not just the shape of what was lost, so the fit falls short by about this. */
#define SHORTFALL 1.4f
/* Between these ratios of signal to noise, smoothing ceases to be worth its blur. */
#define NOISY_SNR 15.0f
#define CLEAN_SNR 30.0f

/* Scratch rows, after those that the caller of burst_finish_row() may use. */
enum {
	ROW_LEVELS = FINISH_FIRST_ROW,
	ROW_NEAR,
	ROW_GAINS,
	ROW_EDGES,
	ROW_CORNERS,
	ROW_AMOUNTS,
	ROW_SUMS = 0,
	ROW_PIXELS = 3,
};

static void spread_gains(float *gains, const struct burst *burst, int y, int place)
{
	int point_y = nearest_point((y + 0.5f) / burst->cells.height, SIMCAM_SHADING_Y);
	int width = burst->cells.width, x = 0;

	for (int point = 0; point < SIMCAM_SHADING_X; point++) {
		int end = MIN((2 * point + 1) * width / (2 * (SIMCAM_SHADING_X - 1)), width);
		float gain = burst->reference_map.gains[point_y][point][place];

		for (; x < end; x++)
			gains[x] = gain;
	}
}

/* A row between mirrored ends: the mean of two of the mean's. */
static const float *pad_rows(const struct burst *burst, int thread, int row, const float *first,
			     const float *second)
{
	float *restrict out = scratch_row(burst, thread, row) + 1;
	int width = burst->cells.width;

	for (int x = 0; x < width; x++)
		out[x] = (first[x] + second[x]) / 2;
	out[-1] = out[1];
	out[width] = out[width - 2];
	return out;
}

/* A row of the mean with its noise evened out. Leaves its edges and gains in scratch rows. */
static void split_row(float *restrict out, const struct burst *burst, int thread, int y, int place)
{
	const float *above = mean_row(burst, mirror(y - 1, burst->cells.height), place);
	const float *below = mean_row(burst, mirror(y + 1, burst->cells.height), place);
	const float *shares = burst->variance + y * burst->pitch;
	const float *own = mean_row(burst, y, place);
	const float *here = pad_rows(burst, thread, ROW_LEVELS, own, own);
	const float *near =
		pad_rows(burst, thread, ROW_NEAR, mean_row(burst, y, place ^ 3),
			 mean_row(burst, mirror(y + (place & 2) - 1, burst->cells.height),
				  place ^ 3)) +
		place % 2;
	float nearness =
		raw_colour(&burst->output.format, place % 2, place / 2) == 1 ? NEARNESS : 0;
	float *gains = scratch_row(burst, thread, ROW_GAINS);
	float *edges = scratch_row(burst, thread, ROW_EDGES);
	float typical = burst->typical_variance;
	int width = burst->cells.width;

	spread_gains(gains, burst, y, place);

#pragma GCC ivdep
	for (int x = 0; x < width; x++) {
		float around = mix((above[x] + below[x]) + (here[x - 1] + here[x + 1]),
				   2 * (near[x - 1] + near[x]), nearness);
		float curvature = 4 * here[x] - around, level = (here[x] + around) * 0.2f;
		float precision =
			1 / (shares[x] * noise_variance(&burst->reference_map, gains[x], level));
		float strength = curvature * curvature * precision / CURVATURE_VARIANCE;
		float smoothing = ramp(shares[x], 1.5f * typical, 6 * typical) *
				  ramp(level * level * precision, CLEAN_SNR * CLEAN_SNR,
				       NOISY_SNR * NOISY_SNR);
		/* Beside a highlight, as in a shorter frame, the least sharpening would draw a dark
		 * line. */
		float peak = most(most(most(above[x], below[x]), most(here[x - 1], here[x + 1])),
				  most(most(near[x - 1], near[x]), here[x]));

		edges[x] = curvature * ramp(strength, NOISE_CURVATURE, EDGE_CURVATURE) *
			   (shares[x] > 1 ? 0 : ramp(peak, CLIP_BEGIN, CLIP_BEGIN / 2));
		out[x] = here[x] - MAX_SMOOTHING * smoothing * curvature *
					   ramp(strength, SPARED_CURVATURE, EDGE_CURVATURE / 2);
	}
}

static void add_edges(const struct burst *burst, int thread, int y, int place)
{
	const int16_t *reference = place_row(&burst->reference, y, place);
	const float *mean = mean_row(burst, y, place);
	const float *gains = scratch_row(burst, thread, ROW_GAINS);
	const float *edges = scratch_row(burst, thread, ROW_EDGES);
	float *pixels = scratch_row(burst, thread, ROW_PIXELS);
	float *lack = scratch_row(burst, thread, ROW_SUMS);
	float *energy = scratch_row(burst, thread, ROW_SUMS + 1);
	float *chance = scratch_row(burst, thread, ROW_SUMS + 2);
	int width = burst->cells.width;

	split_row(pixels, burst, thread, y, place);

#pragma GCC ivdep
	for (int x = 0; x < width; x++) {
		float square = edges[x] * edges[x];

		lack[x] += (reference[x] - mean[x]) * edges[x];
		energy[x] += square;
		chance[x] += square * noise_variance(&burst->reference_map, gains[x], pixels[x]);
	}
}

void KERNEL(burst_measure_edges)(void *context, int block_y, int thread)
{
	const struct burst *burst = context;

	for (int n = 0; n < 3; n++)
		memset(scratch_row(burst, thread, ROW_SUMS + n), 0, sizeof(float) * burst->pitch);
	for (int y = BLOCK * block_y; y < MIN(BLOCK * (block_y + 1), burst->cells.height); y++)
		for (int place = 0; place < PLACES; place++)
			add_edges(burst, thread, y, place);

	for (int x = 0; x < burst->blocks.width; x++)
		burst->edges[block_y * burst->blocks.width + x] = (struct edge_sums){
			.lack = block_sum(burst, thread, ROW_SUMS, x),
			.energy = block_sum(burst, thread, ROW_SUMS + 1, x),
			.chance = block_sum(burst, thread, ROW_SUMS + 2, x),
		};
}

/* A least-squares fit over the sixteen blocks around each corner, less what noise explains. */
void KERNEL(burst_fit_edges)(void *context, int corner_y, int thread)
{
	const struct burst *burst = context;
	int width = burst->blocks.width, end = MIN(corner_y + 2, burst->blocks.height);

	(void)thread;
	for (int corner = 0; corner <= width; corner++) {
		struct edge_sums sum = { 0, 1, 0 };

		for (int y = MAX(corner_y - 2, 0); y < end; y++) {
			for (int x = MAX(corner - 2, 0); x < MIN(corner + 2, width); x++) {
				sum.lack += burst->edges[y * width + x].lack;
				sum.energy += burst->edges[y * width + x].energy;
				sum.chance += burst->edges[y * width + x].chance;
			}
		}
		burst->sharpening[corner_y * (width + 1) + corner] =
			least(SHORTFALL * most(sum.lack - sqrtf(sum.chance), 0) / sum.energy,
			      MAX_SHARPENING);
	}
}

void KERNEL(burst_finish_row)(float *restrict out, const struct burst *burst, int thread, int y,
			      int place)
{
	int corners = burst->blocks.width + 1, width = burst->cells.width;
	const float *above = burst->sharpening + y / BLOCK * corners, *below = above + corners;
	const float *edges = scratch_row(burst, thread, ROW_EDGES);
	float *between = scratch_row(burst, thread, ROW_CORNERS);
	float *amounts = scratch_row(burst, thread, ROW_AMOUNTS);

	for (int x = 0; x < corners; x++)
		between[x] = mix(above[x], below[x], (y % BLOCK + 0.5f) / BLOCK);
	spread_corners(amounts, between, burst->blocks.width);

	split_row(out, burst, thread, y, place);
	for (int x = 0; x < width; x++)
		out[x] += amounts[x] * edges[x];
}

void KERNEL(burst_store)(void *context, int y, int thread)
{
	const struct burst *burst = context;
	float *pixels = scratch_row(burst, thread, ROW_PIXELS);
	int width = burst->cells.width;

	for (int place = 0; place < PLACES; place++) {
		const float *mean = mean_row(burst, y, place);
		int16_t *out = place_row(&burst->output, y, place);

		KERNEL(burst_finish_row)(pixels, burst, thread, y, place);
		/* What is clipped stays white. */
		for (int x = 0; x < width; x++)
			out[x] = to_corrected(mean[x] < CORRECTED_WHITE ? pixels[x] : mean[x]);
	}
}
