/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The EXIF 2.32 block of a still, through libexif. */
#pragma once

#include "jpeg/jpeg.h"

/* What a JPEG segment can hold, and how much of that the tags leave to the thumbnail. */
#define EXIF_MAX_BYTES 65533
#define EXIF_MAX_THUMBNAIL_BYTES (EXIF_MAX_BYTES - 4096)

/*
 * The contents of the APP1 segment of a picture of `size`, with a JPEG thumbnail.
 * The caller frees it. NULL when out of memory.
 */
uint8_t *exif_block(const struct jpeg_exif *exif, struct simcam_size size, uint8_t *thumbnail,
		    size_t thumbnail_bytes, unsigned int *bytes);
