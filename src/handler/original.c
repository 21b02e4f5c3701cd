/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "original.h"

#include <dlfcn.h>
#include <link.h>
#include <string.h>

static int find_libcamera(struct dl_phdr_info *object, size_t size, void *path)
{
	(void)size;
	if (strncmp(basename(object->dlpi_name), LIBRARY_STEM, strlen(LIBRARY_STEM)) != 0)
		return 0;

	*(const char **)path = object->dlpi_name;
	return 1;
}

void *original_find(const char *symbol, const char **path)
{
	/* A plug-in's libcamera is not in the global scope, where RTLD_NEXT would look. */
	*path = NULL;
	dl_iterate_phdr(find_libcamera, (void *)path);

	void *library = *path ? dlopen(*path, RTLD_NOW | RTLD_NOLOAD) : NULL;
	void *original = dlsym(library ? library : RTLD_NEXT, symbol);

	if (library)
		dlclose(library);
	return original;
}
