/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Older releases of libcamerasrc note a request only after queueing it, and crash if it
 * is complete by then. No real camera is that quick, but this one can be. So under that
 * element a request waits for the next, which proves it noted, or for a time of grace.
 */
#pragma once

#include <stdint.h>

#include "scheduler/options.h"

/* The time of grace, from the queueing. 0 in a process without the element. */
int64_t grace_for_client_ns(enum clock_kind clock);
