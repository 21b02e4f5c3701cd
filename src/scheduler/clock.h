/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The host's monotonic clock, on which libcamera's clients read timestamps. */
#pragma once

#include <pthread.h>
#include <stdint.h>

#define CLOCK_NEVER INT64_MAX

int64_t clock_now_ns(void);

/* The same instant on the wall clock. */
int64_t clock_to_wall_ns(int64_t monotonic_ns);

/* Set up a condition variable for clock_wait(). */
void clock_condition_init(pthread_cond_t *condition);

/* Wait on a condition, at most until `deadline_ns`. */
void clock_wait(pthread_cond_t *condition, pthread_mutex_t *lock, int64_t deadline_ns);
