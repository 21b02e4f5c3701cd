/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* fixed.h for a vector at once. */
#pragma once

#include "base/vector-x86.h"
#include "p1/fixed.h"

struct noise_lanes {
	vector offset[NOISE_LINES];
	vector slope_q15[NOISE_LINES];
};

static inline vector halve(vector a)
{
	return OP(srai_epi16)(a, 1);
}

static inline vector distance(vector a, vector b)
{
	return OP(abs_epi16)(sub(a, b));
}

static inline struct noise_lanes noise_lanes_load(const struct noise_limit *limit)
{
	struct noise_lanes lanes;

	for (int i = 0; i < NOISE_LINES; i++) {
		lanes.offset[i] = splat(limit->offset[i]);
		lanes.slope_q15[i] = splat(limit->slope_q15[i]);
	}
	return lanes;
}

static inline vector noise_lanes_at(const struct noise_lanes *lanes, vector level)
{
	vector positive = most(level, BITWISE(setzero)());
	vector limit = OP(adds_epi16)(lanes->offset[0], times_q15(positive, lanes->slope_q15[0]));

	for (int i = 1; i < NOISE_LINES; i++)
		limit = least(limit, OP(adds_epi16)(lanes->offset[i],
						    times_q15(positive, lanes->slope_q15[i])));
	return limit;
}
