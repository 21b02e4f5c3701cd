/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A mosaic frame in memory, as it passes from the sensor to P1 and on to P2. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* The colours of the top-left 2x2 cell. A horizontal flip toggles bit 0, a vertical one bit 1. */
enum cfa_order {
	CFA_RGGB,
	CFA_GRBG,
	CFA_GBRG,
	CFA_BGGR,
	CFA_MONO,
};

struct raw_format {
	int width;  /* even, at least 32; a multiple of 4 if `quad` */
	int height; /* the same */
	enum cfa_order order;
	/* Each colour of the cell covers 2x2 pixels. */
	bool quad;
	int bits;
	int white_level;
	/* How the frame is mirrored from the pixel array. `order` already allows for it. */
	bool hflip;
	bool vflip;
};

/* Kernels may read and write this many pixels before and after each row. */
#define RAW_MARGIN 32

struct raw_frame {
	struct raw_format format;
	/* One pixel in the low bits of each word. Rows start on a cache line. */
	uint16_t *pixels;
	ptrdiff_t stride; /* in pixels */
};

/* Returns 0 or -ENOMEM. raw_frame_free() also accepts a zeroed or freed frame. */
int raw_frame_alloc(struct raw_frame *frame, const struct raw_format *format);
void raw_frame_free(struct raw_frame *frame);

static inline uint16_t *raw_row(const struct raw_frame *frame, int y)
{
	return frame->pixels + y * frame->stride;
}

/* The colour of a pixel: 0 red, 1 green, 2 blue. Monochrome pixels count as green. */
static inline int raw_colour(const struct raw_format *format, int x, int y)
{
	if (format->order == CFA_MONO)
		return 1;

	return (((x >> format->quad) ^ format->order) & 1) +
	       (((y >> format->quad) ^ (format->order >> 1)) & 1);
}
