/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A user's scene, as text that scenarios can give a timeline of their own. */
#pragma once

#include <stdbool.h>

#include "base/error.h"

struct subject {
	/* The end of the name that it was opened by. */
	const char *name;
	/* As written, and without its timeline. Paths are absolute in both. */
	char *whole;
	char *timeless;
	/* It has hand shake, a moving layer or a video. */
	bool moves;
};

/* `name` is what `--scene` takes, and must outlive the subject. Returns 0 or -errno. */
int subject_open(struct subject *subject, const char *name, struct error *error);

/* Also accepts a zeroed subject, or one that failed to open. */
void subject_close(struct subject *subject);
