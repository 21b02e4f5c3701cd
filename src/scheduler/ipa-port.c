/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "scheduler/ipa-port.h"

#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "scheduler/buffers.h"
#include "scheduler/clock.h"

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

bool ipa_port_call(struct ipa_port *port, enum ipa_call call, int timeout_ms)
{
	int64_t deadline_ns = clock_now_ns() + timeout_ms * INT64_C(1000000);

	pthread_mutex_lock(&port->lock);
	bool ready = !port->pending && !port->interrupted;
	uint32_t serial = port->serial += ready;

	port->pending |= ready;
	pthread_mutex_unlock(&port->lock);

	if (!ready)
		return false;

	port->post(port->context, call, serial);

	pthread_mutex_lock(&port->lock);
	while (port->pending && !port->interrupted && clock_now_ns() < deadline_ns)
		clock_wait(&port->answered, &port->lock, deadline_ns);

	bool answered = !port->pending, interrupted = port->interrupted;

	pthread_mutex_unlock(&port->lock);

	if (!answered && !interrupted)
		log_message(
			port->log, LOG_LEVEL_ERROR,
			"The IPA has not answered for %d ms; frames go on with its last settings",
			timeout_ms);
	return answered;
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
	pthread_cond_signal(&port->answered);
	pthread_mutex_unlock(&port->lock);
}
