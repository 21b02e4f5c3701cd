/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The dual camera's loops: resample, measure, fit and apply. */
#include "merge/fusion.h"

/*
 * Detail of this many times the noise's variance is assumed everywhere, so that what
 * is too faint to measure is only slightly weakened. The noisier the monochrome frame
 * is, the more is assumed: one that shows nothing changes nothing.
 */
#define ASSUMED_DETAIL 3.0f

/* The share of an edge's variance that is put down to the frames' differing sharpness. */
#define EDGE_DOUBT 0.15f
/* Less than this many times the noise is only texture. */
#define EDGE_VARIANCES 5.0f

/* The most of the unexplained part that is removed, and its limit in standard deviations. */
#define MAX_REMOVED 0.75f
#define LIMIT_SIGMAS 3.0f

/* Between these ratios of signal to noise, the colour frame ceases to need help. */
#define NOISY_SNR 24.0f
#define CLEAN_SNR 40.0f

/* The share of a sample's variance that cubic interpolation keeps, on average. */
#define INTERPOLATED_VARIANCE 0.73f

void KERNEL(fusion_flatten)(void *context, int y, int thread)
{
	const struct dual *dual = context;
	int binning = dual->binning, cells = dual->mono->format.width / 2;
	int width = dual->plain_size.width;
	int16_t *restrict out = plain_row(dual, y);
	float *restrict sums = fusion_scratch(dual, thread, 0);

	memset(sums, 0, sizeof(*sums) * 2 * cells);
	for (int row = y * binning; row < (y + 1) * binning; row++) {
		const int16_t *even = corrected_plane(dual->mono, row, 0);
		const int16_t *odd = corrected_plane(dual->mono, row, 1);

		for (int x = 0; x < cells; x++) {
			sums[2 * x] += even[x];
			sums[2 * x + 1] += odd[x];
		}
	}

	for (int x = 0; x < width && binning > 1; x++) {
		float sum = 0;

		for (int n = 0; n < binning; n++)
			sum += sums[x * binning + n];
		sums[x] = sum / (binning * binning);
	}

	for (int x = 0; x < width; x++)
		out[x] = to_corrected(sums[x]);
	for (int n = 1; n <= PLAIN_MARGIN; n++) {
		out[-n] = out[0];
		out[width - 1 + n] = out[width - 1];
	}
}

/* Put the monochrome frame on a row of the colour frame. */
static void resample_row(const struct dual *dual, int thread, int y)
{
	int16_t *restrict line = (int16_t *)fusion_scratch(dual, thread, 0) + PLAIN_MARGIN;
	int16_t *restrict taps = (int16_t *)fusion_scratch(dual, thread, 1);
	int height = dual->plain_size.height, end = dual->plain_size.width + PLAIN_MARGIN;
	int cells = dual->cells.width;
	const int16_t *rows[4];
	float down[4];
	int first = locate_samples(dual->down.start + y * dual->down.step, height, down);

	for (int n = 0; n < 4; n++)
		rows[n] = plain_row(dual, CLAMP(first + n, 0, height - 1));
	for (int x = -PLAIN_MARGIN; x < end; x++)
		line[x] = to_corrected((down[0] * rows[0][x] + down[1] * rows[1][x]) +
				       (down[2] * rows[2][x] + down[3] * rows[3][x]));

	for (int phase = 0; phase < 2; phase++) {
		const int32_t *firsts = dual->firsts + phase * cells;
		const int16_t *weights = dual->weights + 4 * phase * cells;
		int16_t *restrict out = corrected_plane(&dual->output, y, phase);

		/* Copying the samples together first leaves a loop that can be vectorised. */
		for (int x = 0; x < cells; x++)
			memcpy(taps + 4 * x, line + firsts[x], 4 * sizeof(*taps));

		for (int x = 0; x < cells; x++) {
			int sum = 1 << (WEIGHT_BITS - 1);

			for (int n = 0; n < 4; n++)
				sum += taps[4 * x + n] * weights[4 * x + n];
			out[x] = (int16_t)(sum >> WEIGHT_BITS);
		}
	}
}

/* A partial block repeats its last row and column. */
static void measure_place(const struct dual *dual, int thread, int block_y, int place)
{
	int cells = dual->cells.width, blocks = dual->blocks.width;
	const int16_t *colour[BLOCK], *mono[BLOCK];
	float *columns[MOMENT_COUNT];

	for (int n = 0; n < BLOCK; n++) {
		int y = MIN(BLOCK * block_y + n, dual->cells.height - 1);

		colour[n] = place_row(dual->colour, y, place);
		mono[n] = place_row(&dual->output, y, place);
	}
	for (int moment = 0; moment < MOMENT_COUNT; moment++)
		columns[moment] = fusion_scratch(dual, thread, 2 + moment);

#pragma GCC ivdep
	for (int x = 0; x < cells; x++) {
		float sums[MOMENT_COUNT] = { 0 };

		for (int n = 0; n < BLOCK; n++) {
			float c = colour[n][x], m = mono[n][x];

			sums[MOMENT_C] += c;
			sums[MOMENT_M] += m;
			sums[MOMENT_CC] += c * c;
			sums[MOMENT_CM] += c * m;
			sums[MOMENT_MM] += m * m;
		}
		for (int moment = 0; moment < MOMENT_COUNT; moment++)
			columns[moment][x] = sums[moment];
	}

	for (int moment = 0; moment < MOMENT_COUNT; moment++) {
		float *restrict out = moment_row(dual, block_y, place, moment);
		float *in = columns[moment];

		for (int x = cells; x < BLOCK * blocks; x++)
			in[x] = in[cells - 1];
		for (int x = 0; x < blocks; x++)
			out[x] = (in[4 * x] + in[4 * x + 1]) + (in[4 * x + 2] + in[4 * x + 3]);
		out[-1] = out[0];
		out[blocks] = out[blocks - 1];
	}
}

void KERNEL(fusion_measure)(void *context, int block_y, int thread)
{
	const struct dual *dual = context;
	int top = 2 * BLOCK * block_y;

	for (int y = top; y < MIN(top + 2 * BLOCK, 2 * dual->cells.height); y++)
		resample_row(dual, thread, y);
	for (int place = 0; place < PLACES; place++)
		measure_place(dual, thread, block_y, place);
}

/* Scratch rows of the fit, with an entry for each corner. */
enum {
	ROW_COLOUR_GAINS = 0,
	ROW_MONO_GAIN = PLACES,
	ROW_COVERED,
	ROW_REMAINING,
};

/* Where a corner lies in the monochrome frame, from 0 to 1 if inside it. */
static float corner_position(const struct mapping *mapping, int corner, int cells, int size)
{
	double pixel = 2 * MIN(BLOCK * corner, cells) - 0.5;

	return (float)(mapping->start + pixel * mapping->step + 0.5) / size;
}

static void survey_corners(const struct dual *dual, int thread, int y)
{
	/* A view that matches the monochrome frame's but for rounding is all inside it. */
	const float reach = 0.502f;
	float down = corner_position(&dual->down, y, dual->cells.height, dual->plain_size.height);

	for (int x = 0; x <= dual->blocks.width; x++) {
		float across = corner_position(&dual->across, x, dual->cells.width,
					       dual->plain_size.width);
		const float *gains = noise_gains(&dual->colour_map, (float)x / dual->blocks.width,
						 (float)y / dual->blocks.height);

		for (int place = 0; place < PLACES; place++)
			fusion_scratch(dual, thread, ROW_COLOUR_GAINS + place)[x] = gains[place];
		fusion_scratch(dual, thread, ROW_MONO_GAIN)[x] =
			noise_gains(&dual->mono_map, across, down)[0];
		fusion_scratch(dual, thread, ROW_COVERED)[x] =
			fabsf(across - 0.5f) < reach && fabsf(down - 0.5f) < reach;
	}
}

static void fit_place(const struct dual *dual, int thread, int y, int place)
{
	const float *colour_gains = fusion_scratch(dual, thread, ROW_COLOUR_GAINS + place);
	const float *mono_gains = fusion_scratch(dual, thread, ROW_MONO_GAIN);
	const float *covered = fusion_scratch(dual, thread, ROW_COVERED);
	float *remaining = fusion_scratch(dual, thread, ROW_REMAINING + place);
	const float *above[MOMENT_COUNT], *below[MOMENT_COUNT];
	float *terms[TERM_COUNT];
	int corners = dual->blocks.width + 1;
	/*
	 * An enlarged frame's noise is coarse, and so outlasts the ISP's smoothing. It counts
	 * by the area of a sample, against the two pixels that a green one stands for.
	 */
	float binned = 1.0f / (dual->binning * dual->binning);
	float coarse = most(0.5 / (dual->across.step * dual->down.step), INTERPOLATED_VARIANCE);

	for (int n = 0; n < MOMENT_COUNT; n++) {
		above[n] = moment_row(dual, MAX(y - 1, 0), place, n);
		below[n] = moment_row(dual, MIN(y, dual->blocks.height - 1), place, n);
	}
	for (int n = 0; n < TERM_COUNT; n++)
		terms[n] = term_row(dual, y, place, n);

#pragma GCC ivdep
	for (int x = 0; x < corners; x++) {
		float means[MOMENT_COUNT];

		for (int n = 0; n < MOMENT_COUNT; n++)
			means[n] = (above[n][x - 1] + above[n][x] + below[n][x - 1] + below[n][x]) /
				   (4 * BLOCK * BLOCK);

		float c = means[MOMENT_C], m = means[MOMENT_M];
		float noise = noise_variance(&dual->colour_map, colour_gains[x], c);
		float mono_noise = binned * noise_variance(&dual->mono_map, mono_gains[x], m);
		float sigma = sqrtf(noise);
		/* The assumed detail is shading: it keeps the ratio of the two frames. */
		float ratio = most(m, 0) / most(c, sigma / 4);
		float mono_as_colour = coarse * mono_noise / (ratio * ratio + 1e-6f);
		float detail =
			ASSUMED_DETAIL * least(most(mono_as_colour / 2, noise), 1000 * noise);
		float cc = means[MOMENT_CC] - c * c + detail;
		float cm = means[MOMENT_CM] - c * m + detail * ratio;
		float mm = most(means[MOMENT_MM] - m * m, 0) + detail * ratio * ratio +
			   (coarse - INTERPOLATED_VARIANCE) * mono_noise + 1;
		float slope = most(cm, 0) / mm;
		float doubt = EDGE_DOUBT * coarse * most(cc - detail - EDGE_VARIANCES * noise, 0);
		float removed = noise / most(cc - slope * cm + doubt, noise / MAX_REMOVED);

		removed *= covered[x] * ramp(c / sigma, CLEAN_SNR, NOISY_SNR);
		terms[TERM_C][x] = removed;
		terms[TERM_M][x] = removed * slope;
		terms[TERM_OFFSET][x] = removed * (c - slope * m);
		terms[TERM_LIMIT][x] = LIMIT_SIGMAS * sigma * sqrtf(removed);
		remaining[x] = 1 - removed;
	}
}

void KERNEL(fusion_fit)(void *context, int corner_y, int thread)
{
	const struct dual *dual = context;
	int green = raw_colour(&dual->colour->format, 0, 0) == 1 ? 0 : 1;
	const float *remaining = fusion_scratch(dual, thread, ROW_REMAINING + green);
	float sum = 0;

	survey_corners(dual, thread, corner_y);
	for (int place = 0; place < PLACES; place++)
		fit_place(dual, thread, corner_y, place);

	for (int x = 0; x <= dual->blocks.width; x++)
		sum += remaining[x];
	dual->remaining[corner_y] = sum;
}

static void apply_row(const struct dual *dual, float *const terms[2 * TERM_COUNT], int y, int place)
{
	const int16_t *colour = place_row(dual->colour, y, place);
	int16_t *pixels = place_row(&dual->output, y, place);
	float down = (y % BLOCK + 0.5f) / BLOCK;
	int cells = dual->cells.width;

#pragma GCC ivdep
	for (int x = 0; x < cells; x++) {
		float at[TERM_COUNT], c = colour[x];

		for (int n = 0; n < TERM_COUNT; n++)
			at[n] = mix(terms[2 * n][x], terms[2 * n + 1][x], down);

		float excess = at[TERM_C] * c - at[TERM_M] * pixels[x] - at[TERM_OFFSET];
		/* A clipped pixel stays white. */
		float limit = c < CORRECTED_WHITE ? at[TERM_LIMIT] : 0;

		pixels[x] = to_corrected(c - least(most(excess, -limit), limit));
	}
}

void KERNEL(fusion_apply)(void *context, int block_y, int thread)
{
	const struct dual *dual = context;
	int end = MIN(BLOCK * (block_y + 1), dual->cells.height);
	float *terms[2 * TERM_COUNT];

	for (int place = 0; place < PLACES; place++) {
		for (int n = 0; n < 2 * TERM_COUNT; n++) {
			terms[n] = fusion_scratch(dual, thread, n);
			spread_corners(terms[n], term_row(dual, block_y + n % 2, place, n / 2),
				       dual->blocks.width);
		}
		for (int y = BLOCK * block_y; y < end; y++)
			apply_row(dual, terms, y, place);
	}
}
