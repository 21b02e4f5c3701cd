/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * P2, the ISP: from P1's corrected raw to finished pictures. The stream path is
 * built for speed and the still path for quality; they are run in the same way.
 *
 * The result depends only on the input and the parameters, not on the number of
 * threads or the instruction set. Nothing is allocated after p2_create().
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include <simcam/geometry.h>
#include <simcam/parameters.h>

#include "base/pool.h"
#include "base/raw.h"

#define P2_MAX_OUTPUTS 2

/* Named as in libcamera: RGB888 is B, G, R in memory, and XRGB8888 is B, G, R, 255. */
enum p2_format {
	P2_NV12,
	P2_NV21,
	P2_YUV420,
	P2_YUYV,
	P2_RGB888,
	P2_BGR888,
	P2_XRGB8888,
	P2_XBGR8888,
	P2_RGB565,
};

enum p2_encoding {
	P2_REC601,
	P2_REC709,
	P2_REC2020,
};

struct p2_output {
	enum p2_format format;
	/* Even, and at least 16. */
	struct simcam_size size;
	/* For the YUV formats. */
	enum p2_encoding encoding;
	bool full_range;
	/* The part of the input that is scaled, up or down, to `size`. At least 8x8. */
	struct simcam_rect crop;
	/* The application's memory, of any alignment. No byte beyond a row's own is written. */
	uint8_t *planes[3];
	size_t strides[3];
};

struct p2;

/*
 * For inputs and outputs up to the given sizes, using kernels of the `cpu` flags.
 * NULL when out of memory.
 */
struct p2 *p2_create(struct simcam_size max_input, struct simcam_size max_output, struct pool *pool,
		     unsigned int cpu);
/*
 * The same for the still path, which has a better demosaic and denoiser, and takes
 * some eight times as long. Each thread holds 2 MiB and 1 KiB per input column.
 */
struct p2 *p2_create_still(struct simcam_size max_input, struct simcam_size max_output,
			   struct pool *pool, unsigned int cpu);
void p2_destroy(struct p2 *p2);

/*
 * Say which shading gains P1 has applied to the coming inputs, so that the still
 * path denoises the corners as well as the centre. They are copied, and start as 1.
 */
void p2_expect_shading(struct p2 *p2, const struct simcam_p1_params *params);

/*
 * Develop `input`, which p1_run() made with the factor `shrink`, into 1 to
 * P2_MAX_OUTPUTS outputs. Everything may change from one run to the next.
 */
void p2_run(struct p2 *p2, const struct raw_frame *input, int shrink,
	    const struct simcam_p2_params *params, const struct p2_output *outputs, int count);
