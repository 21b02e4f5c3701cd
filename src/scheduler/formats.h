/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The pixel formats that streams can have, and how each lies in memory. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include <simcam/geometry.h>

#include "base/raw.h"
#include "p2/p2.h"

#define MAX_PLANES 3

struct format {
	/* As libcamera names it. */
	const char *name;
	/* Of a pixel in the first plane, or of a raw sample. */
	int bits;

	enum p2_format processed;
	bool yuv;
	/* `processed` is then what is compressed. */
	bool jpeg;

	bool raw;
	bool packed;
	enum cfa_order order;
};

/* Planes follow each other with no gaps. */
struct layout {
	int plane_count;
	size_t strides[MAX_PLANES];
	size_t plane_sizes[MAX_PLANES];
	size_t frame_size;
};

/* All formats, in order of preference. Returns NULL beyond the last. */
const struct format *format_at(int index);

/* NULL for a format that simcam does not have. */
const struct format *format_named(const char *name);

/* `padding` bytes follow each row of the first plane, and the others' in proportion. */
struct layout format_layout(const struct format *format, struct simcam_size size, size_t padding);
