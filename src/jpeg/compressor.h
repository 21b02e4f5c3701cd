/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* libjpeg in raw-data mode: 4:2:0 planes of one size into a buffer that cannot grow. */
#pragma once

#include <stdbool.h>

#include "jpeg/jpeg.h"

struct compressor;

/* What follows the marker that starts the picture. With neither, it suits a thumbnail. */
struct compressor_header {
	bool jfif;
	const uint8_t *exif;
	unsigned int exif_bytes;
};

/* The sides are even. NULL when out of memory. */
struct compressor *compressor_create(struct simcam_size size);
void compressor_destroy(struct compressor *compressor);

/* Do all that jpeg_encode() does, but with `header` in place of the job's EXIF. */
int compressor_run(struct compressor *compressor, const struct jpeg_job *job,
		   const struct compressor_header *header, struct jpeg_result *result,
		   struct error *error);
