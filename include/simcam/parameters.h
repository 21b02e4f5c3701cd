/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * How the IPA programs P1 and P2.
 *
 * Levels are linear, with 0 at black and 1 at the sensor's white level. The
 * stages convert to their own fixed point and clamp to the ranges given here,
 * so no value, not even a NaN, can harm them.
 */
#pragma once

#define SIMCAM_SHADING_X 33
#define SIMCAM_SHADING_Y 25
#define SIMCAM_TONE_POINTS 257

/* The variance of one pixel at level x is constant + slope * x. */
struct simcam_noise {
	float constant;
	float slope;
};

struct simcam_p1_params {
	/* In the sensor's codes. */
	float black_level;
	/*
	 * Red, green and blue gains from 0.5 to 8, interpolated between points that
	 * span the mode's window from edge to edge, in the orientation of the array.
	 */
	float shading[3][SIMCAM_SHADING_Y][SIMCAM_SHADING_X];
	/*
	 * A pixel that lies further than this many standard deviations of `noise`
	 * outside the range of its neighbours is replaced. 0 turns the block off.
	 */
	float defect_sigmas;
	struct simcam_noise noise;
};

struct simcam_p2_params {
	/* Red, green and blue white-balance gains, and a gain on all three: products to 32. */
	float gains[3];
	float digital_gain;
	/*
	 * Differences below this many standard deviations of `noise` are smoothed,
	 * 0 (off) to 8. `noise` is the sensor's, before shading, resizing and gains.
	 */
	float denoise_sigmas;
	struct simcam_noise noise;
	/* From balanced sensor RGB to linear sRGB, by rows, -8 to 8. Includes saturation. */
	float matrix[9];
	/*
	 * Point i is the encoded output, 0 to 1, for the linear level (i / 256)^2:
	 * the points are densest in the shadows, where the curve bends most.
	 */
	float tone[SIMCAM_TONE_POINTS];
	/* How much of the luma's fine detail is added again, 0 (off) to 4. */
	float sharpen_amount;
	/* Detail below this encoded level is taken for noise and not sharpened, 0 to 1. */
	float sharpen_threshold;
};

struct simcam_parameters {
	struct simcam_p1_params p1;
	struct simcam_p2_params p2;
	/* Takes the place of `p2.denoise_sigmas` in a still. */
	float still_denoise_sigmas;
};
