/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "lab/picture.h"

#include <stdio.h>

#include "base/util.h"
#include "lab/colour.h"

/* The largest cell of a mosaic, which is that of quad Bayer. */
#define CELL 4

static void raw_mean(const struct picture *picture, struct simcam_rect rect, double colour[3])
{
	double sums[3] = { 0 }, counts[3] = { 0 };

	for (int y = rect.y; y < rect.y + rect.height; y++) {
		for (int x = rect.x; x < rect.x + rect.width; x++) {
			int c = raw_colour(&picture->format, x, y);

			sums[c] += picture_code(picture, x, y);
			counts[c]++;
		}
	}

	for (int c = 0; c < 3; c++)
		colour[c] = counts[c] ? sums[c] / counts[c] : sums[1] / counts[1];
}

static void rgb_mean(const struct picture *picture, struct simcam_rect rect, double colour[3])
{
	static double linear[256];
	double sums[3] = { 0 };

	for (int i = 0; linear[255] == 0; i++)
		linear[i] = colour_from_srgb(i / 255.0);

	for (int y = rect.y; y < rect.y + rect.height; y++) {
		const uint8_t *at =
			picture->bytes + 3 * ((size_t)y * picture->format.width + rect.x);

		for (int x = 0; x < rect.width; x++) {
			for (int c = 0; c < 3; c++)
				sums[c] += linear[*at++];
		}
	}

	for (int c = 0; c < 3; c++)
		colour[c] = sums[c] / ((double)rect.width * rect.height);
}

void picture_mean(const struct picture *picture, struct simcam_rect rect, double colour[3])
{
	rect.width = CLAMP(rect.width, CELL, picture->format.width);
	rect.height = CLAMP(rect.height, CELL, picture->format.height);
	rect.x = CLAMP(rect.x, 0, picture->format.width - rect.width);
	rect.y = CLAMP(rect.y, 0, picture->format.height - rect.height);

	(picture->code_scale ? raw_mean : rgb_mean)(picture, rect, colour);
}

void picture_grid(const struct picture *picture, struct grid *grid)
{
	int width = picture->format.width, height = picture->format.height;

	for (int y = 0; y < GRID_Y; y++) {
		for (int x = 0; x < GRID_X; x++) {
			int left = x * width / GRID_X, top = y * height / GRID_Y;
			struct simcam_rect cell = { left, top, (x + 1) * width / GRID_X - left,
						    (y + 1) * height / GRID_Y - top };

			picture_mean(picture, cell, grid->at[y][x]);
		}
	}
}

/* The width of the widest 4:3 rectangle in a view. */
static double chart_width(double width, double height)
{
	return MIN(width, height / 0.75);
}

void picture_chart_scene(const struct simcam_sensor_info *mode, char *text, size_t size)
{
	const struct simcam_rect *window = &mode->window;
	double unit = mode->array.width, width = chart_width(window->width, window->height) / unit;

	snprintf(text, size,
		 "chart: grey\n"
		 "layers: [{chart: colour-checker, place: [%f, %f], size: [%f, %f]}]\n",
		 (window->x + (window->width - unit) / 2) / unit,
		 (window->y + (window->height - mode->array.height) / 2.0) / unit, width,
		 0.75 * width);
}

void picture_chart(const struct picture *picture, double patches[CHECKER_PATCHES][3])
{
	const struct raw_format *format = &picture->format;
	double unit = chart_width(format->width, format->height);
	/* The middle only, which blur cannot reach. */
	double side = 0.6 * CHECKER_PATCH_SIZE * unit;

	for (int i = 0; i < CHECKER_PATCHES; i++) {
		struct scene_point centre = checker_centre(i);
		struct simcam_rect rect = { (format->width - side) / 2 + centre.x * unit,
					    (format->height - side) / 2 + centre.y * unit, side,
					    side };

		picture_mean(picture, rect, patches[i]);
	}
}
