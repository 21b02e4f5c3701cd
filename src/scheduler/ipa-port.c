/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "scheduler/ipa-port.h"

#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/util.h"
#include "scheduler/buffers.h"
#include "scheduler/clock.h"

/* How often a call looks whether the IPA's process is still there. */
#define LOOK_EVERY_NS 10000000
#define MAX_RESTARTS 5

static void *share(const char *name, size_t size, int *fd, struct error *error)
{
	*fd = buffer_create_memfd(name, size);

	void *memory =
		*fd < 0 ? MAP_FAILED : mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED, *fd, 0);

	if (memory != MAP_FAILED)
		return memory;

	error_set(error, 0, "cannot share memory with the IPA: %s",
		  strerror(*fd < 0 ? -*fd : errno));
	return NULL;
}

static void unshare_memory(void *memory, size_t size, int fd)
{
	if (memory)
		munmap(memory, size);
	if (fd >= 0)
		close(fd);
}

struct ipa_port *ipa_port_create(ipa_post *post, void *context, log_sink *log, struct error *error)
{
	struct ipa_port *port = calloc(1, sizeof(*port));

	if (!port) {
		error_no_memory(error);
		return NULL;
	}

	port->post = post;
	port->context = context;
	port->log = log;
	pthread_mutex_init(&port->lock, NULL);
	clock_condition_init(&port->answered);

	port->input = share("simcam-ipa-input", sizeof(*port->input), &port->input_fd, error);
	port->output = share("simcam-ipa-output", sizeof(*port->output), &port->output_fd, error);
	if (port->input && port->output)
		return port;

	ipa_port_destroy(port);
	return NULL;
}

void ipa_port_destroy(struct ipa_port *port)
{
	if (!port)
		return;

	unshare_memory(port->input, sizeof(*port->input), port->input_fd);
	unshare_memory(port->output, sizeof(*port->output), port->output_fd);
	pthread_cond_destroy(&port->answered);
	pthread_mutex_destroy(&port->lock);
	free(port);
}

/* libcamera may have collected it already. */
static bool has_ended(int pid)
{
	siginfo_t info = { 0 };

	return pid > 0 &&
	       (waitid(P_PID, pid, &info, WEXITED | WNOHANG | WNOWAIT | __WALL) || info.si_pid);
}

static void give_up_on(struct ipa_port *port, const char *cause)
{
	pthread_mutex_lock(&port->lock);
	bool restart = port->pid > 0 && port->restarts++ < MAX_RESTARTS;
	uint32_t serial = port->serial += restart;

	port->pending |= restart;
	pthread_mutex_unlock(&port->lock);

	log_message(port->log, LOG_LEVEL_ERROR, "The IPA %s; frames go on with its last settings%s",
		    cause, restart ? " until it is restarted" : "");
	if (restart)
		port->post(port->context, IPA_CALL_RESTART, serial);
}

bool ipa_port_call(struct ipa_port *port, enum ipa_call call, int timeout_ms)
{
	int64_t deadline_ns = clock_now_ns() + timeout_ms * INT64_C(1000000);
	bool ended = false;

	pthread_mutex_lock(&port->lock);
	bool ready = !port->pending && !port->interrupted;
	uint32_t serial = port->serial += ready;

	port->pending |= ready;
	pthread_mutex_unlock(&port->lock);

	if (!ready)
		return false;

	port->post(port->context, call, serial);

	pthread_mutex_lock(&port->lock);
	while (port->pending && !port->interrupted && !ended && clock_now_ns() < deadline_ns) {
		clock_wait(&port->answered, &port->lock,
			   MIN(deadline_ns, clock_now_ns() + LOOK_EVERY_NS));
		ended = port->pending && has_ended(port->pid);
	}

	bool answered = !port->pending, interrupted = port->interrupted;

	pthread_mutex_unlock(&port->lock);

	if (!answered && !interrupted)
		give_up_on(port, ended ? "has died" : "has stopped answering");
	return answered;
}

void ipa_port_watch(struct ipa_port *port, int pid)
{
	pthread_mutex_lock(&port->lock);
	port->pid = pid;
	pthread_mutex_unlock(&port->lock);
}

void ipa_port_answer(struct ipa_port *port, uint32_t serial)
{
	pthread_mutex_lock(&port->lock);
	if (serial == port->serial)
		port->pending = false;
	pthread_cond_signal(&port->answered);
	pthread_mutex_unlock(&port->lock);
}

void ipa_port_interrupt(struct ipa_port *port, bool interrupted)
{
	pthread_mutex_lock(&port->lock);
	port->interrupted = interrupted;
	port->pending &= interrupted;
	port->restarts = 0;
	pthread_cond_signal(&port->answered);
	pthread_mutex_unlock(&port->lock);
}
