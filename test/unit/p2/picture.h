/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Pictures developed from a rig's frame. */
#pragma once

#include "p2/p2.h"

#include "rig.h"

/* The path under test. */
#ifndef PICTURE_STILL
#define PICTURE_STILL 0
#endif
#define PICTURE_CREATE_P2 (PICTURE_STILL ? p2_create_still : p2_create)

/* What the bytes between the rows of a picture hold. */
#define PICTURE_GAP 0xa5

struct picture {
	struct p2_output output;
	/* Of each plane that the format has, in bytes and rows. */
	struct simcam_size extents[3];
};

/* Parameters that leave only the demosaic. */
struct simcam_p2_params picture_plain_params(void);
double picture_srgb(double level);
void picture_set_tone(struct simcam_p2_params *params, double (*curve)(double level));

/* Its rows are unaligned and have gaps, and each plane ends with its last row. */
struct picture picture_alloc(enum p2_format format, struct simcam_size size,
			     struct simcam_rect crop);
/* Also checks that the gaps are untouched. */
void picture_free(struct picture *picture);

/* Run P1 and P2. picture_of() gives all of the frame at its own size, as R, G, B. */
void picture_develop(struct rig *rig, const struct simcam_p2_params *params,
		     const struct picture *picture);
struct picture picture_of(struct rig *rig, const struct simcam_p2_params *params);

static inline uint8_t *picture_row(const struct picture *picture, int plane, int y)
{
	return picture->output.planes[plane] + y * picture->output.strides[plane];
}

/* Of a P2_BGR888 picture. */
static inline int picture_at(const struct picture *picture, int x, int y, int colour)
{
	return picture_row(picture, 0, y)[3 * x + colour];
}
