/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The IPA's parameters in the kernels' fixed point. */
#pragma once

#include "p2/kernels.h"

#define P2_CHROMA_PASSES 2

/* Noise for the still path, in balanced levels. */
struct p2_still_settings {
	/* Each colour's noise model, times its share of the pixels. */
	float constants[3];
	float slopes[3];
	/* The squared thresholds for luma and the two chromas, in variances of a pixel. */
	float thresholds[3];
	/* See green_pedestal(). */
	float pedestal;
};

struct p2_settings {
	/* Red, green and blue. */
	struct p2_gain gains[3];
	bool denoise;
	/* The limit for the noisier colour difference. Each pass takes a share of it. */
	struct noise_limit noise;
	int16_t luma_share_q15;
	/* For the rows that hold red, then for those that hold blue. */
	int16_t chroma_shares_q15[2][P2_CHROMA_PASSES];
	struct p2_still_settings still;
	struct p2_matrix matrices[2];
	struct p2_tone tone;
	struct p2_sharpen sharpen;
};

/* Any parameters will do: they are clamped to their ranges. */
void p2_settings_init(struct p2_settings *settings, const struct simcam_p2_params *params,
		      bool monochrome, int shrink, bool still);

struct p2_yuv p2_yuv_matrix(enum p2_encoding encoding, bool full_range);
