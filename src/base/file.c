/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "base/file.h"

#include <fcntl.h>
#include <limits.h>
#include <stdbool.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/util.h"

/* As many as the kernel follows. */
#define MAX_LINKS 40
#define MAX_DRAFT_NAMES 100

struct contents {
	file_writer *writer;
	void *context;
};

static int system_error(struct error *error)
{
	int code = errno ? errno : EIO;

	return error_set(error, -code, "%s", strerror(code));
}

/* The length of the path up to and including its last slash. */
static int folder_length(const char *path)
{
	const char *slash = strrchr(path, '/');

	return slash ? (int)(slash + 1 - path) : 0;
}

/* The descriptor that a link stands for, if it is one of /proc/self/fd, or -1. */
static int own_descriptor(const char *link)
{
	char folder[PATH_MAX], resolved[PATH_MAX], own[PATH_MAX];
	int length = folder_length(link);

	snprintf(folder, sizeof(folder), "%.*s.", length, link);
	if (!realpath(folder, resolved) || !realpath("/proc/self/fd", own) ||
	    strcmp(resolved, own) != 0)
		return -1;
	return (int)strtol(link + length, NULL, 10);
}

/* Unlike realpath(), this follows a link to a file yet to be made, and stops at a descriptor. */
static int follow_links(const char *path, char target[PATH_MAX], int *descriptor)
{
	char link[PATH_MAX];

	if (snprintf(target, PATH_MAX, "%s", path) >= PATH_MAX)
		return -ENAMETOOLONG;

	for (int i = 0; i < MAX_LINKS; i++) {
		ssize_t length = readlink(target, link, sizeof(link));

		if (length <= 0)
			return 0;
		*descriptor = own_descriptor(target);
		if (*descriptor >= 0)
			return 0;

		int kept = link[0] == '/' ? 0 : folder_length(target);

		if (kept + length >= PATH_MAX)
			return -ENAMETOOLONG;
		memcpy(target + kept, link, length);
		target[kept + length] = '\0';
	}

	return -ELOOP;
}

/* Write to `fd` and close it. A negative `fd` is a failure to open, told by errno. */
static int fill(int fd, bool sync, const struct contents *contents, struct error *error)
{
	FILE *file = fd < 0 ? NULL : fdopen(fd, "wb");
	int ret;

	if (!file) {
		ret = system_error(error);
		if (fd >= 0)
			close(fd);
		return ret;
	}

	ret = contents->writer(file, contents->context, error);
	if (!ret && (fflush(file) || ferror(file)))
		ret = system_error(error);
	/* Some file systems find only now that they are full. Some cannot sync at all. */
	if (!ret && sync && fsync(fd) && errno != EINVAL)
		ret = system_error(error);
	if (fclose(file) && !ret)
		ret = system_error(error);
	return ret;
}

/* The name owes nothing to the target's, which may be as long as a name can be. */
static int open_draft(const char *target, char *draft, size_t size)
{
	for (int i = 0;; i++) {
		snprintf(draft, size, "%.*s.simcam-%d-%d.part", folder_length(target), target,
			 gettid(), i);

		int fd = open(draft, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);

		if (fd >= 0 || errno != EEXIST || i == MAX_DRAFT_NAMES)
			return fd;
	}
}

static int replace(const char *target, const struct contents *contents, struct error *error)
{
	char draft[PATH_MAX + 64];
	struct stat old;
	bool exists = !stat(target, &old);

	/* Renaming asks only the folder's leave, and would replace a protected file. */
	if (exists && access(target, W_OK))
		return system_error(error);

	int fd = open_draft(target, draft, sizeof(draft));

	if (fd < 0)
		return system_error(error);
	/* Where this fails, the file system has no permissions to keep. */
	if (exists)
		fchmod(fd, old.st_mode & 0777);

	int ret = fill(fd, true, contents, error);

	if (!ret && rename(draft, target))
		ret = system_error(error);
	if (ret)
		unlink(draft);
	return ret;
}

int file_write(const char *path, file_writer *writer, void *context, struct error *error)
{
	const struct contents contents = { writer, context };
	char target[PATH_MAX];
	int descriptor = -1, ret = follow_links(path, target, &descriptor);
	struct stat info;

	if (ret)
		error_set(error, ret, "%s", strerror(-ret));
	else if (descriptor >= 0)
		/* Opening it anew would lose its position, and what `>>` meant to keep. */
		ret = fill(fcntl(descriptor, F_DUPFD_CLOEXEC, 0), false, &contents, error);
	else if (!stat(path, &info) && !S_ISREG(info.st_mode))
		ret = fill(open(path, O_WRONLY | O_CLOEXEC | O_NOCTTY), false, &contents, error);
	else
		ret = replace(target, &contents, error);

	return ret ? error_set(error, ret, "%s: %s", path, error->text) : 0;
}
