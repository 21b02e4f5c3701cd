/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The spectral response of a sensor's pixels. */
#pragma once

#include <stdbool.h>

#include "base/conf.h"
#include "scene/spectrum.h"

/*
 * Read "phone", "srgb" or the path of a measured camera. The result is scaled so
 * that green's dot product with D65 is 1. A monochrome pixel sums the colours.
 */
void response_read(struct conf *node, bool monochrome, struct spectrum response[3]);
