/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Which frames a picture is made from.
 *
 * A request that wants a picture may take a frame from the past, or own several to
 * come: frames lit by the flash, a bracket for HDR, a run for night mode. One picture
 * gathers frames at a time, and each frame goes to the still node as it arrives.
 */
#pragma once

#include "scheduler/nodes/still.h"
#include "scheduler/trace.h"

#define PICTURE_MAX_FRAMES 8

struct pictures {
	/* Set by the caller; the rest starts zeroed. */
	const struct topology *topology;
	struct ring *ring;
	struct still_node *node;
	struct trace *trace;
	/* Wait for the still node when it is behind, rather than let frames go by. */
	bool patient;

	/* Frames before this one are too old for a new picture. */
	int64_t next_sequence;

	/* The picture that is gathering frames. Its request is NULL if there is none. */
	struct still_shot shot;
	int64_t request_number;
	struct simcam_controls controls;
	struct simcam_settings reference;
	/* Exposures, against the reference's. */
	double ratios[PICTURE_MAX_FRAMES];
	int64_t sequences[PICTURE_MAX_FRAMES];
	int count;
	int planned;
	int taken;
	int lit;
};

/* The request's streams that the still node makes. */
stream_set pictures_streams(const struct pictures *pictures, const struct request *request);

/*
 * Keep the frame from a moment for a waiting request's still, if that frame will do.
 * Call it for requests in order, and stop at one for which it returns false.
 */
bool pictures_look_back(struct pictures *pictures, struct request *request, int64_t moment_ns);

/* Can the request be served now? */
bool pictures_ready(const struct pictures *pictures, const struct request *request);

/* Start a request's picture, when the frame in `slot`, its own, has been measured. */
void pictures_begin(struct pictures *pictures, struct request *request, struct slot *slot,
		    const struct simcam_statistics *statistics);

/* Offer each later frame while `pictures_gathering()`. `slot` is NULL for one that failed. */
void pictures_offer(struct pictures *pictures, struct slot *slot);

static inline bool pictures_gathering(const struct pictures *pictures)
{
	return pictures->shot.request;
}

/* Are the coming frames set up for the picture, so that none may be planned anew or skipped? */
bool pictures_own_sensor(const struct pictures *pictures);

/* If the picture needs the next frame to be planned, fill in its controls and return true. */
bool pictures_plan(struct pictures *pictures, struct simcam_controls *controls);
