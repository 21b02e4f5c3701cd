/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "semaphore-guard.h"

#include <pthread.h>

#include "original.h"

#define ACQUIRE_SYMBOL "_ZN9libcamera9Semaphore7acquireEj"
#define RELEASE_SYMBOL "_ZN9libcamera9Semaphore7releaseEj"

typedef void method(void *semaphore, unsigned int count);

method semaphore_acquire __asm__(ACQUIRE_SYMBOL) __attribute__((visibility("default")));
method semaphore_release __asm__(RELEASE_SYMBOL) __attribute__((visibility("default")));

/* Kept, since the loader's lock may be held by the very thread that waits. */
static method *_Atomic acquire;
static method *_Atomic release;
static pthread_mutex_t releasing = PTHREAD_MUTEX_INITIALIZER;

void semaphore_find_originals(void)
{
	const char *path;

	acquire = (method *)original_find(ACQUIRE_SYMBOL, &path);
	release = (method *)original_find(RELEASE_SYMBOL, &path);
}

void semaphore_acquire(void *semaphore, unsigned int count)
{
	if (!acquire)
		semaphore_find_originals();

	acquire(semaphore, count);
	pthread_mutex_lock(&releasing);
	pthread_mutex_unlock(&releasing);
}

void semaphore_release(void *semaphore, unsigned int count)
{
	if (!release)
		semaphore_find_originals();

	pthread_mutex_lock(&releasing);
	release(semaphore, count);
	pthread_mutex_unlock(&releasing);
}
