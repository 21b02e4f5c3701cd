/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The cameras, scenes and tuning files that come with simcam. They lie under the
 * folder named by SIMCAM_DATA_ROOT, which `simcam` sets.
 */
#pragma once

#include <limits.h>

#include "base/conf.h"
#include "base/error.h"

enum shipped_kind {
	SHIPPED_CAMERA,
	SHIPPED_CONFIGURATION,
	SHIPPED_SCENE,
	SHIPPED_TUNING,
};

/*
 * Turn a user's "NAME or FILE" into a path. A word with no '/' or '.' that names
 * a shipped file is that file; anything else must exist as a file. The error
 * for an unknown name lists the known ones.
 */
int shipped_find(enum shipped_kind kind, const char *name, char path[PATH_MAX],
		 struct error *error);

/* The same for a value in a file. Returns false if it is absent or has failed. */
bool shipped_find_conf(enum shipped_kind kind, struct conf *node, char path[PATH_MAX]);
