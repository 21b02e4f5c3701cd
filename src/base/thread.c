/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "base/thread.h"

#include <signal.h>

int thread_start(pthread_t *thread, const char *name, void *(*run)(void *), void *data)
{
	sigset_t blocked, saved;

	sigfillset(&blocked);
	sigdelset(&blocked, SIGSEGV);
	sigdelset(&blocked, SIGBUS);

	pthread_sigmask(SIG_SETMASK, &blocked, &saved);
	int ret = pthread_create(thread, NULL, run, data);
	pthread_sigmask(SIG_SETMASK, &saved, NULL);

	if (!ret)
		pthread_setname_np(*thread, name);
	return -ret;
}
