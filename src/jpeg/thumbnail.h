/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The small JPEG that travels in a still's EXIF block. */
#pragma once

#include "jpeg/jpeg.h"

struct thumbnail;

/*
 * For pictures of `size`. The thumbnail has their aspect, as nearly as even sides
 * allow, and a longer side of 160 or the picture's own. NULL when out of memory.
 */
struct thumbnail *thumbnail_create(struct simcam_size size);
void thumbnail_destroy(struct thumbnail *thumbnail);

/* Shrink and encode a picture. `*jpeg` is valid until the next call. */
int thumbnail_make(struct thumbnail *thumbnail, const uint8_t *const planes[3], uint8_t **jpeg,
		   size_t *bytes, struct error *error);
