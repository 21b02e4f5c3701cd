/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Spectra of lights, surfaces and sensors, from 380 to 780 nm in steps of 5. */
#pragma once

#include "base/error.h"

#define SPECTRUM_FIRST_NM 380
#define SPECTRUM_STEP_NM 5
#define SPECTRUM_SAMPLES 81

struct spectrum {
	float at[SPECTRUM_SAMPLES];
};

static inline double spectrum_nm(int index)
{
	return SPECTRUM_FIRST_NM + SPECTRUM_STEP_NM * index;
}

/* The sum over wavelength of a * b * c. `c` may be NULL. */
double spectrum_dot(const struct spectrum *a, const struct spectrum *b, const struct spectrum *c);

/* The CIE 1931 2-degree observer: x, y and z. */
const struct spectrum *spectrum_observer(void);

/* The sensitivities (some negative) of a sensor whose red, green and blue are linear sRGB. */
void spectrum_srgb_sensitivities(struct spectrum sensitivities[3]);

/*
 * A built-in illuminant: "A", "D50", "D65", "F2", "F11", "LED", a black body such
 * as "3200K" or a daylight such as "D7500K". Illuminants are spectral power, scaled
 * so that their dot product with the observer's y is 1. Returns 0 or -EINVAL.
 */
int spectrum_illuminant(const char *name, struct spectrum *illuminant, struct error *error);

/* The same from a black body's or a daylight's temperature. Daylight starts at 4000 K. */
void spectrum_black_body(double temperature_k, struct spectrum *illuminant);
void spectrum_daylight(double temperature_k, struct spectrum *illuminant);

/* Scale a spectrum as illuminants are. Returns -EINVAL if it has no visible light. */
int spectrum_normalise(struct spectrum *illuminant);

/* Read an illuminant from a CGATS file, or a table of wavelength in nm and power. */
int spectrum_read_illuminant(const char *path, struct spectrum *illuminant, struct error *error);

/* Read a camera's red, green and blue sensitivities from a rawtoaces JSON file, unscaled. */
int spectrum_read_camera(const char *path, struct spectrum sensitivities[3], struct error *error);

/* An illuminant's correlated colour temperature. */
double spectrum_temperature_k(const struct spectrum *illuminant);
