/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Black level and noise, by photon transfer. The difference of two frames is free of
 * shading, fixed patterns and stuck pixels, so only the noise is left.
 */
#include <math.h>

#include "base/util.h"
#include "calibrate/calibration.h"

/* The middle of the frame is measured, where the lens gives the most light. */
#define SIDE 256
#define MAX_PAIRS 2

/* In codes. */
struct moments {
	double mean;
	double variance;
	/* The share of the pixels that are at code 0. */
	double at_zero;
};

struct pairs {
	float first[SIDE][SIDE];
	struct moments moments[MAX_PAIRS];
};

static void see_pair(void *context, int frame, const struct picture *picture)
{
	struct pairs *pairs = context;
	int width = MIN(picture->format.width, SIDE), height = MIN(picture->format.height, SIDE);
	int left = (picture->format.width - width) / 2, top = (picture->format.height - height) / 2;
	double sum = 0, squares = 0, zeros = 0, count = 0;

	for (int y = 0; y < height; y++) {
		for (int x = 0; x < width; x++) {
			double code = picture_code(picture, left + x, top + y);
			double before = pairs->first[y][x];

			pairs->first[y][x] = (float)code;
			if (raw_colour(&picture->format, left + x, top + y) != 1)
				continue;

			sum += (code + before) / 2;
			squares += (code - before) * (code - before) / 2;
			zeros += code == 0;
			count++;
		}
	}

	pairs->moments[frame / 2] = (struct moments){ sum / count, squares / count, zeros / count };
}

/* A pair of frames of a grey card at the least gain and, if `count` is 2, one at the most. */
static int take_pairs(struct bench *bench, const struct simcam_sensor_info *mode, double lux,
		      int count, struct moments *moments)
{
	struct pairs *pairs = calloc(1, sizeof(*pairs));
	struct traced_frame records[2 * MAX_PAIRS];
	char scene[64], script[256];
	int exposure_us = bench_exposure_us(mode);
	int used = bench_expose(script, sizeof(script), 0, exposure_us, mode->min_gain);

	if (!pairs)
		return error_no_memory(&bench->error);

	bench_expose(script + used, sizeof(script) - used, 2, exposure_us, mode->max_gain);
	snprintf(scene, sizeof(scene), "chart: grey\nlight: {lux: %g}\n", lux);

	const struct shoot shoot = { .scene = scene,
				     .script = script,
				     .frames = 2 * count,
				     .raw_mode = mode,
				     .see = see_pair,
				     .context = pairs };
	int ret = lab_shoot(&bench->lab, &shoot, records, &bench->error);

	memcpy(moments, pairs->moments, count * sizeof(*moments));
	free(pairs);
	return ret;
}

/*
 * A converter cuts off the noise below code 0. Undo that for a normal distribution, of
 * which the share at 0 tells how many deviations above the cut its mean lies.
 */
static struct moments uncut(struct moments cut)
{
	double low = -3, high = 3;

	if (cut.at_zero < 0.005 || cut.at_zero > 0.99)
		return cut;

	for (int i = 0; i < 30; i++)
		*(erfc((low + high) / 2 / M_SQRT2) / 2 > cut.at_zero ? &low : &high) =
			(low + high) / 2;

	/* Codes are rounded, so the cut is at one half: take that off the others first. */
	double above = 1 - cut.at_zero, density = exp(-low * low / 2) / sqrt(2 * M_PI);
	double deviation = (cut.mean - above / 2) / (low * above + density);

	return (struct moments){ MAX(0.5 + low * deviation, 0), deviation * deviation + 1.0 / 12,
				 0 };
}

int measure_black(struct bench *bench)
{
	struct moments dark;

	lab_progress("Dark frames");
	if (take_pairs(bench, bench->lab.mode, 0, 1, &dark))
		return -EIO;

	bench->result.black_code = round(10 * uncut(dark).mean) / 10;
	return 0;
}

static int measure_mode(struct bench *bench, const struct simcam_sensor_info *mode,
			struct noise_model *model)
{
	double lux = bench->lux * bench_exposure_us(bench->lab.mode) / bench_exposure_us(mode);
	double range = mode->white_level - bench->result.black_code;
	struct moments dark[2], lit;

	lab_progress("Noise at %dx%d", mode->size.width, mode->size.height);
	if (take_pairs(bench, mode, 0, 2, dark) || take_pairs(bench, mode, lux, 1, &lit))
		return -EIO;

	/* Rounding adds 1/12 to any signal, even where a dark frame is too quiet to show it. */
	double low = MAX(uncut(dark[0]).variance, 1.0 / 12) / (range * range);
	double high = MAX(uncut(dark[1]).variance, 1.0 / 12) / (range * range);
	double least = mode->min_gain * mode->min_gain, most = mode->max_gain * mode->max_gain;
	double read = most > least ? CLAMP((high - low) / (most - least), 0, low / least) : 0;

	*model = (struct noise_model){
		.binning = mode->binning,
		.shot = MAX(lit.variance / (range * range) - low, 0) /
			(bench_level(bench, lit.mean) * mode->min_gain),
		.read = sqrt(read),
		.output = sqrt(MAX(low - read * least, 0)),
	};
	return 0;
}

/* Of the modes with the least binning above `binning`, the narrowest. */
static const struct simcam_sensor_info *next_mode(const struct lab *lab, int binning)
{
	const struct simcam_sensor_info *best = NULL;

	for (const struct simcam_sensor_info *m = lab->modes; m < lab->modes + lab->mode_count;
	     m++) {
		if (m->binning > binning &&
		    (!best || m->binning < best->binning ||
		     (m->binning == best->binning && m->size.width < best->size.width)))
			best = m;
	}

	return best;
}

int measure_noise(struct bench *bench)
{
	struct calibration *result = &bench->result;

	for (const struct simcam_sensor_info *mode = next_mode(&bench->lab, 0);
	     mode && result->noise_count < MAX_NOISE_MODELS;
	     mode = next_mode(&bench->lab, mode->binning)) {
		if (measure_mode(bench, mode, &result->noise[result->noise_count++]))
			return -EIO;
	}

	return 0;
}
