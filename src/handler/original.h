/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* How the preloaded library reaches the functions that it stands in front of. */
#pragma once

#define LIBRARY_STEM "libcamera.so."

/* libcamera's own `symbol`, or NULL. `path` gets the library's, or NULL if none is loaded. */
void *original_find(const char *symbol, const char **path);
