/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Failures are negative errno values; the words for the user travel beside them. */
#pragma once

#include <errno.h>

struct error {
	char text[1024];
};

/* Describe a failure in `error` and return `code`. The arguments may point into `error`. */
int error_set(struct error *error, int code, const char *format, ...)
	__attribute__((format(printf, 3, 4)));

static inline int error_no_memory(struct error *error)
{
	error_set(error, -ENOMEM, "out of memory");
	return -ENOMEM;
}
