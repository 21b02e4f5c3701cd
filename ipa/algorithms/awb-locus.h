/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The colours that grey takes on a sensor under black bodies and daylight. */
#pragma once

#include <stdbool.h>

#include "table.h"

struct locus {
	struct table points;
	/* False when the points are only those of a typical sensor. */
	bool measured;
};

void locus_read(struct locus *locus, struct conf *list);

/* The locus goes on in a straight line beyond its measured ends. */
struct chroma locus_at(const struct locus *locus, double temperature_k);

/* The temperature at which the locus has the same ratio of blue to red. */
double locus_temperature_k(const struct locus *locus, struct chroma colour);

struct illuminant locus_describe(const struct locus *locus, struct chroma colour);
