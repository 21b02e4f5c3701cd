/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Capital letters and digits, drawn as strokes. */
#pragma once

#include "scene/art/paint.h"

/* Paint a line of text around `centre`. Other characters leave a gap. */
void paint_text(const struct painter *painter, struct vec centre, float height, const char *text,
		rgba colour);
