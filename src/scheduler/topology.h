/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* From the streams that an application asks for to the sensor mode and nodes that serve them. */
#pragma once

#include <stdbool.h>

#include "scheduler/cameras.h"
#include "scheduler/colour-space.h"
#include "scheduler/formats.h"

/* A raw stream, a still stream, and P2's outputs. */
#define MAX_STREAMS (2 + P2_MAX_OUTPUTS)
#define MAX_SIZES 64

/* libcamera's values. */
enum stream_role {
	ROLE_RAW,
	ROLE_STILL,
	ROLE_VIDEO,
	ROLE_VIEWFINDER,
};

enum stream_kind {
	STREAM_RAW,
	/* Viewfinder or video. */
	STREAM_LIVE,
	STREAM_STILL,
};

/* Bit i stands for stream i of a topology. */
typedef unsigned int stream_set;

struct stream {
	/* NULL for a format that simcam does not have. */
	const struct format *format;
	struct simcam_size size;
	/* Raw primaries on a processed stream stand for "not given". */
	struct colour_space colour_space;
	unsigned int buffer_count;
	/* The still node makes it. */
	bool still;
	struct layout layout;
};

struct topology {
	const struct camera_description *camera;
	/* Tells whether the installed libcamera has a format. */
	bool (*format_exists)(const struct format *format);

	struct stream streams[MAX_STREAMS];
	int stream_count;
	bool hflip;
	bool vflip;
	/* Bytes to add to each row of the first plane: a multiple of 8. */
	int stride_padding;
	/* Set it to insist on a mode; topology_settle() chooses one otherwise. */
	const struct sensor_mode *mode;
};

/* Add the default stream for a role. Returns false if no node is left to make it. */
bool topology_add_role(struct topology *topology, enum stream_role role);

/* Add a stream as the application wrote it. Returns false if no node is left to make it. */
bool topology_add_stream(struct topology *topology, const struct stream *stream);

/*
 * Choose the mode, move each stream to the nearest that can be made, and fill in
 * its layout. Settling again changes nothing.
 */
void topology_settle(struct topology *topology);

stream_set topology_streams(const struct topology *topology, enum stream_kind kind);

/* The mode and the frames of one of the camera's sensors. */
const struct sensor_mode *topology_mode(const struct topology *topology, int sensor);
struct raw_format topology_raw_format(const struct topology *topology, int sensor);

/* The mode of exactly this size and bit depth, or NULL. */
const struct sensor_mode *topology_find_mode(const struct camera_description *camera,
					     struct simcam_size size, int bits);

/* The mode of stills, and of the camera before it is configured. */
const struct sensor_mode *topology_default_mode(const struct camera_description *camera);

/* The sizes to advertise for a format. Returns their count, which is 0 if it cannot be made. */
int topology_sizes(const struct topology *topology, const struct format *format,
		   struct simcam_size sizes[MAX_SIZES]);
