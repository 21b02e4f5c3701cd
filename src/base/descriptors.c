/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "base/descriptors.h"

#include <string.h>
#include <sys/eventfd.h>
#include <unistd.h>

int descriptors_spare(int count, struct error *error)
{
	int fds[32], opened = 0, ret = 0;

	while (opened < count && (fds[opened] = eventfd(0, EFD_CLOEXEC)) >= 0)
		opened++;
	if (opened < count)
		ret = error_set(error, -errno, "cannot have %d file descriptors: %s", count,
				strerror(errno));

	while (opened)
		close(fds[--opened]);
	return ret;
}
