/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What the files of `simcam develop` share. */
#pragma once

#include <limits.h>

#include <simcam/ipa.h>

#include "p1/p1.h"
#include "rawfile/rawfile.h"

/* The black level and the demosaic always run. */
enum develop_block {
	BLOCK_DEFECTS,
	BLOCK_SHADING,
	BLOCK_AE,
	BLOCK_AWB,
	BLOCK_DEMOSAIC,
	BLOCK_DENOISE,
	BLOCK_MATRIX,
	BLOCK_TONE,
	BLOCK_SHARPEN,
	BLOCK_COUNT,
};

struct develop_options {
	const char *input;
	const char *output;
	/* NULL unless the user names one. */
	const char *tuning;
	bool headerless;
	struct rawfile_layout layout;
	bool black_level_given;
	/* 0 unless given. */
	double analogue_gain;
	bool still;
	bool blocks[BLOCK_COUNT];
	bool jpeg;
	int quality;
};

/* The camera behind a file, as far as it is known. */
struct develop_camera {
	struct simcam_sensor_info sensor;
	/* Empty for none. */
	char tuning[PATH_MAX];
};

/*
 * camera.c: look for the file's model in `config`, which may be NULL, and among the
 * default cameras. Finding it also completes the frame's format.
 */
int develop_find_camera(const struct develop_options *options, const char *config,
			struct rawfile *file, struct develop_camera *camera, struct error *error);

/* settle.c: let the IPA's algorithms settle on the frame, and turn off the blocks not wanted. */
int develop_settle(const struct develop_options *options, const struct rawfile *file,
		   const struct develop_camera *camera, struct p1 *p1,
		   struct simcam_parameters *parameters, struct error *error);

/* picture.c: run the frame through P1 and P2, and write the output. */
int develop_picture(const struct develop_options *options, const struct rawfile *file,
		    struct p1 *p1, struct pool *pool, const struct simcam_parameters *parameters,
		    struct error *error);
