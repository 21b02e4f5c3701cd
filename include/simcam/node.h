/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Plug-in nodes: your own algorithm, run on each frame at one point of the pipeline.
 *
 * A plug-in is a shared library that defines `simcam_node`, and a camera file names it
 * under `nodes`. It runs inside the application. Each instance is called by one thread
 * at a time, but different instances may run at once.
 */
#pragma once

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Raised when a structure here changes in any way but by growing at its end. */
#define SIMCAM_NODE_VERSION 1

/* The room for a message, with its terminating NUL. */
#define SIMCAM_NODE_MESSAGE_SIZE 256

enum simcam_node_point {
	/* Each frame of the sensor, before P1. Statistics and raw streams show the result. */
	SIMCAM_NODE_RAW,
	/* Each picture of a viewfinder or video stream, after P2 and before JPEG. */
	SIMCAM_NODE_STREAM,
	/* Each still, after P2 and before JPEG. */
	SIMCAM_NODE_STILL,
};

/* A picture to change in place. It lasts until the call returns. */
struct simcam_node_frame {
	/*
	 * As libcamera names it: "NV12", "XRGB8888" and so on, and "YUV420" ahead of JPEG.
	 * At the raw point it is "SRGGB", "SGRBG", "SGBRG", "SBGGR" or, for monochrome,
	 * "R", and each pixel is a uint16_t from 0 to `white_level`.
	 */
	const char *format;
	int32_t width;
	int32_t height;
	int32_t plane_count;
	struct simcam_node_plane {
		uint8_t *data;
		size_t stride;
		/* The bytes of a row that hold pixels, and the count of rows. */
		size_t row_size;
		int32_t rows;
	} planes[3];

	/* At the raw point. With `quad`, each colour of the mosaic covers 2x2 pixels. */
	int32_t black_level;
	int32_t white_level;
	int32_t quad;

	uint32_t sequence;
	int64_t exposure_ns;
	float analogue_gain;
	float lens_dioptres;
};

/* Calls return 0, or a negative errno value with the reason written to `message`. */
struct simcam_node {
	/* SIMCAM_NODE_VERSION. */
	uint32_t version;
	/*
	 * Make an instance for a configuration or a stream; some are only made as a trial.
	 * `options` is the text from the camera file, or "". May be NULL.
	 */
	int (*create)(void **instance, enum simcam_node_point point, const char *options,
		      char *message);
	/* A failure marks the buffers that depend on this frame as errors. */
	int (*process)(void *instance, const struct simcam_node_frame *frame, char *message);
	/* May be NULL. */
	void (*destroy)(void *instance);
};

extern const struct simcam_node simcam_node __attribute__((visibility("default")));

#ifdef __cplusplus
}
#endif
