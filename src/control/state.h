/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The answer to the `state` command. */
#pragma once

#include <cJSON.h>

#include "scheduler/world/world.h"

/* `scene` gives the truth for cameras that are not streaming. It may be NULL. */
void state_describe(cJSON *answer, struct world *world, const struct scene *scene);
