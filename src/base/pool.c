/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "base/pool.h"

#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdlib.h>
#include <time.h>

#include "base/thread.h"
#include "base/util.h"

/* A frame's stages follow one another sooner than this, and sooner than a sleeper would wake. */
#define LINGER_NS 60000

struct worker {
	struct pool *pool;
	pthread_t thread;
	/*
	 * Its share of the jobs that are not started. Neighbouring jobs work on neighbouring
	 * memory, which two threads would both fault in, or both fetch.
	 */
	int next;
	int end;
};

struct pool {
	pthread_mutex_t lock;
	pthread_cond_t work;
	pthread_cond_t done;

	pool_job *job;
	void *context;
	/* Changed under the lock, and also watched without it. */
	atomic_int unstarted;
	atomic_int unfinished;
	bool quit;

	int threads;
	/* Entry 0 stands for the caller. */
	struct worker workers[POOL_MAX_THREADS];
};

/* The first of the thread's own share, or else the last of the largest one. */
static int next_job(struct pool *pool, int thread)
{
	struct worker *from = &pool->workers[thread];

	if (from->next < from->end)
		return from->next++;

	for (struct worker *other = pool->workers; other < pool->workers + pool->threads; other++) {
		if (other->end - other->next > from->end - from->next)
			from = other;
	}
	return --from->end;
}

/* Called and returns with the lock held. */
static void take_jobs(struct pool *pool, int thread)
{
	while (pool->unstarted) {
		int index = next_job(pool, thread);

		pool->unstarted--;
		pthread_mutex_unlock(&pool->lock);
		pool->job(pool->context, index, thread);
		pthread_mutex_lock(&pool->lock);

		if (!--pool->unfinished)
			pthread_cond_signal(&pool->done);
	}
}

static long long now_ns(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * 1000000000LL + now.tv_nsec;
}

/* Likewise. Stay awake a moment, until there are `some` or none of what `count` counts. */
static void linger(struct pool *pool, const atomic_int *count, bool some)
{
	long long end_ns = now_ns() + LINGER_NS;

	pthread_mutex_unlock(&pool->lock);
	while ((*count > 0) != some && now_ns() < end_ns)
		continue;
	/* Its holder is about to let go. */
	while (pthread_mutex_trylock(&pool->lock)) {
		if (now_ns() >= end_ns) {
			pthread_mutex_lock(&pool->lock);
			return;
		}
	}
}

static void *worker_main(void *data)
{
	struct worker *worker = data;
	struct pool *pool = worker->pool;

	pthread_mutex_lock(&pool->lock);
	while (!pool->quit) {
		if (pool->unstarted) {
			take_jobs(pool, (int)(worker - pool->workers));
			linger(pool, &pool->unstarted, true);
		} else {
			pthread_cond_wait(&pool->work, &pool->lock);
		}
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
	for (int i = 0; i < pool->threads; i++) {
		pool->workers[i].next = (int)((long long)count * i / pool->threads);
		pool->workers[i].end = (int)((long long)count * (i + 1) / pool->threads);
	}
	pool->unstarted = pool->unfinished = MAX(count, 0);
	if (count > 1)
		pthread_cond_broadcast(&pool->work);

	take_jobs(pool, 0);
	if (pool->unfinished)
		linger(pool, &pool->unfinished, false);
	while (pool->unfinished)
		pthread_cond_wait(&pool->done, &pool->lock);
	pthread_mutex_unlock(&pool->lock);
}
