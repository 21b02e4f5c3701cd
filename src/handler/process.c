/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "handler/process.h"

#include <dlfcn.h>
#include <sched.h>
#include <signal.h>
#include <stdalign.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

static int do_nothing(void *unused)
{
	(void)unused;
	return 0;
}

/* The child sends no SIGCHLD and takes no signal, so the host never learns of it. */
static int try_namespaces(void)
{
	alignas(16) char stack[16384];
	sigset_t all, saved;

	sigfillset(&all);
	pthread_sigmask(SIG_SETMASK, &all, &saved);

	int pid = clone(do_nothing, stack + sizeof(stack), CLONE_NEWUSER | CLONE_NEWNET, NULL);
	int ret = pid < 0 ? -errno : 0;

	if (pid > 0)
		waitpid(pid, NULL, (int)__WCLONE);
	pthread_sigmask(SIG_SETMASK, &saved, NULL);
	return ret;
}

int process_choose_isolation(const struct options *options, struct error *error)
{
	error->text[0] = '\0';
	if (options->ipa == IPA_THREAD)
		return 0;

	int ret = try_namespaces();

	if (!ret)
		return 1;

	/* Someone else's code enters the application's process only if the user says so. */
	if (options->ipa == IPA_ISOLATED || options->ipa_module)
		return error_set(error, ret,
				 "cannot isolate the IPA, as new namespaces are refused here (%s); "
				 "--ipa thread runs it inside the application",
				 strerror(-ret));

	return error_set(error, 0,
			 "New namespaces are refused here (%s), so the IPA runs on a thread",
			 strerror(-ret));
}

void process_ipa_module(const struct options *options, char path[PATH_MAX])
{
	static const char anchor;
	Dl_info self = { .dli_fname = "" };

	if (options->ipa_module) {
		/* The whole path, since dlopen() looks for a bare name elsewhere. */
		if (!realpath(options->ipa_module, path))
			snprintf(path, PATH_MAX, "%s", options->ipa_module);
		return;
	}

	dladdr(&anchor, &self);

	const char *slash = strrchr(self.dli_fname, '/');
	int folder_length = slash ? (int)(slash + 1 - self.dli_fname) : 0;

	snprintf(path, PATH_MAX, "%.*s" INSTALLED_IPA_MODULE, folder_length, self.dli_fname);
	if (access(path, F_OK))
		snprintf(path, PATH_MAX, "%.*s" BUILT_IPA_MODULE, folder_length, self.dli_fname);
}

void process_reap(int pid)
{
	/* The IPA named the process itself, so do not wait for ever. */
	for (int tries = 0; pid > 0 && tries < 1000 && !waitpid(pid, NULL, WNOHANG); tries++)
		usleep(500);
}
