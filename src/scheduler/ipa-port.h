/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The pipeline's end of the IPA: two shared buffers, and calls that wait for
 * their answer. The handler carries the messages. An IPA that stops answering
 * is reported and restarted, and calls fail at once meanwhile.
 */
#pragma once

#include <pthread.h>
#include <stdbool.h>

#include <simcam/ipa.h>

#include "base/error.h"
#include "base/log.h"

enum ipa_call {
	IPA_CALL_PLAN,
	IPA_CALL_PROCESS,
	/* Replace the IPA by a new one, ready for frames. Answered only if that works. */
	IPA_CALL_RESTART,
};

/* Pass a call on without waiting. Its answer goes to ipa_port_answer(), with the same serial. */
typedef void ipa_post(void *context, enum ipa_call call, uint32_t serial);

struct ipa_port {
	int input_fd;
	int output_fd;
	struct simcam_ipa_input *input;
	/* The IPA may write anything here, at any time. */
	struct simcam_ipa_output *output;

	ipa_post *post;
	void *context;
	log_sink *log;

	pthread_mutex_t lock;
	pthread_cond_t answered;
	uint32_t serial;
	bool pending;
	bool interrupted;
	/* Of an isolated IPA; 0 for one on a thread, which cannot be restarted. */
	int pid;
	/* In this stream. */
	int restarts;
};

/* NULL with `error` set on failure. */
struct ipa_port *ipa_port_create(ipa_post *post, void *context, log_sink *log, struct error *error);
void ipa_port_destroy(struct ipa_port *port);

/* Returns true once the IPA has answered; false after `timeout_ms` or an interruption. */
bool ipa_port_call(struct ipa_port *port, enum ipa_call call, int timeout_ms);

/* These three may be called on any thread. */
void ipa_port_watch(struct ipa_port *port, int pid);
void ipa_port_answer(struct ipa_port *port, uint32_t serial);
/* While set, calls fail at once. Clearing it forgets the call that was cut short. */
void ipa_port_interrupt(struct ipa_port *port, bool interrupted);
