/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The scoreboard: what is measured, each limit, and the results so far. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "base/error.h"

enum group {
	GROUP_AE,
	GROUP_FLICKER,
	GROUP_AWB,
	GROUP_COLOUR,
	GROUP_AF,
	GROUP_CONSISTENCY,
	GROUP_COUNT,
};

/* NULL-terminated. */
extern const char *const group_names[];

/* docs/scoring.rst says how each is measured. For all, lower is better. */
enum metric {
	AE_SETTLE,
	AE_OVERSHOOT,
	AE_STILL,
	AE_GREY,
	AE_LUX,
	AE_RECOVERY,
	AE_DRIFT_STEP,
	AE_DRIFT_LAG,
	FLICKER_BANDS,
	FLICKER_MISSED,
	AWB_ERROR,
	AWB_GREY_WORLD,
	AWB_RATIO,
	AWB_OWN_LIGHT,
	AWB_SETTLE,
	AWB_ONE_COLOUR,
	COLOUR_CHART,
	COLOUR_SHADING,
	AF_PHASE_FRAMES,
	AF_CONTRAST_FRAMES,
	AF_ERROR,
	AF_HUNTING,
	AF_BLANK,
	CONSISTENCY_EXPOSURE,
	CONSISTENCY_COLOUR,
	CONSISTENCY_FOCUS,
	METRIC_COUNT,
};

struct board_entry {
	enum metric metric;
	/* INFINITY for what never happened. */
	double value;
	char name[160];
};

struct board {
	/* Results for the other groups are dropped. */
	bool wanted[GROUP_COUNT];
	struct board_entry *entries;
	size_t count;
	bool out_of_memory;
};

/* Note the result of one case. A NaN counts as INFINITY. */
void board_add(struct board *board, enum metric metric, double value, const char *name_format, ...)
	__attribute__((format(printf, 4, 5)));

/* The mean or the worst of a metric's cases, as is its kind. NaN if it has none. */
double board_result(const struct board *board, enum metric metric);

int board_failures(const struct board *board);

/* Print to standard output. `verbose` lists every case, as JSON always does. */
void board_print(const struct board *board, const char *camera, bool verbose);
int board_print_json(const struct board *board, const char *camera, struct error *error);
