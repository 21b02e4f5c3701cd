/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * P1, the raw stage: corrects a sensor frame and measures it.
 *
 * The result depends only on the input and the parameters, not on the number of
 * threads or the instruction set. Nothing is allocated after p1_create().
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include <simcam/parameters.h>
#include <simcam/statistics.h>

#include "base/pool.h"
#include "base/raw.h"

#define P1_MAX_SHRINK 4

struct p1;

/* For frames of `format`, using kernels of the `cpu` flags. NULL when out of memory. */
struct p1 *p1_create(const struct raw_format *format, struct pool *pool, unsigned int cpu);
void p1_destroy(struct p1 *p1);

/*
 * Correct defects, black level and shading, and fill in all of `statistics` but
 * the phase samples. `raw` keeps its pixels.
 *
 * Returns the corrected raw, which lasts until the next run: plain Bayer (quad
 * Bayer is rearranged) or monochrome, and smaller by the factor `shrink` (1, 2
 * or 4) along each axis, rounded down to even. With a `shrink` of 0 only the
 * statistics are made, and the result is NULL. They do not depend on `shrink`.
 * Its pixels are laid out for P2, as p1/corrected.h describes.
 */
const struct raw_frame *p1_run(struct p1 *p1, const struct raw_frame *raw,
			       const struct simcam_p1_params *params, int shrink,
			       struct simcam_statistics *statistics);

/*
 * For a still: the corrected raw at full size, as p1_run() gives with a `shrink` of
 * 1, and no statistics. Quad Bayer is remosaiced along its edges, which is slower
 * and much sharper. The white-balance `gains` guide that; they are not applied.
 */
const struct raw_frame *p1_run_still(struct p1 *p1, const struct raw_frame *raw,
				     const struct simcam_p1_params *params, const float gains[3]);

/*
 * Write the untouched frame for a raw stream, with its codes shifted to `bits`
 * (8, 10, 12, 14 or 16). 8 bits take a byte; more take a little-endian word, or
 * with `packed` (10, 12 and 14 only) the MIPI CSI-2 packing, whose last group in
 * a row is whole. No byte beyond a row's own is written.
 */
void p1_write_raw(struct p1 *p1, const struct raw_frame *raw, int bits, bool packed,
		  uint8_t *output, size_t stride);
