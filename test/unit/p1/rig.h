/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A raw frame and a P1 to run it through. */
#pragma once

#include "p1/corrected.h"
#include "p1/p1.h"

#include "draw.h"

struct rig {
	struct raw_frame raw;
	struct pool *pool;
	struct p1 *p1;
	/* They start with every block off. */
	struct simcam_p1_params params;
	struct simcam_statistics statistics;
};

/* The level of a colour, from 0 to 1, at a pixel. */
typedef double rig_scene(const void *context, int x, int y, int colour);

/* An RGGB format whose white level is its largest code. */
struct raw_format rig_format(int width, int height, int bits);
/* Any format that P1 accepts, up to `max_size` on each side. */
struct raw_format rig_random_format(uint64_t key, int max_size);

/* rig_open() uses one thread and the best kernels. */
struct rig *rig_open(struct raw_format format);
struct rig *rig_open_with(struct raw_format format, int threads, unsigned int cpu);
void rig_close(struct rig *rig);

/* Fill the frame, using the black level in the parameters. */
void rig_expose(struct rig *rig, rig_scene *scene, const void *context);
const struct raw_frame *rig_run(struct rig *rig, int shrink);

/* A scene whose context is the three colours' levels. */
rig_scene rig_flat;

/* A scene of Gaussian noise. */
struct rig_noise {
	double mean;
	double sigma;
};
rig_scene rig_noisy;

void rig_set_shading(struct rig *rig, float gain);

/* A pixel of the corrected raw, with white at 1. */
static inline double corrected_level(const struct raw_frame *frame, int x, int y)
{
	return corrected_plane(frame, y, x % 2)[x / 2] / (double)CORRECTED_WHITE;
}
