/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "sensor/defects.h"

#include <errno.h>

#include "base/random.h"
#include "base/util.h"

static int by_place(const void *a, const void *b)
{
	const struct defect *first = a, *second = b;

	if (first->y != second->y)
		return first->y - second->y;
	if (first->x != second->x)
		return first->x - second->x;
	return (first->e_per_s > second->e_per_s) - (first->e_per_s < second->e_per_s);
}

int defects_init(struct defects *defects, const struct sensor_description *d,
		 const struct sensor_readout *readout, uint64_t key)
{
	int total = (int)lround(d->defects_ppm * 1e-6 * d->array.width * d->array.height);

	*defects = (struct defects){
		.list = calloc(total + 1, sizeof(struct defect)),
		/*
		 * In a binned pixel it fills its own well alone. Otherwise,
		 * well beyond the noise.
		 */
		.max_leak_e = d->full_well_e * (readout->binning > 1 ? 1 : 2),
		.binned_pixels = readout->binning * readout->binning,
	};
	if (!defects->list)
		return -ENOMEM;

	for (int i = 0; i < total; i++) {
		uint64_t own = random_bits(key, i);
		int x = (int)(random_uniform(own, 0) * d->array.width) - readout->window.x;
		int y = (int)(random_uniform(own, 1) * d->array.height) - readout->window.y;
		/* One in four is dead. The others fill their well in 10 ms to 1 s. */
		double e_per_s = i % 4 ? d->full_well_e * pow(100, random_uniform(own, 2)) : 0;

		if (x >= 0 && x < readout->window.width && y >= 0 && y < readout->window.height)
			defects->list[defects->count++] =
				(struct defect){ x / readout->binning, y / readout->binning,
						 (float)e_per_s };
	}

	qsort(defects->list, defects->count, sizeof(struct defect), by_place);
	return 0;
}

void defects_free(struct defects *defects)
{
	free(defects->list);
	*defects = (struct defects){ 0 };
}

void defects_apply(const struct defects *defects, int y, double exposure_s,
		   const struct convert_params *params, int32_t *charge)
{
	int first = 0;

	for (int end = defects->count; first < end;) {
		int middle = (first + end) / 2;

		if (defects->list[middle].y < y)
			first = middle + 1;
		else
			end = middle;
	}

	for (int i = first; i < defects->count && defects->list[i].y == y; i++) {
		const struct defect *defect = &defects->list[i];
		double leak_e = MIN(defect->e_per_s * exposure_s, defects->max_leak_e);
		/* A leak does not come through the lens, so undo the shading that follows. */
		double leak = leak_e * CHARGE_ONE * FILTER_ONE / shading_at(params, defect->x);
		int32_t *pixel = &charge[defect->x];

		if (defect->e_per_s > 0)
			*pixel = (int32_t)MIN(*pixel + leak, CHARGE_MAX);
		else
			*pixel -= *pixel / defects->binned_pixels;
	}
}
