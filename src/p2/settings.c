/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "p2/settings.h"
#include "p1/green.h"

#define MAX_GAIN 32

/*
 * Neighbours beyond the denoiser's limit still pull a pixel by the limit, so a
 * smaller limit smooths as much as leaving those neighbours out would.
 */
#define LIMIT_PER_SIGMA 0.65

/* The still path halves a coefficient at its threshold, and keeps little of smaller ones. */
#define THRESHOLD_PER_SIGMA 0.85

/* The tone curve's bends, from white down, in 1024ths of white. */
static const int tone_bends[P2_TONE_TERMS] = { 1024, 128, 32, 4 };
/* The distance between knots under the first. */
#define WIDEST_SEGMENT 64

static struct p2_gain fit_gain(double gain)
{
	double scale = gain * P2_WHITE / (CORRECTED_WHITE + 1);
	int shift = 0;

	while (scale >= 1 << shift)
		shift++;

	return (struct p2_gain){
		.low = gain > 0.5 ? P2_MIN / scale : CORRECTED_MIN,
		.high = gain > 1 ? MIN(P2_WHITE / scale + 1, CORRECTED_WHITE) : CORRECTED_WHITE,
		.shift = shift,
		.gain_q15 = to_fixed(scale, 1 << (15 - shift)),
		.ramp_q15 = gain < 1 ? to_fixed(1 - gain, 1 << 14) + 4 : 0,
	};
}

static void fit_denoise(struct p2_settings *settings, const struct simcam_p2_params *params,
			const double gains[3], int shrink)
{
	/* The share of the noise's deviation that each pass over the chroma meets. */
	static const double remaining[P2_CHROMA_PASSES] = { 1, 0.33 };
	double sigmas = CLAMP(params->denoise_sigmas, 0, 8) * LIMIT_PER_SIGMA / shrink;
	double constant = CLAMP(params->noise.constant, 0, 1);
	double slope = CLAMP(params->noise.slope, 0, 1);
	double green = gains[1];
	double strongest = fmax(gains[0], gains[2]);
	/* A gain multiplies the variance at a given balanced level by itself. Variances add. */
	double largest = strongest + green + 1e-9;
	/* Half of the greens are measured. The others take in noise from red or blue. */
	double luma = 0.75 * green + (gains[0] + gains[2]) * 3 / 32;

	settings->denoise = sigmas > 0 && constant + slope > 0;
	settings->noise =
		noise_limit_fit(sigmas, constant * (strongest * strongest + green * green),
				slope * largest, P2_WHITE);
	settings->luma_share_q15 = to_fixed(sqrt(luma / largest), 1 << 15);

	for (int blue = 0; blue < 2; blue++)
		for (int pass = 0; pass < P2_CHROMA_PASSES; pass++)
			settings->chroma_shares_q15[blue][pass] = to_fixed(
				remaining[pass] * sqrt((gains[blue ? 2 : 0] + green) / largest),
				1 << 15);
}

/* Returns the level of white after the matrix: as high as its largest entry allows. */
static int fit_matrices(struct p2_matrix matrices[2], const float matrix[9])
{
	double rows[3][3];
	double largest = 0;
	int shift = 0;

	for (int c = 0; c < 3; c++) {
		double entries[3];

		for (int n = 0; n < 3; n++)
			entries[n] = CLAMP(matrix[3 * c + n], -8, 8);

		/* The inputs are green, red less green, and blue less green. */
		rows[c][0] = entries[0] + entries[1] + entries[2];
		rows[c][1] = entries[0];
		rows[c][2] = entries[2];
		for (int n = 0; n < 3; n++)
			largest = fmax(largest, fabs(rows[c][n]));
	}

	while (largest > 1 << shift)
		shift++;
	/* An entry of 1 stays exact, and every bend of the tone curve a whole number. */
	shift = CLAMP(shift, 1, 5);

	for (int c = 0; c < 3; c++) {
		for (int n = 0; n < 3; n++) {
			matrices[0].q15[c][n] = to_fixed(rows[c][n], 1 << (15 - shift));
			matrices[1].q15[c][n ? 3 - n : 0] = matrices[0].q15[c][n];
		}
	}
	return 2 * P2_WHITE >> shift;
}

static double tone_at(const float *points, double level)
{
	double position = sqrt(level) * (SIMCAM_TONE_POINTS - 1);
	int index = MIN((int)position, SIMCAM_TONE_POINTS - 2);

	return lerp(CLAMP(points[index], 0, 1), CLAMP(points[index + 1], 0, 1), position - index);
}

/* The level of each knot, from 0 to 1. */
static void place_knots(double knots[P2_TONE_KNOTS])
{
	int term = P2_TONE_TERMS - 1;
	int level = 0;

	for (int knot = 0; knot < P2_TONE_KNOTS; knot++) {
		knots[knot] = (double)level / tone_bends[0];
		if (term && level == tone_bends[term])
			term--;
		level += WIDEST_SEGMENT >> (2 * term);
	}
}

/* `dimming` is a gain under 1 that applies before the curve, to all but white. */
static void sample_tone(int16_t levels[P2_TONE_KNOTS], const float *points, double dimming)
{
	double knots[P2_TONE_KNOTS];

	place_knots(knots);
	levels[0] = to_fixed(tone_at(points, 0), P2_ENCODED_WHITE);
	levels[P2_TONE_KNOTS - 1] = to_fixed(tone_at(points, 1), P2_ENCODED_WHITE);

	for (int knot = 1; knot < P2_TONE_KNOTS - 1; knot++) {
		double here = tone_at(points, knots[knot] * dimming);
		double halfway[2];
		double sag = 0;

		/* Chords all lie on one side of a curve. Moving the knots halves the error. */
		for (int side = 0; side < 2; side++) {
			double next = knots[knot - 1 + 2 * side] * dimming;

			halfway[side] = tone_at(points, (knots[knot] * dimming + next) / 2);
			sag += (halfway[side] - (here + tone_at(points, next)) / 2) / 3;
		}

		/* A flat part stays flat, and a rising curve never falls. */
		double low = fmin(here, fmin(halfway[0], halfway[1]));
		double high = fmax(here, fmax(halfway[0], halfway[1]));

		levels[knot] = to_fixed(CLAMP(here + sag, low, high), P2_ENCODED_WHITE);
	}
}

static void fit_tone(struct p2_tone *tone, const float *points, double dimming, int white)
{
	int weight = (tone_bends[0] / WIDEST_SEGMENT << P2_TONE_SHARE_BITS) / white;
	int16_t levels[P2_TONE_KNOTS];

	for (int n = 0; n < P2_TONE_TERMS; n++) {
		tone->limits[n] = white * tone_bends[n] / tone_bends[0];
		/* Each term adds three times the slope of those before it. */
		tone->weights[n] = n ? 3 * weight << (2 * n - 2) : weight;
	}

	sample_tone(levels, points, dimming);
	for (int knot = 0; knot < P2_TONE_KNOTS; knot++) {
		uint16_t rise = levels[MIN(knot + 1, P2_TONE_KNOTS - 1)] - levels[knot];

		for (int byte = 0; byte < 2; byte++) {
			tone->levels[byte][knot] = levels[knot] >> (8 * byte);
			tone->rises[byte][knot] = rise >> (8 * byte);
		}
	}
}

static struct p2_still_settings fit_still(const struct simcam_p2_params *params,
					  const double gains[3], bool monochrome, int shrink)
{
	static const double shares[3] = { 0.25, 0.5, 0.25 };
	double threshold = pow(CLAMP(params->denoise_sigmas, 0, 8) * THRESHOLD_PER_SIGMA, 2);
	double constant = CLAMP(params->noise.constant, 0, 1) / (shrink * shrink);
	double slope = CLAMP(params->noise.slope, 0, 1) / (shrink * shrink);
	double mean_gain = 0, mean_square = 0;
	struct p2_still_settings still;

	for (int c = 0; c < 3; c++) {
		double gain = gains[monochrome ? 1 : c];

		still.constants[c] = shares[c] * gain * gain * constant * P2_WHITE * P2_WHITE;
		still.slopes[c] = shares[c] * gain * slope * P2_WHITE;
		mean_gain += shares[c] * gain;
		mean_square += shares[c] * gain * gain;
	}

	/*
	 * Levels that a straight tone curve will show are as the eye sees them already.
	 * On a high pedestal their roots are all but straight too.
	 */
	bool straight = tone_at(params->tone, 0.25) < 0.3;

	still.pedestal =
		straight ? 16 * P2_WHITE
			 : green_pedestal(mean_square * constant, mean_gain * slope, P2_WHITE);

	/* A colour that one pixel in four measures has four times its variance in a block. */
	still.thresholds[0] = threshold;
	still.thresholds[1] = threshold * 4;
	still.thresholds[2] = threshold * (gains[0] + gains[2]) / (mean_gain + 1e-9);
	return still;
}

void p2_settings_init(struct p2_settings *settings, const struct simcam_p2_params *params,
		      bool monochrome, int shrink, bool still)
{
	static const float identity[9] = { 1, 0, 0, 0, 1, 0, 0, 0, 1 };
	double digital_gain = CLAMP(params->digital_gain, 0, MAX_GAIN);
	double gains[3];

	/* A digital gain under 1 waits for the tone curve, so that the colours clip together. */
	for (int c = 0; c < 3; c++) {
		double gain = params->gains[c] * fmax(digital_gain, 1);

		gains[c] = CLAMP(gain, 0, MAX_GAIN);
		settings->gains[c] = fit_gain(gains[c]);
	}
	fit_denoise(settings, params, gains, shrink);
	settings->still = fit_still(params, gains, monochrome, shrink);

	int white = fit_matrices(settings->matrices, monochrome ? identity : params->matrix);

	fit_tone(&settings->tone, params->tone, fmin(digital_gain, 1), white);

	/* The threshold is meant for the noise that the stream path leaves. */
	double threshold = CLAMP(params->sharpen_threshold, 0, 1);

	if (still && settings->denoise)
		threshold /= fmax(1, CLAMP(params->denoise_sigmas, 0, 3));
	settings->sharpen = (struct p2_sharpen){
		.threshold = to_fixed(threshold, P2_ENCODED_WHITE),
		.amount_q13 = to_fixed(CLAMP(params->sharpen_amount, 0, 4), 1 << 13),
	};
}

struct p2_yuv p2_yuv_matrix(enum p2_encoding encoding, bool full_range)
{
	static const double red_and_blue[][2] = {
		[P2_REC601] = { 0.299, 0.114 },
		[P2_REC709] = { 0.2126, 0.0722 },
		[P2_REC2020] = { 0.2627, 0.0593 },
	};
	double red = red_and_blue[encoding][0];
	double blue = red_and_blue[encoding][1];
	double luma[4] = { red, 1 - red - blue, blue, 1 };
	double luma_one = (full_range ? 255 : 219) * 32768.0 / 255;
	double chroma_one = (full_range ? 255 : 224) * 32768.0 / 255;
	struct p2_yuv yuv = { .luma_range = { full_range ? 0 : 16, full_range ? 255 : 235 } };

	for (int c = 0; c < 4; c++)
		yuv.luma_q15[c] = to_fixed(luma[c], luma_one);
	for (int c = 0; c < 3; c++) {
		yuv.chroma_q15[0][c] = to_fixed(((c == 2) - luma[c]) / (2 - 2 * blue), chroma_one);
		yuv.chroma_q15[1][c] = to_fixed(((c == 0) - luma[c]) / (2 - 2 * red), chroma_one);
	}
	return yuv;
}
