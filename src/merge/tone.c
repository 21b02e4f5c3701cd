/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Chooses how much a merged bracket is compressed, and works out the gains. */
#include "merge/stack.h"

/* The picture is measured at about this many cells along each axis. */
#define SAMPLES 256

/* The share of the picture that is left to clip, and the share that counts as its shadows. */
#define CLIPPED_SHARE 0.005f
#define SHADOW_SHARE 0.3f

/* The rest are in stops, with levels counted from white. Shadows are lifted towards this. */
#define SHADOW_TARGET (-3.4f)
#define MAX_LIFT 2.5f
/* Evenly lit things span less than the first, so their shadows are meant to be dark. */
#define EVEN_RANGE 5.0f
#define WIDE_RANGE 6.5f

/* Compression sets in over this much on either side of the knee. */
#define KNEE (-2.8f)
#define KNEE_WIDTH 1.0f
#define MIN_SLOPE 0.25f
/* Room under white for the detail that rides on the brightest parts. */
#define HEADROOM 0.5f
/* A colour that is more than this many times its brightness is left to clip. */
#define MAX_VIVIDNESS 1.3f

/* Differences well under this are detail, which keeps its contrast. Larger ones are edges. */
#define DETAIL_RANGE 1.8f
/* Detail may take a pixel only this share of its way to white. */
#define DETAIL_ROOM 0.3f

struct curve {
	float lift;
	/* Above the knee. */
	float slope;
};

/* Of the whole picture: its brightness, and its strongest colour. */
struct histograms {
	float brightness[TONE_STEPS];
	float peak[TONE_STEPS * 4];
	/* Cells in all, and those that even the shortest frame clipped. */
	int count;
	int clipped;
};

/* The inverse of stops_of(), and exactly 1 at 0. */
static float level_of(float stops)
{
	float whole = floorf(stops), fraction = stops - whole;

	return ldexpf(1 + fraction * (1 - 0.344f * (1 - fraction)), (int)whole);
}

static float step_stops(float step)
{
	return TONE_DARKEST + step / TONE_STEPS_PER_STOP;
}

static void set_balance(struct tone *tone, const struct simcam_p2_params *p2)
{
	const struct burst *burst = tone->burst;
	float digital_gain = CLAMP(p2->digital_gain, 1.0f / 32, 32);

	for (int place = 0; place < PLACES; place++) {
		float gain = p2->gains[raw_colour(&burst->output.format, place % 2, place / 2)];

		tone->balance[place] = CLAMP(gain, 1.0f / 32, 32) * digital_gain / CORRECTED_WHITE;
	}
	tone->top = burst->ceiling * digital_gain;
}

static void count_cell(struct tone *tone, struct histograms *whole, int x, int y)
{
	const struct burst *burst = tone->burst;
	float sum = 0, peak = 0;

	for (int place = 0; place < PLACES; place++) {
		float level = tone_balanced(mean_row(burst, y, place)[x], tone->balance[place],
					    burst->ceiling * CLIP_END, tone->top);

		sum += level;
		peak = most(peak, level);
	}

	/* A colour has the gain of its brightness, which is lower, so it needs more room. */
	float vividness = peak > 1 ? least(peak * PLACES / most(sum, 1), MAX_VIVIDNESS) : 1;
	float step = tone_step(sum / PLACES), share = step - floorf(step);
	float *counts = tone->counts[nearest_point((y + 0.5f) / burst->cells.height, TONE_POINTS)]
				    [nearest_point((x + 0.5f) / burst->cells.width, TONE_POINTS)];

	counts[(int)step] += 1 - share;
	counts[(int)step + 1] += share;
	whole->brightness[(int)(step + 0.5f)]++;
	whole->peak[(int)(4 * tone_step(peak * vividness * vividness))]++;
	whole->count++;
	whole->clipped += peak >= tone->top;
}

/* The position, in bins, under which `share` of a histogram lies. */
static float quantile(const float *counts, int bins, float share)
{
	float wanted = 0;
	int bin = 0;

	for (int i = 0; i < bins; i++)
		wanted += counts[i];
	for (wanted *= share; bin < bins - 1 && counts[bin] < wanted; bin++)
		wanted -= counts[bin];
	return bin + wanted / most(counts[bin], 1);
}

static struct curve choose_curve(const struct histograms *whole, float top)
{
	float shadows = step_stops(quantile(whole->brightness, TONE_STEPS, SHADOW_SHARE) - 0.5f);
	float peak = step_stops(quantile(whole->peak, 4 * TONE_STEPS, 1 - CLIPPED_SHARE) / 4);
	bool clipped = whole->clipped > CLIPPED_SHARE * whole->count;
	float brightest = clipped ? top : peak;
	/* A picture that is dark all over was exposed so on purpose. */
	float need = ramp(brightest - shadows, EVEN_RANGE, WIDE_RANGE) * ramp(brightest, -2, -1);
	float lift = need * CLAMP(SHADOW_TARGET - shadows, 0, MAX_LIFT);
	float excess = most(brightest + lift, 0);

	/* What even the shortest frame clipped must stay white. */
	if (!clipped)
		excess += least(excess, HEADROOM);
	return (struct curve){ lift, most(KNEE / (KNEE - excess), MIN_SLOPE) };
}

/* The gain, in stops, for a part of the picture that is at `stops`. */
static float curve_gain(struct curve curve, float stops)
{
	float over = stops + curve.lift - KNEE;
	float bend = CLAMP(over + KNEE_WIDTH, 0, 2 * KNEE_WIDTH);

	return curve.lift -
	       (1 - curve.slope) * (bend * bend / (4 * KNEE_WIDTH) + most(over - KNEE_WIDTH, 0));
}

/* The share of each step among the cells around a point. */
static void gather(const struct tone *tone, int x, int y, float shares[TONE_STEPS])
{
	static const float weights[] = { 1, 4, 6, 4, 1 };
	float total = 0;

	memset(shares, 0, sizeof(*shares) * TONE_STEPS);
	for (int row = MAX(y - 2, 0); row <= MIN(y + 2, TONE_POINTS - 1); row++)
		for (int column = MAX(x - 2, 0); column <= MIN(x + 2, TONE_POINTS - 1); column++)
			for (int step = 0; step < TONE_STEPS; step++)
				shares[step] += weights[row - y + 2] * weights[column - x + 2] *
						tone->counts[row][column][step];

	for (int step = 0; step < TONE_STEPS; step++)
		total += shares[step];
	for (int step = 0; step < TONE_STEPS; step++)
		shares[step] /= most(total, 1);
}

/*
 * A pixel has the gain of its level less its detail: its differences from the cells
 * around it, in which edges count for little. They are not normalised as a bilateral
 * filter's are, so a brighter pixel never comes out darker.
 */
static void fill_point(struct tone *tone, struct curve curve, int x, int y)
{
	float shares[TONE_STEPS];

	gather(tone, x, y, shares);
	for (int step = 0; step < TONE_STEPS; step++) {
		float detail = 0;

		for (int other = 0; other < TONE_STEPS; other++) {
			float difference = (float)(step - other) / TONE_STEPS_PER_STOP;
			float edge = 1 + difference * difference / (DETAIL_RANGE * DETAIL_RANGE);

			detail += shares[other] * difference / (edge * edge);
		}

		float stops = step_stops(step), plain = curve_gain(curve, stops);
		float room = DETAIL_ROOM * most(-(stops + plain), 0);

		tone->gains[y][x][step] =
			level_of(least(curve_gain(curve, stops - detail), plain + room));
	}
}

struct merge_result burst_finish_hdr(struct burst *burst, const struct simcam_p2_params *p2)
{
	struct tone *tone = &burst->tone;
	struct histograms whole = { 0 };
	int stride = DIV_ROUND_UP(MIN(burst->cells.width, burst->cells.height), SAMPLES);

	tone->burst = burst;
	set_balance(tone, p2);
	memset(tone->counts, 0, sizeof(tone->counts));
	for (int y = stride / 2; y < burst->cells.height; y += stride)
		for (int x = stride / 2; x < burst->cells.width; x += stride)
			count_cell(tone, &whole, x, y);

	struct curve curve = choose_curve(&whole, stops_of(tone->top));

	if (curve.lift == 0 && curve.slope == 1)
		return burst_finish(burst);

	for (int y = 0; y < TONE_POINTS; y++)
		for (int x = 0; x < TONE_POINTS; x++)
			fill_point(tone, curve, x, y);
	burst_prepare_finish(burst);
	pool_run(burst->pool, DIV_ROUND_UP(burst->cells.height, TILE),
		 PICK_KERNEL(tone_apply, burst->cpu), tone);

	float gain = level_of(curve.lift);

	return (struct merge_result){
		.raw = &burst->output,
		.noise = noise_scaled(burst->reference_noise, burst->typical_variance, gain),
		.gain = gain,
	};
}
