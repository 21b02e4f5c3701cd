/* SPDX-License-Identifier: LGPL-2.1-or-later */
#pragma once

#include <stddef.h>

/*
 * Start fetching one of `parts` of a row that is needed soon. Between kernels this
 * hides the wait for memory, which one burst for the whole row would not.
 */
static inline void prefetch_part(const void *row, size_t size, size_t part, size_t parts)
{
	for (size_t at = 64 * part; at <= size; at += 64 * parts)
		__builtin_prefetch((const char *)row + at, 0, 2);
}
