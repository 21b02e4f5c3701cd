/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The stages that every frame passes on the camera's thread: the imager, P1 and P2 stream. */
#pragma once

#include "scene/scene.h"
#include "scheduler/nodes/ring.h"
#include "scheduler/options.h"
#include "scheduler/requests.h"

struct stream_node;

/* The topology and the scene must outlive the node. */
int stream_node_create(const struct topology *topology,
		       const struct sensor_readout readouts[MAX_SENSORS], struct scene *scene,
		       const struct options *options, struct stream_node **made,
		       struct error *error);
void stream_node_destroy(struct stream_node *node);

/* Look at another scene from now on. The old one is no longer used, even after a failure. */
int stream_node_set_scene(struct stream_node *node, struct scene *scene, struct error *error);

/* Do the slow work that a sensor's first frame needs. */
int stream_node_prepare(struct stream_node *node, int sensor, const struct frame *frame,
			struct error *error);

/*
 * Expose a sensor's frame into `slot`, and run P1 with the frame's P1 parameters. `streams`
 * tell how much of the raw P2 will need.
 */
int stream_node_capture(struct stream_node *node, int sensor, struct frame *frame,
			const struct slot *slot, stream_set streams,
			struct simcam_statistics *statistics, struct error *error);

/* Fill the request's buffers for the same `streams`, from the slot just captured. */
int stream_node_develop(struct stream_node *node, struct frame *frame, const struct slot *slot,
			struct request *request, stream_set streams, struct error *error);

/* Let go of the application's buffers. */
void stream_node_unmap(struct stream_node *node);
