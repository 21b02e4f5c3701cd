/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "control/address.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/random.h"
#include "scheduler/clock.h"

static int try_folder(const char *parent, char path[PATH_MAX], struct error *error)
{
	struct stat folder;

	snprintf(path, PATH_MAX, "%s/simcam-%u", parent, geteuid());
	if ((mkdir(path, 0700) && errno != EEXIST) || lstat(path, &folder))
		return error_set(error, -errno, "%s: %s", path, strerror(errno));
	if (!S_ISDIR(folder.st_mode) || folder.st_uid != geteuid() || folder.st_mode & 077)
		return error_set(error, -EACCES, "%s is not a folder of this user's alone", path);
	return 0;
}

int control_folder(char path[PATH_MAX], struct error *error)
{
	const char *runtime = getenv("XDG_RUNTIME_DIR");

	return runtime && *runtime == '/' && strlen(runtime) < 64 &&
			       !try_folder(runtime, path, error)
		       ? 0
		       : try_folder("/tmp", path, error);
}

int control_new_path(char path[PATH_MAX], struct error *error)
{
	int ret = control_folder(path, error);
	size_t length = strlen(path);

	/* Containers that share the folder may share process ids too. */
	snprintf(path + length, PATH_MAX - length, "/%d-%08x", getpid(),
		 (unsigned int)random_bits(clock_now_ns(), 0));
	return ret;
}

int control_address(const char *path, struct sockaddr_un *address, struct error *error)
{
	*address = (struct sockaddr_un){ .sun_family = AF_UNIX };
	if (!*path || strlen(path) >= sizeof(address->sun_path))
		return error_set(error, -ENAMETOOLONG, "%s: a socket's path has 1 to %zu bytes",
				 path, sizeof(address->sun_path) - 1);

	memcpy(address->sun_path, path, strlen(path));
	return 0;
}

int control_connect(const char *path, struct error *error)
{
	struct sockaddr_un address;
	int ret = control_address(path, &address, error);

	if (ret)
		return ret;

	/* A server that is stopped, with a full backlog, must not hold up the caller. */
	int fd = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);

	if (fd >= 0 && !connect(fd, (struct sockaddr *)&address, sizeof(address)))
		return fd;

	ret = error_set(error, -errno, "%s: %s", path, strerror(errno));
	if (fd >= 0)
		close(fd);
	return ret;
}
