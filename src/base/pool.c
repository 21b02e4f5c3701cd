/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "base/pool.h"

#include <pthread.h>
#include <sched.h>
#include <stdbool.h>
#include <stdlib.h>

#include "base/thread.h"
#include "base/util.h"

struct worker {
	struct pool *pool;
	pthread_t thread;
};

struct pool {
	pthread_mutex_t lock;
	pthread_cond_t work;
	pthread_cond_t done;

	pool_job *job;
	void *context;
	int count;
	int started;
	int finished;
	bool quit;

	int threads;
	/* Entry 0 stands for the caller. */
	struct worker workers[POOL_MAX_THREADS];
};

/* Called and returns with the lock held. */
static void take_jobs(struct pool *pool, int thread)
{
	while (pool->started < pool->count) {
		int index = pool->started++;

		pthread_mutex_unlock(&pool->lock);
		pool->job(pool->context, index, thread);
		pthread_mutex_lock(&pool->lock);

		if (++pool->finished == pool->count)
			pthread_cond_signal(&pool->done);
	}
}

static void *worker_main(void *data)
{
	struct worker *worker = data;
	struct pool *pool = worker->pool;

	pthread_mutex_lock(&pool->lock);
	while (!pool->quit) {
		if (pool->started < pool->count)
			take_jobs(pool, (int)(worker - pool->workers));
		else
			pthread_cond_wait(&pool->work, &pool->lock);
	}
	pthread_mutex_unlock(&pool->lock);
	return NULL;
}

static int usable_cores(void)
{
	cpu_set_t set;

	return sched_getaffinity(0, sizeof(set), &set) ? 1 : CPU_COUNT(&set);
}

struct pool *pool_create(int threads)
{
	struct pool *pool = calloc(1, sizeof(*pool));

	if (!pool)
		return NULL;

	pthread_mutex_init(&pool->lock, NULL);
	pthread_cond_init(&pool->work, NULL);
	pthread_cond_init(&pool->done, NULL);

	threads = threads > 0 ? MIN(threads, POOL_MAX_THREADS) : MIN(usable_cores(), 8);
	for (pool->threads = 1; pool->threads < threads; pool->threads++) {
		struct worker *worker = &pool->workers[pool->threads];

		worker->pool = pool;
		if (thread_start(&worker->thread, "simcam-worker", worker_main, worker))
			break;
	}

	return pool;
}

void pool_destroy(struct pool *pool)
{
	if (!pool)
		return;

	pthread_mutex_lock(&pool->lock);
	pool->quit = true;
	pthread_cond_broadcast(&pool->work);
	pthread_mutex_unlock(&pool->lock);

	for (int i = 1; i < pool->threads; i++)
		pthread_join(pool->workers[i].thread, NULL);

	pthread_cond_destroy(&pool->done);
	pthread_cond_destroy(&pool->work);
	pthread_mutex_destroy(&pool->lock);
	free(pool);
}

int pool_threads(const struct pool *pool)
{
	return pool->threads;
}

void pool_run(struct pool *pool, int count, pool_job *job, void *context)
{
	pthread_mutex_lock(&pool->lock);
	pool->job = job;
	pool->context = context;
	pool->count = count;
	pool->started = 0;
	pool->finished = 0;
	if (count > 1)
		pthread_cond_broadcast(&pool->work);

	take_jobs(pool, 0);
	while (pool->finished < pool->count)
		pthread_cond_wait(&pool->done, &pool->lock);
	pthread_mutex_unlock(&pool->lock);
}
