/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The loops that read and update the running mean. */
#include "merge/stack.h"

/* Beside a highlight, a cell under these levels is too dark to come from a shorter frame. */
#define RIM_DARK (0.15f * CORRECTED_WHITE)
#define RIM_BRIGHT (0.4f * CORRECTED_WHITE)

/*
 * The cells around a clipped one count as clipped too. Each frame blurs the edge of a
 * highlight in its own way, so all of the edge must come from one.
 */
static void find_lost(const struct burst *burst, int thread, int y)
{
	float *restrict peaks = scratch_row(burst, thread, 0) + 1;
	uint8_t *restrict lost = burst->lost + y * burst->pitch;
	int width = burst->cells.width;

	memset(peaks - 1, 0, sizeof(*peaks) * (width + 2));
	for (int row = MAX(y - 1, 0); row <= MIN(y + 1, burst->cells.height - 1); row++) {
		for (int place = 0; place < PLACES; place++) {
			const int16_t *in = place_row(burst->frame, row, place);

			for (int x = 0; x < width; x++)
				peaks[x] = most(peaks[x], in[x]);
		}
	}

	for (int x = 0; x < width; x++)
		lost[x] = (uint8_t)clipping_of(most(most(peaks[x - 1], peaks[x]), peaks[x + 1]));
}

void KERNEL(burst_load)(void *context, int y, int thread)
{
	const struct burst *burst = context;
	float *variance = burst->variance + y * burst->pitch;
	int width = burst->cells.width;

	for (int place = 0; place < PLACES; place++) {
		const int16_t *in = place_row(burst->frame, y, place);
		float *mean = mean_row(burst, y, place);

		memcpy(place_row(&burst->reference, y, place), in, sizeof(*in) * width);
		for (int x = 0; x < width; x++)
			mean[x] = in[x];
	}

	for (int x = 0; x < width; x++)
		variance[x] = 1;
	find_lost(burst, thread, y);
}

/* The pictures to align are the greens, equally bright and equally clipped. */
void KERNEL(burst_guide)(void *context, int y, int thread)
{
	const struct burst *burst = context;
	int width = burst->cells.width;
	int16_t *restrict from_mean = burst->align.levels[0].pictures[0] + y * width;
	int16_t *restrict from_frame = burst->align.levels[0].pictures[1] + y * width;
	const float *means[2];
	const int16_t *pixels[2];
	float white = burst->common_white, gain = burst->frame_gain;
	float scale = CORRECTED_WHITE / (2 * white);

	(void)thread;
	for (int n = 0; n < 2; n++) {
		means[n] = mean_row(burst, y, burst->greens[n]);
		pixels[n] = place_row(burst->frame, y, burst->greens[n]);
	}

	for (int x = 0; x < width; x++)
		from_mean[x] = to_corrected(
			scale * (least(means[0][x], white) + least(means[1][x], white)));
	for (int x = 0; x < width; x++)
		from_frame[x] = to_corrected(scale * (least(gain * pixels[0][x], white) +
						      least(gain * pixels[1][x], white)));
}

/* Sums down each column of a row of blocks, as scratch rows. */
enum column {
	COLUMN_LEVEL = 0,
	COLUMN_DIFFERENCE = PLACES,
	COLUMN_ENERGY = 2 * PLACES,
	COLUMN_PEAK,
	COLUMN_VARIANCE,
	COLUMN_COUNTED,
};

static void add_place(const struct burst *burst, int thread, int y, int place)
{
	float *restrict level = scratch_row(burst, thread, COLUMN_LEVEL + place);
	float *restrict sum = scratch_row(burst, thread, COLUMN_DIFFERENCE + place);
	float *restrict energy = scratch_row(burst, thread, COLUMN_ENERGY);
	float *restrict peak = scratch_row(burst, thread, COLUMN_PEAK);
	const float *mean = mean_row(burst, y, place);
	const int16_t *pixels = place_row(&burst->output, y, place);
	const uint8_t *usable = burst->usable + y * burst->pitch;
	float white = burst->common_white, gain = burst->frame_gain;
	int width = burst->cells.width;

#pragma GCC ivdep
	for (int x = 0; x < width; x++) {
		float old = least(mean[x], white), new = least(gain * pixels[x], white);
		float difference = (new - old) * least(usable[x], 1);

		level[x] += old;
		sum[x] += difference;
		energy[x] += difference * difference;
		peak[x] = most(peak[x], most(old, new));
	}
}

static void add_cells(const struct burst *burst, int thread, int y)
{
	float *restrict sum = scratch_row(burst, thread, COLUMN_VARIANCE);
	float *restrict counted = scratch_row(burst, thread, COLUMN_COUNTED);
	const float *variance = burst->variance + y * burst->pitch;
	const uint8_t *usable = burst->usable + y * burst->pitch;
	int width = burst->cells.width;

	for (int x = 0; x < width; x++) {
		sum[x] += variance[x];
		counted[x] += least(usable[x], 1);
	}
}

static struct block compare_block(const struct burst *burst, int thread, int x, int y)
{
	float cells = MIN(burst->cells.width - BLOCK * x, BLOCK) *
		      MIN(burst->cells.height - BLOCK * y, BLOCK);
	const float *gains = noise_gains(&burst->reference_map, (x + 0.5f) / burst->blocks.width,
					 (y + 0.5f) / burst->blocks.height);
	const float *peaks = scratch_row(burst, thread, COLUMN_PEAK) + BLOCK * x;
	float share = block_sum(burst, thread, COLUMN_VARIANCE, x) / cells;
	float gain = burst->frame_gain, old = 0, new = 0;
	float levels[PLACES], sums[PLACES], variances[PLACES];

	for (int place = 0; place < PLACES; place++) {
		levels[place] = block_sum(burst, thread, COLUMN_LEVEL + place, x);
		sums[place] = block_sum(burst, thread, COLUMN_DIFFERENCE + place, x);

		float level = levels[place] / cells;
		float reference = noise_variance(&burst->reference_map, gains[place], level);
		float frame =
			gain * gain * noise_variance(&burst->frame_map, gains[place], level / gain);

		variances[place] = cells * (share * reference + frame);
		old += reference;
		new += frame;
	}

	const int *greens = burst->greens;
	float green = levels[greens[0]] + levels[greens[1]];
	float green_variance = variances[greens[0]] + variances[greens[1]];
	float energy = block_sum(burst, thread, COLUMN_ENERGY, x);
	float noise = cells * (share * old + new);
	struct block block = {
		.offsets = { sums[burst->red] / sqrtf(variances[burst->red]),
			     (sums[greens[0]] + sums[greens[1]]) / sqrtf(green_variance),
			     sums[burst->blue] / sqrtf(variances[burst->blue]) },
		.signal = green * green / green_variance,
		.energy = energy / noise,
		.variance = new / old,
	};

	if (most(most(peaks[0], peaks[1]), most(peaks[2], peaks[3])) >= burst->common_white)
		block.flags |= BLOCK_CLIPPED;
	if (block_sum(burst, thread, COLUMN_COUNTED, x) < BLOCK * BLOCK)
		block.flags |= BLOCK_PARTIAL;
	return block;
}

void KERNEL(burst_compare)(void *context, int block_y, int thread)
{
	const struct burst *burst = context;
	struct block *blocks = burst->comparison + block_y * burst->blocks.width;

	for (int column = 0; column <= COLUMN_COUNTED; column++)
		memset(scratch_row(burst, thread, column), 0, sizeof(float) * burst->pitch);

	for (int y = BLOCK * block_y; y < MIN(BLOCK * (block_y + 1), burst->cells.height); y++) {
		for (int place = 0; place < PLACES; place++)
			add_place(burst, thread, y, place);
		add_cells(burst, thread, y);
	}

	for (int x = 0; x < burst->blocks.width; x++)
		blocks[x] = compare_block(burst, thread, x, block_y);
}

/* What fades between the corners of blocks. Each has a scratch row for the top and the bottom. */
enum field {
	FIELD_TRUST,
	FIELD_VARIANCE,
	FIELD_COUNT,
};

/* A corner is trusted as little as the worst of its four blocks. */
static void spread_fields(const struct burst *burst, int thread, int corner_y, int side)
{
	int width = burst->blocks.width;
	const struct block *above = burst->comparison + MAX(corner_y - 1, 0) * width;
	const struct block *below =
		burst->comparison + MIN(corner_y, burst->blocks.height - 1) * width;
	float *corners[FIELD_COUNT];

	for (int field = 0; field < FIELD_COUNT; field++)
		corners[field] = scratch_row(burst, thread, 2 * FIELD_COUNT + field);

	for (int x = 0; x <= width; x++) {
		int left = MAX(x - 1, 0), right = MIN(x, width - 1);

		corners[FIELD_TRUST][x] = least(least(above[left].trust, above[right].trust),
						least(below[left].trust, below[right].trust));
		corners[FIELD_VARIANCE][x] = (above[left].variance + below[right].variance) / 2;
	}

	for (int field = 0; field < FIELD_COUNT; field++)
		spread_corners(scratch_row(burst, thread, 2 * field + side), corners[field], width);
}

/* How far each cell moves towards the new frame. Also updates its variance and clipping. */
static void weigh_cells(float *restrict weights, const struct burst *burst, int thread, int y)
{
	const float *fields[2 * FIELD_COUNT], *means[PLACES];
	const uint8_t *usable = burst->usable + y * burst->pitch;
	float *restrict variance = burst->variance + y * burst->pitch;
	uint8_t *restrict lost = burst->lost + y * burst->pitch;
	float down = (y % BLOCK + 0.5f) / BLOCK, recovery = burst->shortest ? 1.0f / 255 : 0;
	float to_last = 1 / burst->ceiling;
	int width = burst->cells.width;

	for (int n = 0; n < 2 * FIELD_COUNT; n++)
		fields[n] = scratch_row(burst, thread, n);
	for (int place = 0; place < PLACES; place++)
		means[place] = mean_row(burst, y, place);

#pragma GCC ivdep
	for (int x = 0; x < width; x++) {
		float at[FIELD_COUNT], use = usable[x] * (1.0f / 255);

		for (int field = 0; field < FIELD_COUNT; field++)
			at[field] = mix(fields[2 * field][x], fields[2 * field + 1][x], down);

		float best = variance[x] / (variance[x] + at[FIELD_VARIANCE]);
		float peak = most(most(means[0][x], means[1][x]), most(means[2][x], means[3][x]));
		float forced = lost[x] * recovery * ramp(peak * to_last, RIM_DARK, RIM_BRIGHT);
		float weight = mix(best * at[FIELD_TRUST] * use, 1, forced);

		weights[x] = weight;
		variance[x] = (1 - weight) * (1 - weight) * variance[x] +
			      weight * weight * at[FIELD_VARIANCE];
		lost[x] = (uint8_t)(int)(mix(lost[x], 255 - usable[x], forced) + 0.5f);
	}
}

void KERNEL(burst_blend)(void *context, int block_y, int thread)
{
	const struct burst *burst = context;
	float *weights = scratch_row(burst, thread, 3 * FIELD_COUNT), gain = burst->frame_gain;
	int width = burst->cells.width;

	for (int side = 0; side < 2; side++)
		spread_fields(burst, thread, block_y + side, side);

	for (int y = BLOCK * block_y; y < MIN(BLOCK * (block_y + 1), burst->cells.height); y++) {
		weigh_cells(weights, burst, thread, y);

		for (int place = 0; place < PLACES; place++) {
			const int16_t *pixels = place_row(&burst->output, y, place);
			float *restrict mean = mean_row(burst, y, place);

			for (int x = 0; x < width; x++)
				mean[x] = mix(mean[x], gain * pixels[x], weights[x]);
		}
	}
}
