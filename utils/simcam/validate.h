/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Reading users' files just as the cameras will, to find what is wrong before they do. */
#pragma once

#include "base/error.h"

/* Each returns 0, or -errno with `error` set. NULL names the default. */
int validate_scene(const char *name, struct error *error);
int validate_tuning(const char *path, struct error *error);
/* A configuration or a camera, with the tuning files that it names. */
int validate_cameras(const char *name, struct error *error);
