/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Sharpening, with a threshold that keeps it off the noise. */
#include "algorithm.h"

/* The slope of the sRGB curve at a grey card. */
#define TONE_SLOPE 1.2

struct sharpen_tuning {
	double amount;
	double remosaic_amount;
	double threshold_sigmas;
};

static void sharpen_read(void *data, struct conf *node)
{
	struct sharpen_tuning *tuning = data;

	tuning->amount = conf_number(conf_key(node, "amount"), 0, 4, 0.5);
	/* Pixels that small are softened by diffraction, and by the remosaic. */
	tuning->remosaic_amount = conf_number(conf_key(node, "remosaic_amount"), 0, 4, 1.5);
	tuning->threshold_sigmas = conf_number(conf_key(node, "threshold_sigmas"), 0, 8, 1.5);
}

static void sharpen_process(const struct instance *self, const struct frame *frame)
{
	const struct sharpen_tuning *tuning = self->tuning;
	struct simcam_p2_params *p2 = &frame->parameters->p2;
	double variance = p2->noise.constant + p2->noise.slope * MID_GREY / p2->digital_gain;
	double sigma = TONE_SLOPE * p2->digital_gain * sqrt(variance);
	double amount = self->stream->sensor.quad ? tuning->remosaic_amount : tuning->amount;

	p2->sharpen_amount = clamp(amount * frame->controls->isp.sharpness, 0, 4);
	p2->sharpen_threshold = clamp(tuning->threshold_sigmas * sigma, 0, 1);
}

const struct algorithm sharpen_algorithm = {
	.name = "sharpen",
	.tuning_size = sizeof(struct sharpen_tuning),
	.read = sharpen_read,
	.process = sharpen_process,
};
