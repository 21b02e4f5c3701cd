/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What the handler must know of processes and files to place the IPA. */
#pragma once

#include <limits.h>

#include "base/error.h"
#include "scheduler/options.h"

/*
 * Decide whether the IPA runs isolated. libcamera isolates it in new user and
 * network namespaces, which a chroot and many containers refuse, and it finds out
 * too late; so this tries them first.
 *
 * Returns 1 for isolated, 0 for a thread, or -errno if only isolation will do.
 * When it falls back on a thread, `error` says why.
 */
int process_choose_isolation(const struct options *options, struct error *error);

/* The path of the user's IPA module, or else of simcam's own. */
void process_ipa_module(const struct options *options, char path[PATH_MAX]);

/* Collect an IPA process that has been told to end. libcamera leaves it a zombie. */
void process_reap(int pid);
