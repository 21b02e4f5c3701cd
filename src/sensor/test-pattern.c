/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "sensor/test-pattern.h"

#include <math.h>

#include "base/util.h"

#define BAR_COUNT 8

/* Where the bars do not fill the width, the first ones come again. */
static double bar_level(const struct raw_format *format, int x, int y)
{
	/* White, yellow, cyan, green, magenta, red, blue, black. */
	static const uint8_t bars[BAR_COUNT][3] = {
		{ 1, 1, 1 }, { 1, 1, 0 }, { 0, 1, 1 }, { 0, 1, 0 },
		{ 1, 0, 1 }, { 1, 0, 0 }, { 0, 0, 1 }, { 0, 0, 0 },
	};
	const uint8_t *bar = bars[x / (format->width / BAR_COUNT) % BAR_COUNT];

	if (format->order == CFA_MONO)
		return 0.299 * bar[0] + 0.587 * bar[1] + 0.114 * bar[2];
	return bar[raw_colour(format, x, y)];
}

/*
 * How far a bar has faded to grey. The fade repeats after a multiple of 128 rows. It is
 * smooth in a bar's left half, and goes by square blocks in its right half.
 */
static double fade_at(const struct raw_format *format, int x, int y)
{
	int bar_width = format->width / BAR_COUNT, block = bar_width / 2;
	int height = MAX(ALIGN_DOWN(format->height, 128), 128), row = y % height;

	return (x % bar_width < block ? row : ALIGN_DOWN(row, block)) / (height - 1.0);
}

/* The sequence of x^9 + x^5 + 1 from a state of all ones, running on through the frame. */
static void pn9_row(const struct raw_format *format, int y, uint16_t *codes)
{
	int skipped = (int)((int64_t)y * format->width % 511);
	unsigned int state = 0x1ff;

	for (int x = -skipped; x < format->width; x++) {
		unsigned int code = 0;

		for (int bit = 0; bit < format->bits; bit++) {
			code = code << 1 | state >> 8;
			state = (state << 1 & 0x1ff) | ((state >> 8 ^ state >> 4) & 1);
		}

		if (x >= 0)
			codes[x] = code;
	}
}

void test_pattern_row(enum test_pattern pattern, const struct raw_format *format, int black_level,
		      int y, uint16_t *codes)
{
	if (pattern == TEST_PATTERN_PN9) {
		pn9_row(format, y, codes);
		return;
	}

	for (int x = 0; x < format->width; x++) {
		double level = pattern == TEST_PATTERN_SOLID ? 0 : bar_level(format, x, y);

		if (pattern == TEST_PATTERN_FADING_BARS)
			level = lerp(level, 0.5, fade_at(format, x, y));
		codes[x] = (uint16_t)lrint(lerp(black_level, format->white_level, level));
	}
}
