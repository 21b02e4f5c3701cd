/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The JPEG node: from P2's picture to a baseline JPEG in the application's buffer,
 * with EXIF data and a thumbnail if wanted. Link with `jpeg_dep`.
 *
 * The bytes depend only on the arguments of jpeg_encode(), not on earlier pictures
 * or the instruction set. It runs on the caller's thread, and never prints or exits.
 */
#pragma once

#include <stddef.h>
#include <stdint.h>
#include <time.h>

#include <simcam/geometry.h>

#include "base/error.h"

/* JPEG_FLASH_NONE is a camera that has no flash. */
enum jpeg_flash {
	JPEG_FLASH_NONE,
	JPEG_FLASH_OFF,
	JPEG_FLASH_FIRED,
	JPEG_FLASH_AUTO_UNFIRED,
	JPEG_FLASH_AUTO_FIRED,
};

/* These four have EXIF's own numbers. */
enum jpeg_exposure_mode {
	JPEG_EXPOSURE_AUTO,
	JPEG_EXPOSURE_MANUAL,
	JPEG_EXPOSURE_BRACKET,
};

enum jpeg_white_balance {
	JPEG_WHITE_BALANCE_AUTO,
	JPEG_WHITE_BALANCE_MANUAL,
};

enum jpeg_metering {
	JPEG_METERING_UNKNOWN,
	JPEG_METERING_AVERAGE,
	JPEG_METERING_CENTRE_WEIGHTED,
	JPEG_METERING_SPOT,
	JPEG_METERING_MATRIX = 5,
};

enum jpeg_scene {
	JPEG_SCENE_STANDARD,
	JPEG_SCENE_LANDSCAPE,
	JPEG_SCENE_PORTRAIT,
	JPEG_SCENE_NIGHT,
};

/* What a still says of itself. A zeroed one is valid. */
struct jpeg_exif {
	/* Left out if NULL or empty, and cut to 255 bytes. */
	const char *make;
	const char *model;
	const char *software;

	/* Each is left out unless it is above 0. ISO stops at 65535. */
	uint32_t exposure_us;
	double iso;
	double f_number;
	double focal_length_mm;
	/* May be INFINITY. */
	double subject_distance_m;
	double digital_zoom;

	double exposure_bias_ev;
	enum jpeg_exposure_mode exposure_mode;
	enum jpeg_white_balance white_balance;
	enum jpeg_metering metering;
	enum jpeg_flash flash;
	enum jpeg_scene scene;
	/* 1 to 8, as EXIF and libcamera::Orientation number them. Any other is upright. */
	int orientation;

	/* Since 1970 in UTC, kept to the microsecond. Left out if it is all zero. */
	struct timespec time;
	/* Local time less UTC, as in tm_gmtoff. */
	long utc_offset_s;
};

struct jpeg_job {
	/* Y, Cb and Cr in full-range Rec. 601, 4:2:0, with no gap between rows: P2_YUV420. */
	const uint8_t *planes[3];
	/* 1 to 100, on libjpeg's scale. */
	int quality;
	/* NULL for a plain JFIF picture without a thumbnail, as in a video stream. */
	const struct jpeg_exif *exif;
	/* Of any alignment. Bytes after the picture's end, within `capacity`, may change. */
	uint8_t *output;
	size_t capacity;
};

struct jpeg_result {
	size_t bytes;
	/* Below the job's if the picture would not fit otherwise. */
	int quality;
};

struct jpeg_encoder;

/* The buffer size to advertise: a byte a pixel, and room for EXIF. Every picture fits it. */
size_t jpeg_capacity(struct simcam_size size);

/*
 * For pictures of one size, whose sides are even and from 16 to 65500. It holds
 * 16 rows and a thumbnail. Returns NULL with `error` set on failure.
 */
struct jpeg_encoder *jpeg_encoder_create(struct simcam_size size, struct error *error);
/* Also accepts NULL. */
void jpeg_encoder_destroy(struct jpeg_encoder *encoder);

/*
 * Encode one picture, allocating only tables. If it does not fit, it is encoded
 * again with quantisers twice as coarse, and so on; -ENOSPC means that quality 1 is
 * too large as well. The encoder stays usable after a failure. One caller at a time.
 */
int jpeg_encode(struct jpeg_encoder *encoder, const struct jpeg_job *job,
		struct jpeg_result *result, struct error *error);
