/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A spectrum as a file gives it, at any wavelengths, and the readers of each format. */
#pragma once

#include "scene/spectrum.h"

#define SAMPLES_MAX 20000

struct sample {
	double nm;
	double value;
};

struct samples {
	/* Of the file, for errors. */
	const char *path;
	int count;
	struct sample at[SAMPLES_MAX];
};

/* An empty list, to be released with free(), or NULL. */
struct samples *samples_create(const char *path);

/* Wavelengths must keep rising or keep falling. `line` is 0 if unknown. */
int samples_add(struct samples *samples, struct sample sample, int line, struct error *error);

/* Check that the samples make sense, and bring them to the steps of a spectrum. */
int samples_to_spectrum(struct samples *samples, struct spectrum *spectrum, struct error *error);

/* These two change `text`. */
int samples_read_cgats(struct samples *samples, char *text, struct error *error);
int samples_read_table(struct samples *samples, char *text, struct error *error);
