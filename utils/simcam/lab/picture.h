/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Measuring the frames that `cam` delivers. */
#pragma once

#include <simcam/ipa.h>

#include "base/raw.h"
#include "scene/checker.h"

#define GRID_X 32
#define GRID_Y 24

struct picture {
	const uint8_t *bytes;
	/* Its size and, for a raw frame, its mosaic. */
	struct raw_format format;
	/* The sensor's codes per unit of a raw frame's 16-bit words; 0 for R, G, B bytes. */
	double code_scale;
};

/* Mean colours of even cells. */
struct grid {
	double at[GRID_Y][GRID_X][3];
};

static inline double picture_code(const struct picture *picture, int x, int y)
{
	const uint8_t *word = picture->bytes + 2 * ((size_t)y * picture->format.width + x);

	return (word[0] | word[1] << 8) * picture->code_scale;
}

/*
 * The mean colour of a rectangle of pixels: codes for a raw frame, or linear sRGB
 * from 0 to 1. A rectangle too small to hold every colour of the mosaic is enlarged.
 */
void picture_mean(const struct picture *picture, struct simcam_rect rect, double colour[3]);

void picture_grid(const struct picture *picture, struct grid *grid);

/* A scene's content: a colour checker that fits in the view of `mode`, on a grey card. */
void picture_chart_scene(const struct simcam_sensor_info *mode, char *text, size_t size);

/* The patches of that scene, in a picture of the whole of the mode's window. */
void picture_chart(const struct picture *picture, double patches[CHECKER_PATCHES][3]);
