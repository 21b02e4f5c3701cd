/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The `controls` key of a camera file: defaults, for applications that cannot set them. */
#pragma once

#include "scheduler/cameras.h"

/* Add to `camera->defaults`, whose sensor must have been read. Problems stay in the file. */
void control_defaults_read(struct conf *map, struct camera_description *camera);
