/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Decides, block by block, whether a frame differs from the mean by more than noise. */
#include "merge/stack.h"

/* The three colours' squared offsets, in variances. Noise passes the first in 1 of 900 blocks. */
#define OFFSET_TRUSTED 16
#define OFFSET_REJECTED 36

/* The energy of one block, and the mean of nine. */
#define ENERGY_TRUSTED 1.8f
#define ENERGY_REJECTED 3.6f
#define WIDE_ENERGY_TRUSTED 1.25f
#define WIDE_ENERGY_REJECTED 2.0f

/* Levels may differ by this share for no visible reason, and by more between exposures. */
#define LEVEL_TOLERANCE 0.004f
#define BRACKET_TOLERANCE 0.01f

/* How far the frames may overrule their noise models, as a factor on the variance. */
#define MAX_NOISE_SCALE 4.0f

/* A quarter of all normal deviates are smaller than this. */
#define NORMAL_QUARTILE 0.3186f
#define OFFSET_BINS 128
#define MIN_BLOCKS 400

/*
 * The noise of an uncalibrated sensor is a guess. The blocks that agree best show
 * what it really is, even if half of the picture has moved.
 */
static float measure_noise_scale(const struct burst *burst)
{
	int counts[OFFSET_BINS + 1] = { 0 }, total = 0, bin = 0;

	for (int i = 0; i < burst->blocks.width * burst->blocks.height; i++) {
		const struct block *block = &burst->comparison[i];

		if (!(block->flags & (BLOCK_CLIPPED | BLOCK_PARTIAL))) {
			counts[(int)(least(fabsf(block->offsets[1]), 1) * OFFSET_BINS)]++;
			total++;
		}
	}
	if (total < MIN_BLOCKS)
		return 1;

	for (int below = counts[0]; below < total / 4; below += counts[bin])
		bin++;

	float ratio = (bin + 0.5f) / (OFFSET_BINS * NORMAL_QUARTILE);

	return CLAMP(ratio * ratio, 1 / MAX_NOISE_SCALE, MAX_NOISE_SCALE);
}

/* Sums over `count` blocks. */
struct evidence {
	float offsets[3];
	float signal;
	float energy;
	float count;
};

static void add_block(struct evidence *sum, const struct block *block)
{
	for (int colour = 0; colour < 3; colour++)
		sum->offsets[colour] += block->offsets[colour];
	sum->signal += block->signal;
	sum->energy += block->energy;
	sum->count++;
}

static inline float trust_of(const struct burst *burst, const struct evidence *sum,
			     float energy_trusted, float energy_rejected)
{
	float tolerance = fabsf(burst->frame_gain - 1) < 0.1f ? LEVEL_TOLERANCE : BRACKET_TOLERANCE;
	float slack = tolerance * tolerance * sum->signal, offset = 0;

	for (int colour = 0; colour < 3; colour++)
		offset += sum->offsets[colour] * sum->offsets[colour];
	offset /= sum->count * (burst->noise_scale + slack);

	/* A block's energy is that of single pixels, whose signal is that much weaker. */
	float energy = sum->energy / (sum->count * burst->noise_scale + slack / (BLOCK * BLOCK));

	return least(ramp(offset, OFFSET_REJECTED, OFFSET_TRUSTED),
		     ramp(energy, energy_rejected, energy_trusted));
}

/* A faint ghost shows only over many pixels, and a small one only over few. */
static void trust_row(void *context, int y, int thread)
{
	const struct burst *burst = context;
	int width = burst->blocks.width;

	(void)thread;
	for (int x = 0; x < width; x++) {
		struct block *block = &burst->comparison[y * width + x];
		struct evidence own = { 0 }, wide = { 0 };

		add_block(&own, block);
		for (int row = MAX(y - 1, 0); row <= MIN(y + 1, burst->blocks.height - 1); row++)
			for (int column = MAX(x - 1, 0); column <= MIN(x + 1, width - 1); column++)
				add_block(&wide, &burst->comparison[row * width + column]);

		block->trust =
			least(trust_of(burst, &own, ENERGY_TRUSTED, ENERGY_REJECTED),
			      trust_of(burst, &wide, WIDE_ENERGY_TRUSTED, WIDE_ENERGY_REJECTED));
	}
}

void burst_judge(struct burst *burst)
{
	burst->noise_scale = measure_noise_scale(burst);
	pool_run(burst->pool, burst->blocks.height, trust_row, burst);
}
