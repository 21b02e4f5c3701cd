/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Worker threads that share out the strips of a frame. */
#pragma once

#define POOL_MAX_THREADS 16

struct pool;

/* One of `count` jobs. `thread` is below pool_threads(), to index scratch memory. */
typedef void pool_job(void *context, int index, int thread);

/*
 * A pool of `threads`, counting the caller of pool_run(). 0 means one per usable
 * core, up to 8. If threads cannot be started the pool makes do with fewer.
 * Returns NULL when out of memory.
 */
struct pool *pool_create(int threads);
void pool_destroy(struct pool *pool);

int pool_threads(const struct pool *pool);

/* Run jobs 0 to count - 1 in any order and wait for them. One caller at a time. */
void pool_run(struct pool *pool, int count, pool_job *job, void *context);
