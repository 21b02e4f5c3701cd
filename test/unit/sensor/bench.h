/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A camera module on the bench: described in YAML, probed, and driven frame by frame. */
#pragma once

#include "sensor/driver.h"

struct bench {
	struct sensor_description description;
	struct chip chip;
	/* The last that bench_frame() latched. */
	struct sensor_frame frame;
};

/* Read the `sensor`, `lens` and `flash` keys of a text. Returns conf_close()'s result. */
int bench_describe(struct bench *bench, const char *yaml, struct error *error);

/* Describe, probe, set the first mode and start streaming with `first`. */
void bench_start(struct bench *bench, const char *yaml, const struct driver_settings *first);

/* Latch the next frame. */
const struct sensor_frame *bench_frame(struct bench *bench);
