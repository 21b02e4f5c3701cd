/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A picture on its way through the JPEG node. Touching a byte past any buffer faults. */
#pragma once

#include "jpeg/jpeg.h"

/* The level of a plane at a place whose coordinates run from 0 to 1. */
typedef double pattern(int plane, double x, double y);

double pattern_ramps(int plane, double x, double y);
/* Black or white at random, the hardest to compress. */
double pattern_noise(int plane, double x, double y);

struct shot {
	struct simcam_size size;
	struct jpeg_encoder *encoder;
	struct jpeg_job job;
	struct jpeg_result result;
	struct error error;
};

/* Ready to encode, at quality 95, into a buffer of the advertised capacity. */
struct shot shot_make(int width, int height, pattern *draw);
void shot_set_capacity(struct shot *shot, size_t capacity);
int shot_encode(struct shot *shot);
void shot_free(struct shot *shot);

struct decoded {
	struct simcam_size size;
	/* The first quantiser of luma. */
	int quantiser;
	/* The largest difference of any sample from the pattern. */
	double worst_error;
};

/* Decode with libjpeg, which must have nothing to warn of. */
struct decoded decode(const uint8_t *jpeg, size_t bytes, pattern *expected);
