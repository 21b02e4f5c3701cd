/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "scheduler/colour-space.h"

#include <math.h>
#include <string.h>

/* From linear Rec. 709, worked out from each standard's chromaticities. All share D65. */
static const float to_smpte170m[9] = {
	1.065379f,  -0.055401f, -0.009978f, -0.019633f, 1.036363f,
	-0.016731f, 0.001632f,	0.004412f,  0.993956f,
};
static const float to_rec2020[9] = {
	0.627404f, 0.329283f, 0.043313f, 0.069097f, 0.919540f,
	0.011362f, 0.016391f, 0.088013f, 0.895595f,
};

static void apply_matrix(const float left[9], float matrix[9])
{
	float product[9] = { 0 };

	for (int i = 0; i < 9; i++) {
		for (int k = 0; k < 3; k++)
			product[i] += left[i / 3 * 3 + k] * matrix[3 * k + i % 3];
	}

	memcpy(matrix, product, sizeof(product));
}

static float from_srgb(enum colour_transfer transfer, float encoded)
{
	float linear =
		encoded <= 0.04045f ? encoded / 12.92f : powf((encoded + 0.055f) / 1.055f, 2.4f);

	if (transfer == TRANSFER_LINEAR)
		return linear;
	return linear < 0.018f ? 4.5f * linear : 1.099f * powf(linear, 0.45f) - 0.099f;
}

void colour_space_adapt(const struct colour_space *space, struct simcam_p2_params *params)
{
	if (space->primaries == PRIMARIES_SMPTE170M)
		apply_matrix(to_smpte170m, params->matrix);
	if (space->primaries == PRIMARIES_REC2020)
		apply_matrix(to_rec2020, params->matrix);

	for (int i = 0; space->transfer != TRANSFER_SRGB && i < SIMCAM_TONE_POINTS; i++)
		params->tone[i] = from_srgb(space->transfer, params->tone[i]);
}
