/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "lab/child.h"

#include <signal.h>
#include <stdio.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/text.h"
#include "base/util.h"

int scratch_open(struct scratch *scratch, const char *text, struct error *error)
{
	scratch->fd = memfd_create("simcam-lab", 0);
	if (scratch->fd < 0 || dprintf(scratch->fd, "%s", text) < 0) {
		error_set(error, -EIO, "cannot make a file in memory: %s", strerror(errno));
		scratch_close(scratch);
		return -EIO;
	}

	snprintf(scratch->path, sizeof(scratch->path), "/proc/self/fd/%d", scratch->fd);
	return 0;
}

void scratch_close(struct scratch *scratch)
{
	if (scratch->fd >= 0)
		close(scratch->fd);
	scratch->fd = -1;
}

static void become(const struct child *child, const char *const *arguments)
{
	/* A capture is of no use once the command is killed. */
	prctl(PR_SET_PDEATHSIG, SIGKILL);
	dup2(child->log.fd, STDOUT_FILENO);
	dup2(child->log.fd, STDERR_FILENO);
	setenv("LIBCAMERA_LOG_LEVELS", "*:ERROR", 1);
	setenv("LIBCAMERA_LOG_NO_COLOR", "1", 1);
	unsetenv("LIBCAMERA_LOG_FILE");

	execv("/proc/self/exe", (char *const *)arguments);
	perror("cannot run simcam");
	_exit(1);
}

int child_start(struct child *child, const char *const *arguments, struct error *error)
{
	if (scratch_open(&child->log, "", error))
		return -EIO;

	child->pid = fork();
	if (!child->pid)
		become(child, arguments);
	if (child->pid > 0)
		return 0;

	error_set(error, -EIO, "cannot start cam: %s", strerror(errno));
	scratch_close(&child->log);
	return -EIO;
}

/* The first error that simcam logged, which is the cause of any others. */
static const char *logged_error(const char *log)
{
	const char *line = strstr(log, "ERROR Simcam ");
	const char *text = line ? strchr(line + strlen("ERROR Simcam "), ' ') : NULL;

	return text ? text + 1 : NULL;
}

static const char *last_line(const char *log)
{
	const char *end = log + strlen(log);
	const char *line = end > log ? memrchr(log, '\n', end - log - 1) : NULL;

	return line ? line + 1 : log;
}

int child_finish(struct child *child, char **log, struct error *error)
{
	int status = 0;

	while (waitpid(child->pid, &status, 0) < 0 && errno == EINTR)
		continue;

	int ret = text_read(child->log.path, log, error);

	scratch_close(&child->log);
	if (ret)
		return -EIO;

	const char *cause = logged_error(*log);

	if (!status && !cause)
		return 0;

	if (!cause)
		cause = WIFSIGNALED(status) ? strsignal(WTERMSIG(status)) : last_line(*log);
	error_set(error, -EIO, "the capture failed: %.*s", (int)strcspn(cause, "\n"), cause);
	free(*log);
	return -EIO;
}
