/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Frames as libcamera delivers them, with nothing before or after. */
#include <stdio.h>
#include <unistd.h>

#include "base/text.h"
#include "base/util.h"
#include "rawfile/reader.h"

int rawfile_parse_format(const char *name, struct rawfile_layout *layout, struct error *error)
{
	static const char *const prefixes[] = { "SRGGB", "SGRBG", "SGBRG", "SBGGR", "R" };

	for (enum cfa_order order = CFA_RGGB; order <= CFA_MONO; order++) {
		for (int bits = 8; bits <= 16; bits += 2) {
			for (int packed = 0; packed <= (bits % 8 != 0); packed++) {
				char known[32];

				snprintf(known, sizeof(known), "%s%d%s", prefixes[order], bits,
					 packed ? "_CSI2P" : "");
				if (!text_same_name(name, known))
					continue;

				layout->order = order;
				layout->bits = bits;
				layout->packed = packed;
				return 0;
			}
		}
	}
	return error_set(error, -EINVAL,
			 "unknown raw format '%s'; expected SRGGB, SGRBG, SGBRG, SBGGR or R, then "
			 "8, 10, 12, 14 or 16, as in SRGGB12; 10 to 14 may end in _CSI2P",
			 name);
}

/* A packed group is a high byte for each pixel, and then their low bits, lowest first. */
static int group_pixels(const struct rawfile_layout *layout)
{
	return layout->bits == 12 ? 2 : 4;
}

static int64_t row_bytes(const struct rawfile_layout *layout)
{
	int64_t width = layout->size.width;

	if (layout->packed)
		return ALIGN_UP(width, group_pixels(layout)) * layout->bits / 8;
	return layout->bits > 8 ? 2 * width : width;
}

static void unpack_groups(uint16_t *out, const uint8_t *in, const struct rawfile_layout *layout,
			  int width)
{
	int pixels = group_pixels(layout), extra = layout->bits - 8;
	int bytes = pixels * layout->bits / 8;

	/* The last group may reach into the row's margin. */
	for (int x = 0; x < width; x += pixels, in += bytes) {
		uint32_t low = 0;

		for (int n = pixels; n < bytes; n++)
			low |= (uint32_t)in[n] << 8 * (n - pixels);
		for (int n = 0; n < pixels; n++, low >>= extra)
			out[x + n] = in[n] << extra | (low & ((1 << extra) - 1));
	}
}

/* Returns how many codes are too large for the format. */
static int unpack_row(uint16_t *out, const uint8_t *in, const struct rawfile_layout *layout,
		      int width)
{
	int excess = 0;

	if (layout->packed) {
		unpack_groups(out, in, layout, width);
		return 0;
	}

	for (ptrdiff_t x = 0; x < width; x++) {
		out[x] = layout->bits > 8 ? in[2 * x] | in[2 * x + 1] << 8 : in[x];
		excess += out[x] >> layout->bits != 0;
	}
	return excess;
}

static int check_size(const struct rawfile_layout *layout, int64_t stride, int64_t size,
		      struct error *error)
{
	int64_t row = row_bytes(layout), height = layout->size.height, wanted = stride * height;
	char hint[96] = "";

	if (stride < row)
		return error_set(error, -EINVAL, "the stride is %jd bytes, but a row takes %jd",
				 (intmax_t)stride, (intmax_t)row);
	if (size <= wanted && size >= wanted - (stride - row))
		return 0;

	if (size > wanted && size % height == 0)
		snprintf(hint, sizeof(hint), ", or its rows are padded to a stride of %jd",
			 (intmax_t)(size / height));
	return error_set(error, -EINVAL,
			 "the file has %jd bytes, but %dx%d in this format takes %jd: %sthe size "
			 "or the format is wrong%s",
			 (intmax_t)size, layout->size.width, layout->size.height, (intmax_t)wanted,
			 size < wanted ? "it is truncated, or " : "", hint);
}

static int read_rows(int fd, const struct rawfile_layout *layout, int64_t stride, uint8_t *bytes,
		     struct raw_frame *frame, struct error *error)
{
	int64_t count = row_bytes(layout), excess = 0;

	for (int y = 0; y < frame->format.height; y++) {
		ssize_t got = pread(fd, bytes, count, y * stride);

		if (got != count)
			return error_set(error, -EIO, "cannot read row %d: %s", y,
					 got < 0 ? strerror(errno) : "the file is truncated");
		excess += unpack_row(raw_row(frame, y), bytes, layout, frame->format.width);
	}

	/* Some sensors put other data in a row or two. */
	if (excess > 4 * (int64_t)frame->format.width)
		return error_set(error, -EINVAL,
				 "%jd codes do not fit in %d bits: the format is wrong, or the "
				 "words are not little-endian",
				 (intmax_t)excess, layout->bits);
	return 0;
}

int rawfile_read_headerless(int fd, off_t size, const struct rawfile_layout *layout,
			    struct rawfile *file, struct error *error)
{
	const struct raw_format format = {
		.width = layout->size.width,
		.height = layout->size.height,
		.order = layout->order,
		.quad = layout->quad && layout->order != CFA_MONO,
		.bits = layout->bits,
		.white_level = layout->white_level ? layout->white_level : (1 << layout->bits) - 1,
	};
	int64_t stride = layout->stride ? layout->stride : row_bytes(layout);
	int ret = check_size(layout, stride, size, error);

	file->black_level = layout->black_level;
	if (!ret)
		ret = rawfile_alloc(file, format, error);
	if (ret)
		return ret;

	uint8_t *bytes = malloc(row_bytes(layout));

	ret = bytes ? read_rows(fd, layout, stride, bytes, &file->frame, error)
		    : error_no_memory(error);
	free(bytes);
	return ret;
}
