/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Reading a DNG or a headerless raw into a frame that P1 accepts. Link with `rawfile_dep`. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include <simcam/geometry.h>
#include <simcam/parameters.h>

#include "base/error.h"
#include "base/raw.h"

#define RAWFILE_MIN_SIDE 32
#define RAWFILE_MAX_SIDE 16384

/* What a headerless file cannot say of itself. */
struct rawfile_layout {
	enum cfa_order order;
	bool quad;
	/* 8 bits take a byte. More take a little-endian word, or the MIPI CSI-2 packing. */
	int bits;
	bool packed;
	struct simcam_size size;
	/* Bytes from one row to the next. 0 if there is no gap. */
	int stride;
	/* In the file's codes. A `white_level` of 0 is the largest code. */
	double black_level;
	int white_level;
};

struct rawfile {
	/*
	 * Upright. An odd last row or column is dropped, and codes of over 14 bits are
	 * shifted down. The DNGs that `cam` writes call quad Bayer plain Bayer.
	 */
	struct raw_frame frame;
	/* In the frame's codes. */
	double black_level;

	/* The rest is empty or 0 where the file does not tell. */
	char model[128];
	int64_t exposure_ns;
	/* The ISO speed over 100. */
	float analogue_gain;
	/* The red, green and blue white-balance gains as shot. Green's is 1. */
	float gains[3];
	/* From balanced sensor RGB to linear sRGB, by rows, under the light as shot. */
	bool has_matrix;
	float matrix[9];
	struct simcam_noise noise;
};

/* Set `order`, `bits` and `packed` from a name of libcamera's: SRGGB12, SBGGR10_CSI2P, R8. */
int rawfile_parse_format(const char *name, struct rawfile_layout *layout, struct error *error);

/* Does the file begin as a DNG does? */
bool rawfile_is_dng(const char *path);

/*
 * Read a headerless file, or with a NULL `layout` a DNG. A file that is truncated,
 * does not fit the layout or needs what is not supported is refused, with its path
 * and the cause in `error`. On failure `file` is left zeroed.
 */
int rawfile_read(const char *path, const struct rawfile_layout *layout, struct rawfile *file,
		 struct error *error);

/* Also accepts a zeroed or freed file. */
void rawfile_free(struct rawfile *file);
