/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Colour effects, laid over the finished matrix and tone curve. */
#include "algorithm.h"

/* Linear sRGB, of a luminance of 1. */
static const float neutral[3] = { 1, 1, 1 };
static const float sepia[3] = { 1.35f, 0.94f, 0.56f };

static void tint(float matrix[9], const float colour[3])
{
	for (float *column = matrix; column < matrix + 3; column++) {
		float luminance = 0.2126f * column[0] + 0.7152f * column[3] + 0.0722f * column[6];

		column[0] = luminance * colour[0];
		column[3] = luminance * colour[1];
		column[6] = luminance * colour[2];
	}
}

static void effect_process(const struct instance *self, const struct frame *frame)
{
	struct simcam_p2_params *p2 = &frame->parameters->p2;
	int effect = frame->controls->isp.effect;

	(void)self;
	if (effect == SIMCAM_EFFECT_MONO || effect == SIMCAM_EFFECT_SEPIA)
		tint(p2->matrix, effect == SIMCAM_EFFECT_SEPIA ? sepia : neutral);

	for (int i = 0; effect == SIMCAM_EFFECT_NEGATIVE && i < SIMCAM_TONE_POINTS; i++)
		p2->tone[i] = 1 - p2->tone[i];
}

const struct algorithm effect_algorithm = {
	.name = "effect",
	.process = effect_process,
};
