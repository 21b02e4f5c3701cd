/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Threads that are good guests in another program. */
#pragma once

#include <pthread.h>

/* Start a named thread that takes none of the host's signals. Returns 0 or -errno. */
int thread_start(pthread_t *thread, const char *name, void *(*run)(void *), void *data);
