/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Sizes and rectangles, in pixels. */
#pragma once

#include <stdint.h>

struct simcam_size {
	int32_t width;
	int32_t height;
};

struct simcam_rect {
	int32_t x;
	int32_t y;
	int32_t width;
	int32_t height;
};
