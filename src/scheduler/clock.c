/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "scheduler/clock.h"

#include <time.h>

#define SECOND_NS 1000000000

static int64_t read_ns(clockid_t clock)
{
	struct timespec now;

	clock_gettime(clock, &now);
	return (int64_t)now.tv_sec * SECOND_NS + now.tv_nsec;
}

int64_t clock_now_ns(void)
{
	return read_ns(CLOCK_MONOTONIC);
}

int64_t clock_to_wall_ns(int64_t monotonic_ns)
{
	return monotonic_ns + (read_ns(CLOCK_REALTIME) - clock_now_ns());
}

void clock_condition_init(pthread_cond_t *condition)
{
	pthread_condattr_t attributes;

	pthread_condattr_init(&attributes);
	pthread_condattr_setclock(&attributes, CLOCK_MONOTONIC);
	pthread_cond_init(condition, &attributes);
	pthread_condattr_destroy(&attributes);
}

void clock_wait(pthread_cond_t *condition, pthread_mutex_t *lock, int64_t deadline_ns)
{
	struct timespec deadline = { deadline_ns / SECOND_NS, deadline_ns % SECOND_NS };

	if (deadline_ns == CLOCK_NEVER)
		pthread_cond_wait(condition, lock);
	else
		pthread_cond_timedwait(condition, lock, &deadline);
}
