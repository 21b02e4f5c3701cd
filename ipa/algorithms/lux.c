/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The light on the scene, taking it to reflect as much as a grey card does. */
#include "algorithm.h"
#include "zones.h"

struct lux_tuning {
	double response;
};

static void lux_read(void *data, struct conf *node)
{
	struct lux_tuning *tuning = data;

	/* The default is ISO 100 at f/2. */
	tuning->response = conf_number(conf_key(node, "response"), 1e-6, 1e3, 0.018);
}

static void lux_configure(const struct instance *self, struct simcam_p1_params *first)
{
	const struct lux_tuning *tuning = self->tuning;

	(void)first;
	self->stream->response = tuning->response;
	self->stream->lux = ROOM_LUX;
}

static void lux_process(const struct instance *self, const struct frame *frame)
{
	struct stream *stream = self->stream;
	double level = 0;

	for (int i = 0; i < ZONE_COUNT; i++)
		level += zone_green(zone_at(frame->statistics, i)) / ZONE_COUNT;

	stream->lux = fmax(level, 0) / (stream->response * sensor_exposure_s(&frame->info->actual));
	frame->results->lux = stream->lux;
}

const struct algorithm lux_algorithm = {
	.name = "lux",
	.tuning_size = sizeof(struct lux_tuning),
	.read = lux_read,
	.configure = lux_configure,
	.process = lux_process,
};
