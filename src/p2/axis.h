/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* How one direction of one plane is scaled. */
#pragma once

#include "p2/kernels.h"

/* The stretch from `origin` to `origin` + `span` of `size` inputs becomes `outputs`. */
struct p2_mapping {
	double origin;
	double span;
	int size;
	int outputs;
};

struct p2_axis {
	struct p2_mapping mapping;
	/* Beyond the filter's reach, this many inputs are first averaged into one. */
	int box;
	/* Each output is an input as it stands. The filter then has one tap and only `starts`. */
	bool identity;
	/* Counts in boxes. */
	struct p2_filter filter;
};

/* Returns 0 or -ENOMEM. p2_axis_free() also accepts a zeroed axis. */
int p2_axis_alloc(struct p2_axis *axis, int max_outputs);
void p2_axis_free(struct p2_axis *axis);

/* Costs nothing if the mapping is the same as before. */
void p2_axis_configure(struct p2_axis *axis, struct p2_mapping mapping);

/* The weight of a tap of output `x`. */
static inline int8_t *p2_filter_weight(const struct p2_filter *filter, int x, int tap)
{
	return &filter->weights[tap / 4 * filter->pitch + x][tap % 4];
}
