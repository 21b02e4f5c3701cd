/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The stages that pixels pass, set up for one topology: the imager, P1 and P2. */
#pragma once

#include "scene/scene.h"
#include "scheduler/buffers.h"
#include "scheduler/frame.h"
#include "scheduler/options.h"
#include "scheduler/topology.h"

struct nodes;

/* The topology and the scene must outlive the nodes. NULL when out of memory. */
struct nodes *nodes_create(const struct topology *topology, const struct sensor_readout *readout,
			   struct scene *scene, const struct options *options);
void nodes_destroy(struct nodes *nodes);

/* Do the slow work that the first frame needs. */
int nodes_prepare(struct nodes *nodes, const struct frame *frame, struct error *error);

/*
 * Expose a frame and run P1 with the frame's P1 parameters. `buffers`, one for each
 * stream or NULL for a dummy frame, tell how much of the raw P2 will need.
 */
int nodes_capture(struct nodes *nodes, struct frame *frame, const struct buffer *buffers,
		  struct simcam_statistics *statistics, struct error *error);

/* Fill the same buffers from the frame just captured, with its P2 parameters. */
int nodes_develop(struct nodes *nodes, struct frame *frame, const struct buffer *buffers,
		  struct error *error);

/* Let go of the application's buffers. */
void nodes_unmap(struct nodes *nodes);
