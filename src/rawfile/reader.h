/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What the readers share. Their errors do not name the file, and their caller frees `file`. */
#pragma once

#include <sys/types.h>

#include "rawfile/rawfile.h"

/* Both give the codes as the file has them, up to 16 bits. `size` is the file's, in bytes. */
int rawfile_read_headerless(int fd, off_t size, const struct rawfile_layout *layout,
			    struct rawfile *file, struct error *error);
int rawfile_read_dng(int fd, off_t size, struct rawfile *file, struct error *error);

/* Check a format, and allocate a frame of the whole cells that it has. */
int rawfile_alloc(struct rawfile *file, struct raw_format format, struct error *error);
