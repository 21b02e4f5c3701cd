/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* From what a user calls a camera to its file. */
#pragma once

#include "scheduler/cameras.h"

/* See lab_open() for `name`. `path` is absolute. Returns 0 or -EINVAL. */
int find_camera(const char *name, struct camera_description *camera, char path[PATH_MAX],
		struct error *error);
