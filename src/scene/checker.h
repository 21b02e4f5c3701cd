/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The classic colour checker, for those who draw it and those who measure it. */
#pragma once

#include "scene/scene.h"

#define CHECKER_COLUMNS 6
#define CHECKER_ROWS 4
/* Numbered row by row, from dark skin at the top left to black at the bottom right. */
#define CHECKER_PATCHES 24

/* In view widths, for a view whose height is at least 9/16 of its width. */
#define CHECKER_PATCH_SIZE 0.10
#define CHECKER_PATCH_PITCH 0.12
#define CHECKER_CARD_WIDTH 0.74
#define CHECKER_CARD_HEIGHT 0.50

#define CHECKER_CARD_REFLECTANCE 0.02f

struct scene_point checker_centre(int patch);

/* A smooth reflectance that has the patch's published colour under D50. */
void checker_reflectance(int patch, struct spectrum *reflectance);

/* The published colour, adapted to D65. Cyan is outside sRGB, so its red is negative. */
void checker_linear_srgb(int patch, double rgb[3]);
