/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "bench.h"

#include "unit.h"

int bench_describe(struct bench *bench, const char *yaml, struct error *error)
{
	struct conf *root = conf_open(unit_write("camera.yaml", yaml), 1, error);

	assert_non_null(root);
	memset(bench, 0, sizeof(*bench));
	sensor_description_read(root, &bench->description);
	return conf_close(root, error);
}

void bench_start(struct bench *bench, const char *yaml, const struct driver_settings *first)
{
	struct error error;

	if (bench_describe(bench, yaml, &error) ||
	    driver_probe(&bench->chip, &bench->description, &error))
		fail_msg("%s", error.text);

	driver_set_mode(&bench->chip, bench->description.modes, false, false);
	driver_apply(&bench->chip, bench->description.modes, 0, first);
	driver_stream(&bench->chip, true);
}

const struct sensor_frame *bench_frame(struct bench *bench)
{
	chip_vsync(&bench->chip, &bench->frame);
	return &bench->frame;
}
