/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The black level: the measured one, or else the driver's. */
#include "algorithm.h"

struct black_level_tuning {
	/* Negative when it was not measured. */
	double code;
};

static void black_level_read(void *data, struct conf *node)
{
	struct black_level_tuning *tuning = data;

	tuning->code = conf_number(conf_key(node, "code"), 0, 65535, -1);
}

static void black_level_fill(const struct instance *self, struct simcam_p1_params *p1)
{
	const struct black_level_tuning *tuning = self->tuning;

	p1->black_level = tuning->code >= 0 ? tuning->code : self->stream->sensor.black_level;
}

static void black_level_process(const struct instance *self, const struct frame *frame)
{
	black_level_fill(self, &frame->parameters->p1);
}

const struct algorithm black_level_algorithm = {
	.name = "black_level",
	.tuning_size = sizeof(struct black_level_tuning),
	.read = black_level_read,
	.configure = black_level_fill,
	.process = black_level_process,
};
