/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "scheduler/grace.h"

#include <link.h>
#include <string.h>

/* Under the real clock a longer wait would cost frames. */
#define REAL_GRACE_NS 15000000
#define VIRTUAL_GRACE_NS 200000000

static int is_libcamerasrc(struct dl_phdr_info *object, size_t size, void *unused)
{
	(void)size;
	(void)unused;
	return strstr(object->dlpi_name, "libgstlibcamera.so") != NULL;
}

int64_t grace_for_client_ns(enum clock_kind clock)
{
	if (!dl_iterate_phdr(is_libcamerasrc, NULL))
		return 0;

	return clock == CLOCK_KIND_REAL ? REAL_GRACE_NS : VIRTUAL_GRACE_NS;
}
