/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Writing a file whole or not at all. */
#pragma once

#include <stdio.h>

#include "base/error.h"

/*
 * Puts the contents on `file`, which may not be able to seek. It need not check
 * its writes, and its errors do not name the file.
 */
typedef int file_writer(FILE *file, void *context, struct error *error);

/*
 * Replace or create `path`. On failure whatever was there is left as it was, and
 * the error names the path. A file that is replaced keeps its permissions, and a
 * symbolic link stays and leads to the new file. What cannot be replaced is simply
 * written to: a device, a pipe, or an open descriptor such as /dev/stdout.
 */
int file_write(const char *path, file_writer *writer, void *context, struct error *error);
