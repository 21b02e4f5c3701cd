/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A private copy of the world's scene, which catches up with the world when asked. */
#pragma once

#include "scheduler/world/world.h"

struct outlook {
	/* Set by the caller; the rest starts zeroed. */
	struct world *world;
	double aspect;

	struct scene *scene;
	char name[PATH_MAX];
	/* The last of the world's serials that it has followed, and that of its scene. */
	uint64_t serial;
	uint64_t scene_serial;
	/* The next of the timeline's faults. */
	int next_fault;
};

/*
 * Follow the world's changes from this moment of the stream. If the world has another scene, that
 * is loaded, and the old one handed to the caller in `replaced`, to be freed; else that is NULL.
 * After a failure the scene stays as it was.
 */
int outlook_follow(struct outlook *outlook, double time_s, struct scene **replaced,
		   struct error *error);

/* Go back to time 0. What has been changed is there from the start, after the next follow. */
void outlook_rewind(struct outlook *outlook);

/* The next of the timeline's faults, if it is due. */
bool outlook_next_fault(struct outlook *outlook, double time_s, struct fault *fault);

void outlook_close(struct outlook *outlook);
