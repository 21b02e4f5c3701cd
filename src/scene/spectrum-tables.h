/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The measured and fitted spectra behind spectrum.h. */
#pragma once

#include "scene/spectrum.h"

extern const struct spectrum cie_observer[3];
/* The components S0, S1 and S2. */
extern const struct spectrum cie_daylight[3];
extern const struct spectrum cie_f2;
extern const struct spectrum cie_f11;
extern const struct spectrum cie_led_b3;

/* Smooth reflectances that sum to 1 and are the sRGB primaries under D65. */
extern const struct spectrum srgb_reflectances[3];
