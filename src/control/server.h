/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The control socket: lines of JSON, served on a thread of its own. docs/control.rst has the
 * protocol. */
#pragma once

#include "base/log.h"
#include "scheduler/world/world.h"

struct control_server;

/* NULL if the options ask for none, or after a warning: the cameras work without it. */
struct control_server *control_server_create(struct world *world, log_sink *log);
void control_server_destroy(struct control_server *server);
