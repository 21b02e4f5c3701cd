/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The commands of the control socket, from a line to its answer. For one thread. */
#pragma once

#include <cJSON.h>

#include "scheduler/world/outlook.h"

struct commands {
	struct world *world;
	/* Changes are tried on this before the cameras get them. */
	struct outlook outlook;
};

/* A step of the virtual clock, whose answer comes when it is over. */
struct step {
	/* 0 if there is none. */
	int frames;
	/* NULL for every camera that streams. */
	struct station *station;
	bool granted;
	int64_t deadline_ns;
};

void commands_init(struct commands *commands, struct world *world);
void commands_close(struct commands *commands);

/* Returns the answer, which the caller deletes; or sets `step` and returns NULL. */
cJSON *commands_run(struct commands *commands, const char *line, size_t length, struct step *step);

/* Look again at a step. If it is over, clears it and returns the answer. */
cJSON *commands_resume_step(struct commands *commands, struct step *step);

cJSON *commands_refusal(int code, const struct error *error);
