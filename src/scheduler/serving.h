/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The steps that take the stream loop's frame in hand to a request, or to none. */
#pragma once

#include "scheduler/stream-loop.h"

struct serving {
	struct conditions conditions;
	/* NULL for a dummy frame. */
	struct request *request;
	/* The request's streams that this frame fills, and whether the still node has none. */
	stream_set streams;
	bool whole;
	/* NULL if the frame failed. */
	struct slot *slot;
	struct error error;
};

/* Do the slow work that the first frame needs. */
void serving_prepare(struct stream_loop *loop);

/* Wait until the world lets the frame be made, and catch up with it. False if the stream stops. */
bool serving_await(struct stream_loop *loop, struct serving *serving);

/* Take the frame through P1 and the IPA. `request` is the first that waits, or NULL. */
void serving_capture(struct stream_loop *loop, struct serving *serving, struct request *request);

/* Fill the buffers and hand them over. False if the stream stops. */
bool serving_finish(struct stream_loop *loop, struct serving *serving);
