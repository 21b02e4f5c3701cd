/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The image on the sensor: the scene's layers, each blurred for its distance,
 * smeared by its motion and lit by its lights, laid over one another row by row.
 * Rows and columns are those of the frame before any flip.
 */
#pragma once

#include "base/error.h"
#include "base/pool.h"
#include "scene/scene.h"
#include "sensor/chip.h"
#include "sensor/kernels.h"

struct optics;

/* `rotation` is the sensor's mounting, in degrees. NULL when out of memory. */
struct optics *optics_create(const struct sensor_description *description, int rotation,
			     const struct sensor_readout *readout, struct scene *scene,
			     uint64_t seed, const struct sensor_kernels *kernels,
			     struct pool *pool);
void optics_destroy(struct optics *optics);

/* Draw and blur what has changed for `frame`, which must last until the next call. */
int optics_prepare(struct optics *optics, const struct sensor_frame *frame, struct error *error);

/*
 * The mean charge of each pixel of a row, before lens shading. The result is the
 * thread's own scratch row, which the caller may change.
 */
int32_t *optics_row(const struct optics *optics, int y, int thread);

/* Start fetching one of `parts` of what the row after the thread's last will read. */
void optics_prefetch(const struct optics *optics, int thread, int part, int parts);

/* The distance of the nearest layer that shows at a pixel. */
double optics_dioptres_at(const struct optics *optics, int x, int y, int thread);
