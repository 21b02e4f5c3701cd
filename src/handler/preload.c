/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The library in LD_PRELOAD. It reaches every child process, most of which never
 * open a camera, so it needs nothing but libc and does nothing when loaded.
 *
 * It stands in front of CameraManager::start(). Only then, and only into the
 * libcamera that it was built for, does it load the pipeline handler.
 */
#include <dlfcn.h>
#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "original.h"
#include "semaphore-guard.h"

#define START_SYMBOL "_ZN9libcamera13CameraManager5startEv"
#define ACQUIRE_SYMBOL "_ZN9libcamera6Camera7acquireEv"

typedef int method(void *object);

int camera_manager_start(void *manager) __asm__(START_SYMBOL)
	__attribute__((visibility("default")));

static void *_Atomic handler;

static void load_handler(const char *libcamera)
{
	static const char anchor;
	char path[PATH_MAX];
	Dl_info self;

	/* The file behind the links carries the whole version in its name. */
	const char *name = basename(realpath(libcamera, path) ? path : libcamera);

	if (strcmp(name, LIBRARY_STEM LIBCAMERA_VERSION) != 0) {
		fprintf(stderr,
			"simcam: built for libcamera %s, but this program uses %s; rebuild simcam. "
			"Its cameras are left out.\n",
			LIBCAMERA_VERSION, name);
		return;
	}

	dladdr(&anchor, &self);
	snprintf(path, sizeof(path), "%.*s%s", (int)(basename(self.dli_fname) - self.dli_fname),
		 self.dli_fname, HANDLER_FILE);
	handler = dlopen(path, RTLD_NOW | RTLD_NODELETE);
	if (!handler)
		fprintf(stderr, "simcam: cannot load the pipeline handler: %s\n", dlerror());
}

int camera_manager_start(void *manager)
{
	const char *path;
	method *start = (method *)original_find(START_SYMBOL, &path);

#if HAVE_LATE_SEMAPHORE
	semaphore_find_originals();
#endif
	if (path)
		load_handler(path);
	return start ? start(manager) : -ENOSYS;
}

#if !HAVE_ACQUIRE_DEVICE
/* This libcamera does not ask a handler before a camera is acquired, so ask it here. */
int camera_acquire(void *camera) __asm__(ACQUIRE_SYMBOL) __attribute__((visibility("default")));

int camera_acquire(void *camera)
{
	const char *path;
	method *acquire = (method *)original_find(ACQUIRE_SYMBOL, &path);
	method *claim = handler ? (method *)dlsym(handler, "simcam_claim_camera") : NULL;

	if (claim && !claim(camera))
		return -EBUSY;
	return acquire ? acquire(camera) : -ENOSYS;
}
#endif
