/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Where control sockets are, for the server and for its clients. */
#pragma once

#include <limits.h>
#include <sys/un.h>

#include "base/error.h"

/* The value of SIMCAM_CONTROL that asks for no socket. */
#define CONTROL_NONE "none"

/* The user's folder of sockets, which is made if need be, and refused if others can enter it. */
int control_folder(char path[PATH_MAX], struct error *error);

/* A new path in that folder, whose name begins with this process's id and a dash. */
int control_new_path(char path[PATH_MAX], struct error *error);

int control_address(const char *path, struct sockaddr_un *address, struct error *error);

/* Returns a connected socket, or -errno: -ECONNREFUSED if its server has gone. */
int control_connect(const char *path, struct error *error);
