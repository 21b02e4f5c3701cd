/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The environment variables that put the cameras into a process. */
#pragma once

#include <stdbool.h>

#include "base/error.h"

/* Point SIMCAM_DATA_ROOT at the shipped files, unless it is set. */
int environment_find_data(struct error *error);

/* Add the preload library, the IPA module and its worker to the variables that find them. */
int environment_add_libraries(struct error *error);

/* Turn the paths in SIMCAM_* absolute, so that the application may change its folder. */
int environment_anchor_paths(struct error *error);

/* Print the variables: for a shell, or with `plain` for a service unit's EnvironmentFile. */
void environment_print(bool plain);
