/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What image.c and the file formats share. Their errors do not name the file. */
#pragma once

#include <stdio.h>

#include "base/image.h"

/* Allocate the pixels of an image whose other fields are set, unless it is too large. */
int image_alloc(struct image *image, struct error *error);

/* The orientation, 1 to 8, in a block that starts with "Exif". It is 1 if there is none. */
int image_exif_orientation(const uint8_t *exif, size_t size);

/* The caller frees `image`, even on failure. */
int image_decode_png(FILE *file, struct image *image, int *orientation, struct error *error);
int image_decode_jpeg(FILE *file, struct image *image, int *orientation, struct error *error);

int image_encode_png(FILE *file, const uint8_t *rgb, int width, int height, ptrdiff_t stride,
		     struct error *error);
