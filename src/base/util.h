/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Small arithmetic helpers. The macros may evaluate an argument more than once. */
#pragma once

#include <stddef.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h> /* MIN, MAX */

#define ARRAY_SIZE(array) (sizeof(array) / sizeof((array)[0]))

/* A NaN gives `low`. */
#define CLAMP(value, low, high) ((value) > (low) ? ((value) < (high) ? (value) : (high)) : (low))

#define DIV_ROUND_UP(value, step) (((value) + (step)-1) / (step))
#define ALIGN_UP(value, step) (DIV_ROUND_UP(value, step) * (step))
#define ALIGN_DOWN(value, step) ((value) / (step) * (step))

static inline double lerp(double from, double to, double share)
{
	return from + (to - from) * share;
}

/* Zeroed memory that starts on a cache line. Release it with free(). */
static inline void *alloc_aligned(size_t size)
{
	void *memory = aligned_alloc(64, ALIGN_UP(size + 1, 64));

	return memory ? memset(memory, 0, size) : NULL;
}
