/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Reading PNG and JPEG pictures, and writing PNG. Link with `image_dep`. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/error.h"

/* Leaves room for the sensors that are sold as 100 megapixels and have 102. */
#define IMAGE_MAX_PIXELS (100 << 20)
#define IMAGE_MAX_SIDE 65535

/* An upright picture with its values as stored: no gamma or colour profile is applied. */
struct image {
	int width;
	int height;
	/* 3 for RGB, or 4 with alpha, by which the colours are not multiplied. */
	int channels;
	/* 8 or 16. */
	int bits;
	/* Interleaved uint8_t or native uint16_t, with no gap between rows. */
	void *pixels;
};

/* Does the file begin as a picture does? It may be of a kind that image_read() refuses. */
bool image_recognise(const char *path);

/*
 * Read any PNG or JPEG, whatever its name, and turn it as its EXIF data says. A
 * truncated or corrupt file is an error. On failure `image` is left zeroed.
 */
int image_read(const char *path, struct image *image, struct error *error);

/* Also accepts a zeroed or freed image. */
void image_free(struct image *image);

/*
 * Write 8-bit R, G, B triples, whose rows are `stride` bytes apart, as a PNG. On
 * failure whatever was at `path` is left as it was.
 */
int image_write_png(const char *path, const uint8_t *rgb, int width, int height, ptrdiff_t stride,
		    struct error *error);

/* One channel of one pixel, from 0 to 65535 whatever the depth. */
static inline unsigned int image_sample(const struct image *image, int x, int y, int channel)
{
	size_t index = ((size_t)y * image->width + x) * image->channels + channel;

	if (image->bits == 16)
		return ((const uint16_t *)image->pixels)[index];
	return ((const uint8_t *)image->pixels)[index] * 257u;
}
