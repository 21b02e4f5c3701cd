/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "scheduler/formats.h"

#include "base/util.h"
#include "jpeg/jpeg.h"

#define PROCESSED(id, depth, is_yuv)                                                               \
	{                                                                                          \
		.name = #id, .bits = (depth), .processed = P2_##id, .yuv = (is_yuv)                \
	}
#define RAW(text, cfa, depth, is_packed)                                                           \
	{                                                                                          \
		.name = (text), .raw = true, .bits = (depth), .order = (cfa),                      \
		.packed = (is_packed)                                                              \
	}
/* Packed first: `cam` writes DNG from those on every libcamera version. */
#define RAW_DEPTHS(stem, cfa)                                                                      \
	RAW(stem "8", cfa, 8, false), RAW(stem "10_CSI2P", cfa, 10, true),                         \
		RAW(stem "10", cfa, 10, false), RAW(stem "12_CSI2P", cfa, 12, true),               \
		RAW(stem "12", cfa, 12, false), RAW(stem "14", cfa, 14, false),                    \
		RAW(stem "14_CSI2P", cfa, 14, true), RAW(stem "16", cfa, 16, false)

static const struct format formats[] = {
	PROCESSED(NV12, 8, true),
	PROCESSED(NV21, 8, true),
	PROCESSED(YUV420, 8, true),
	PROCESSED(YUYV, 16, true),
	PROCESSED(XRGB8888, 32, false),
	PROCESSED(XBGR8888, 32, false),
	PROCESSED(RGB888, 24, false),
	PROCESSED(BGR888, 24, false),
	PROCESSED(RGB565, 16, false),
	{ .name = "MJPEG", .processed = P2_YUV420, .yuv = true, .jpeg = true },
	RAW_DEPTHS("SRGGB", CFA_RGGB),
	RAW_DEPTHS("SGRBG", CFA_GRBG),
	RAW_DEPTHS("SGBRG", CFA_GBRG),
	RAW_DEPTHS("SBGGR", CFA_BGGR),
	RAW_DEPTHS("R", CFA_MONO),
};

const struct format *format_at(int index)
{
	return index < (int)ARRAY_SIZE(formats) ? &formats[index] : NULL;
}

const struct format *format_named(const char *name)
{
	for (size_t i = 0; i < ARRAY_SIZE(formats); i++) {
		if (!strcmp(formats[i].name, name))
			return &formats[i];
	}

	return NULL;
}

struct layout format_layout(const struct format *format, struct simcam_size size, size_t padding)
{
	struct layout layout = { .plane_count = 1 };
	size_t width = size.width;

	if (format->jpeg) {
		layout.frame_size = layout.plane_sizes[0] = jpeg_capacity(size);
		return layout;
	}

	if (format->packed)
		layout.strides[0] = ALIGN_UP(width, format->bits == 12 ? 2 : 4) * format->bits / 8;
	else
		layout.strides[0] = width * DIV_ROUND_UP(format->bits, 8);

	layout.strides[0] += padding;
	if (format->yuv && format->processed != P2_YUYV)
		layout.plane_count = format->processed == P2_YUV420 ? 3 : 2;

	for (int i = 0; i < layout.plane_count; i++) {
		if (i)
			layout.strides[i] = layout.strides[0] / (layout.plane_count - 1);
		layout.plane_sizes[i] = layout.strides[i] * (i ? size.height / 2 : size.height);
		layout.frame_size += layout.plane_sizes[i];
	}

	return layout;
}
