/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The still node: a thread that turns held frames into pictures, and never holds up the stream. */
#pragma once

#include "base/log.h"
#include "scheduler/nodes/ring.h"
#include "scheduler/options.h"
#include "scheduler/requests.h"

enum picture_kind {
	PICTURE_SINGLE,
	PICTURE_FLASH,
	PICTURE_HDR,
	PICTURE_NIGHT,
};

const char *picture_kind_name(enum picture_kind kind);

/* One frame of a picture. The first is the reference, which the metadata describes. */
struct still_shot {
	struct request *request;
	stream_set streams;
	enum picture_kind kind;
	/* Held; the node releases it. The last shot may have none. */
	struct slot *slot;
	bool first;
	bool last;
};

struct still_node;

/* All that is given must outlive the node. */
int still_node_create(const struct topology *topology, const struct options *options,
		      struct ring *ring, struct request_queue *queue, log_sink *log,
		      struct still_node **made, struct error *error);
void still_node_destroy(struct still_node *node);

/* Work goes on between these two. Once the queue is closed, shots are only released. */
int still_node_start(struct still_node *node);
void still_node_stop(struct still_node *node);

/* The node delivers the request's `streams` after the last shot. */
void still_node_submit(struct still_node *node, const struct still_shot *shot);
