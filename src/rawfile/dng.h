/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What the files of the DNG reader share. All act on libtiff's current directory. */
#pragma once

#include <tiffio.h>

#include "rawfile/reader.h"

#define PHOTOMETRIC_LINEAR_RAW 34892

/* dng-tags.c */

/* Read up to `max` numbers of a tag that is not one of TIFF's own. Returns how many it has. */
int dng_numbers(TIFF *tiff, uint32_t tag, double *numbers, int max);
/* The first of them. */
double dng_number(TIFF *tiff, uint32_t tag, double fallback);

/* dng-colour.c */

/* Set the gains and the matrix, as far as the first directory tells them. */
void dng_read_colour(TIFF *tiff, struct rawfile *file);

/* dng-pixels.c */

/* Set the frame and the black level from the directory of the raw picture. */
int dng_read_pixels(TIFF *tiff, off_t file_size, struct rawfile *file, struct error *error);
