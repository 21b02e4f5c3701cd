/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The settings of a run, which reach the cameras as SIMCAM_* environment variables. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "base/error.h"

enum clock_kind {
	CLOCK_KIND_REAL,
	CLOCK_KIND_VIRTUAL,
};

enum ipa_placement {
	/* Isolated if that is possible. If not, simcam's own IPA runs on a thread. */
	IPA_AUTO,
	IPA_ISOLATED,
	IPA_THREAD,
};

/* The strings point into the environment, and are NULL where it has no value. */
struct options {
	const char *config;
	const char *scene;
	const char *trace;
	const char *ipa_module;
	const char *control;
	enum clock_kind clock;
	/* The virtual clock starts paused. */
	bool paused;
	enum ipa_placement ipa;
	uint64_t seed;
	int threads;
};

int options_read(struct options *options, struct error *error);
