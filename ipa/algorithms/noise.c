/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The sensor's noise at the gain in force, and the two blocks that are scaled by it. */
#include "algorithm.h"

#define MAX_MODELS 8

/* At gain g, the variance at level x is shot * g * x + (read * g)^2 + output^2. */
struct noise_model {
	int binning;
	double shot;
	double read;
	double output;
};

struct noise_tuning {
	struct noise_model models[MAX_MODELS];
	int count;
	double defect_sigmas;
	double denoise_sigmas[SIMCAM_NOISE_REDUCTION_MINIMAL + 1];
};

static void read_models(struct noise_tuning *tuning, struct conf *list)
{
	tuning->count = conf_count(list, MAX_MODELS);

	for (int i = 0; i < tuning->count; i++) {
		struct conf *item = conf_item(list, i);
		struct conf *binning = conf_key(item, "binning");
		struct noise_model *model = &tuning->models[i];

		model->binning = conf_integer(binning, 1, 64, 1);
		model->shot = conf_number(conf_need(item, "shot"), 0, 1, 0);
		model->read = conf_number(conf_need(item, "read"), 0, 1, 0);
		model->output = conf_number(conf_need(item, "output"), 0, 1, 0);
		if (i && model->binning <= model[-1].binning)
			conf_fail(binning, "must be higher than in the item before");
	}

	/* A small pixel with a well of 5000 electrons, read through 10 bits. */
	if (!tuning->count)
		tuning->models[tuning->count++] = (struct noise_model){ 1, 2e-4, 3e-4, 5e-4 };
}

static void noise_read(void *data, struct conf *node)
{
	struct noise_tuning *tuning = data;
	struct conf *denoise = conf_key(node, "denoise_sigmas");
	double *sigmas = tuning->denoise_sigmas;

	read_models(tuning, conf_key(node, "models"));
	tuning->defect_sigmas = conf_number(conf_key(node, "defect_sigmas"), 0, 100, 6);
	sigmas[SIMCAM_NOISE_REDUCTION_MINIMAL] = conf_number(conf_key(denoise, "minimal"), 0, 8, 1);
	sigmas[SIMCAM_NOISE_REDUCTION_FAST] = conf_number(conf_key(denoise, "fast"), 0, 8, 2);
	sigmas[SIMCAM_NOISE_REDUCTION_HIGH_QUALITY] =
		conf_number(conf_key(denoise, "high_quality"), 0, 8, 3);
}

static void fill_p1(const struct instance *self, double gain, struct simcam_p1_params *p1)
{
	const struct noise_tuning *tuning = self->tuning;
	const struct noise_model *model = tuning->models;
	int binning = MAX(self->stream->sensor.binning, 1);

	while (model + 1 < tuning->models + tuning->count && model[1].binning <= binning)
		model++;

	/* Binning that was not measured is taken to average pixels ahead of the converter. */
	double share = square((double)model->binning / binning);

	p1->noise.slope = share * model->shot * gain;
	p1->noise.constant = share * square(model->read * gain) + square(model->output);
	p1->defect_sigmas = tuning->defect_sigmas;
}

static void noise_configure(const struct instance *self, struct simcam_p1_params *first)
{
	/* The gain is not known yet, and too much noise is the harmless guess. */
	fill_p1(self, self->stream->sensor.max_gain, first);
}

static void noise_process(const struct instance *self, const struct frame *frame)
{
	const struct noise_tuning *tuning = self->tuning;
	struct simcam_parameters *parameters = frame->parameters;
	int mode = CLAMP(frame->controls->isp.noise_reduction, 0, SIMCAM_NOISE_REDUCTION_MINIMAL);

	fill_p1(self, frame->info->actual.analogue_gain, &parameters->p1);
	parameters->p2.noise = parameters->p1.noise;
	parameters->p2.denoise_sigmas = tuning->denoise_sigmas[mode];
	/* A still has time for the best. */
	parameters->still_denoise_sigmas =
		tuning->denoise_sigmas[mode == SIMCAM_NOISE_REDUCTION_FAST
					       ? SIMCAM_NOISE_REDUCTION_HIGH_QUALITY
					       : mode];
}

const struct algorithm noise_algorithm = {
	.name = "noise",
	.tuning_size = sizeof(struct noise_tuning),
	.read = noise_read,
	.configure = noise_configure,
	.process = noise_process,
};
