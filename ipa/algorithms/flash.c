/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Whether a picture needs the flash. The controller meters the frames that it lights. */
#include "algorithm.h"

struct flash_tuning {
	double below_lux;
};

static void flash_read(void *data, struct conf *node)
{
	struct flash_tuning *tuning = data;

	tuning->below_lux = conf_number(conf_key(node, "below_lux"), 0, 1e5, 40);
}

static void flash_process(const struct instance *self, const struct frame *frame)
{
	const struct flash_tuning *tuning = self->tuning;

	frame->results->wants_flash = self->stream->lux < tuning->below_lux;
}

const struct algorithm flash_algorithm = {
	.name = "flash",
	.tuning_size = sizeof(struct flash_tuning),
	.read = flash_read,
	.process = flash_process,
};
