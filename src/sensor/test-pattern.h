/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The patterns that the sensor's digital side can send in place of its pixels. */
#pragma once

#include "sensor/chip.h"

/* Fill row `y` of a frame. Patterns follow the readout, so flips do not mirror them. */
void test_pattern_row(enum test_pattern pattern, const struct raw_format *format, int black_level,
		      int y, uint16_t *codes);
