/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Running `cam` under `simcam run`, with files that exist only in memory. */
#pragma once

#include <sys/types.h>

#include "base/error.h"

/* A file that a child inherits, and that both can open by `path`. */
struct scratch {
	int fd;
	char path[32];
};

/* On failure `fd` is -1, which scratch_close() accepts. */
int scratch_open(struct scratch *scratch, const char *text, struct error *error);
void scratch_close(struct scratch *scratch);

struct child {
	pid_t pid;
	/* Its standard output and error. */
	struct scratch log;
};

/* Run this command again. `arguments` begins with "simcam" and ends with NULL. */
int child_start(struct child *child, const char *const *arguments, struct error *error);

/*
 * Wait for its end, and give all that it printed, which the caller frees. If it failed
 * or logged an error, `error` quotes it and there is nothing to free.
 */
int child_finish(struct child *child, char **log, struct error *error);
