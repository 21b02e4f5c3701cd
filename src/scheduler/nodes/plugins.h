/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Other people's nodes, as <simcam/node.h> describes them. */
#pragma once

#include "base/raw.h"
#include "scheduler/frame.h"
#include "scheduler/topology.h"

/* A camera's plug-ins at one point, in the order of its file. Zeroed, it has none. */
struct plugins {
	struct plugin {
		const char *path;
		void *library;
		const struct simcam_node *node;
		void *instance;
	} list[MAX_PLUGINS];
	int count;
};

/* Load each and make an instance. Needs plugins_close() after a failure too. */
int plugins_open(struct plugins *plugins, const struct camera_description *camera,
		 enum simcam_node_point point, struct error *error);
void plugins_close(struct plugins *plugins);

int plugins_run_raw(const struct plugins *plugins, const struct frame *frame,
		    const struct raw_frame *raw, struct error *error);

/* On a picture that P2 has just written in `format`. */
int plugins_run_picture(const struct plugins *plugins, const struct frame *frame,
			const struct format *format, const struct p2_output *picture,
			struct error *error);
