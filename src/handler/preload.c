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
#include <link.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define START_SYMBOL "_ZN9libcamera13CameraManager5startEv"
#define LIBRARY_STEM "libcamera.so."

int camera_manager_start(void *manager) __asm__(START_SYMBOL)
	__attribute__((visibility("default")));

static const char *file_name(const char *path)
{
	const char *slash = strrchr(path, '/');

	return slash ? slash + 1 : path;
}

static int find_libcamera(struct dl_phdr_info *object, size_t size, void *path)
{
	(void)size;
	if (strncmp(file_name(object->dlpi_name), LIBRARY_STEM, strlen(LIBRARY_STEM)) != 0)
		return 0;

	*(const char **)path = object->dlpi_name;
	return 1;
}

static void load_handler(const char *libcamera)
{
	static const char anchor;
	char path[PATH_MAX];
	Dl_info self;

	/* The file behind the links carries the whole version in its name. */
	const char *name = file_name(realpath(libcamera, path) ? path : libcamera);

	if (strcmp(name, LIBRARY_STEM LIBCAMERA_VERSION) != 0) {
		fprintf(stderr,
			"simcam: built for libcamera %s, but this program uses %s; rebuild simcam. "
			"Its cameras are left out.\n",
			LIBCAMERA_VERSION, name);
		return;
	}

	dladdr(&anchor, &self);
	snprintf(path, sizeof(path), "%.*s%s", (int)(file_name(self.dli_fname) - self.dli_fname),
		 self.dli_fname, HANDLER_FILE);
	if (!dlopen(path, RTLD_NOW | RTLD_NODELETE))
		fprintf(stderr, "simcam: cannot load the pipeline handler: %s\n", dlerror());
}

int camera_manager_start(void *manager)
{
	const char *path = NULL;

	/* A plug-in's libcamera is not in the global scope, where RTLD_NEXT would look. */
	dl_iterate_phdr(find_libcamera, (void *)&path);

	void *library = path ? dlopen(path, RTLD_NOW | RTLD_NOLOAD) : NULL;
	int (*start)(void *) = (int (*)(void *))dlsym(library ? library : RTLD_NEXT, START_SYMBOL);

	if (library) {
		load_handler(path);
		dlclose(library);
	}

	return start ? start(manager) : -ENOSYS;
}
