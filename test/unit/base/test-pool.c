/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The worker pool. */
#include "base/pool.h"

#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>

#include "unit.h"

#define JOBS 100
#define THREADS 4

struct tally {
	int threads;
	atomic_int runs[JOBS];
	atomic_int busy[POOL_MAX_THREADS];
	atomic_int faults;
};

static void count_job(void *context, int index, int thread)
{
	struct tally *tally = context;

	if (thread < 0 || thread >= tally->threads || tally->busy[thread]++) {
		tally->faults++;
		return;
	}

	tally->runs[index]++;
	tally->busy[thread]--;
}

static void each_job_has_run_once_on_return(void **state)
{
	(void)state;
	for (int threads = 0; threads <= 27; threads = threads ? 3 * threads : 1) {
		struct pool *pool = pool_create(threads);

		if (threads)
			assert_int_equal(pool_threads(pool), threads > 16 ? 16 : threads);

		for (int count = 0; count <= JOBS; count++) {
			struct tally tally = { .threads = pool_threads(pool) };

			pool_run(pool, count, count_job, &tally);
			assert_int_equal(tally.faults, 0);
			for (int i = 0; i < JOBS; i++)
				assert_int_equal(tally.runs[i], i < count);
		}
		pool_destroy(pool);
	}
}

struct meeting {
	pthread_barrier_t barrier;
	/* By thread: 1 if it came, 2 if it also has SIGINT blocked. */
	int seen[THREADS];
};

static void meet(void *context, int index, int thread)
{
	struct meeting *meeting = context;
	sigset_t blocked;

	(void)index;
	pthread_sigmask(SIG_BLOCK, NULL, &blocked);
	meeting->seen[thread] = 1 + sigismember(&blocked, SIGINT);
	pthread_barrier_wait(&meeting->barrier);
}

/* The barrier opens only if every thread has a job at the same time. */
static void workers_run_at_once_and_leave_signals_to_the_application(void **state)
{
	struct pool *pool = pool_create(THREADS);
	struct meeting meeting = { 0 };

	(void)state;
	assert_int_equal(pool_threads(pool), THREADS);
	pthread_barrier_init(&meeting.barrier, NULL, THREADS);
	pool_run(pool, THREADS, meet, &meeting);
	for (int thread = 0; thread < THREADS; thread++)
		assert_int_equal(meeting.seen[thread], thread ? 2 : 1);

	pthread_barrier_destroy(&meeting.barrier);
	pool_destroy(pool);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(each_job_has_run_once_on_return),
		cmocka_unit_test(workers_run_at_once_and_leave_signals_to_the_application),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
