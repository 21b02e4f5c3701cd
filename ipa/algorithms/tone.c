/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The tone curve: sRGB, bent by Gamma, Contrast and Brightness in that order. */
#include "algorithm.h"

/* The value of the Gamma control that stands for the sRGB curve. */
#define SRGB_GAMMA 2.2

static double srgb_encode(double linear)
{
	return linear <= 0.0031308 ? 12.92 * linear : 1.055 * pow(linear, 1 / 2.4) - 0.055;
}

static void tone_process(const struct instance *self, const struct frame *frame)
{
	const struct simcam_controls *controls = frame->controls;
	double power = SRGB_GAMMA / controls->isp.gamma;
	/* Contrast turns the curve about a grey card, so that it leaves the exposure be. */
	double pivot = pow(srgb_encode(MID_GREY), power);

	(void)self;
	for (int i = 0; i < SIMCAM_TONE_POINTS; i++) {
		double level = pow(srgb_encode(square(i / (SIMCAM_TONE_POINTS - 1.0))), power);

		level = lerp(pivot, level, controls->isp.contrast) + controls->isp.brightness;
		frame->parameters->p2.tone[i] = clamp(level, 0, 1);
	}
}

const struct algorithm tone_algorithm = {
	.name = "tone",
	.process = tone_process,
};
