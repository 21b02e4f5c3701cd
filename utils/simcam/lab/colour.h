/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Colour differences. RGB is linear sRGB unless said otherwise. */
#pragma once

#include "scene/checker.h"

/* Undo the sRGB curve. Both levels run from 0 to 1. */
double colour_from_srgb(double encoded);

double colour_luminance(const double rgb[3]);

/* The angle between two colours of any RGB space. */
double colour_degrees(const double a[3], const double b[3]);

/*
 * Each patch's CIEDE2000 difference from its `reference`, at the exposure at which the
 * four middle greys match.
 */
void colour_chart_errors(double patches[CHECKER_PATCHES][3], double reference[CHECKER_PATCHES][3],
			 double errors[CHECKER_PATCHES]);
