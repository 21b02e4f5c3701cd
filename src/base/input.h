/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Opening a file that a user has named, whatever it turns out to be. */
#pragma once

#include <sys/types.h>

#include "base/error.h"

/*
 * Returns a descriptor of a regular file, and never waits. The error does not name the file. For
 * a missing one it suggests a neighbour whose name differs in case, accents or a slip.
 */
int input_open(const char *path, off_t *size, struct error *error);

/* What the file's first bytes show it to be, as in "a HEIC picture". NULL if they do not. */
const char *input_format(int fd);
