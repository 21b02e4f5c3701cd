/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Hot and dead pixels. They belong to the chip: the same in every mode, whatever the seed. */
#pragma once

#include "sensor/chip.h"
#include "sensor/kernels.h"

struct defects {
	/* Sorted by row. Places are pixels of the frame before any flip. */
	struct defect {
		int x;
		int y;
		/* 0 for a dead pixel. */
		float e_per_s;
	} * list;
	int count;
	double max_leak_e;
	int binned_pixels;
};

/* Returns 0 or -ENOMEM. */
int defects_init(struct defects *defects, const struct sensor_description *description,
		 const struct sensor_readout *readout, uint64_t key);
void defects_free(struct defects *defects);

/* Change a row of charge that is yet to be converted with `params`. */
void defects_apply(const struct defects *defects, int y, double exposure_s,
		   const struct convert_params *params, int32_t *charge);
