/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Rows of numbers that were measured at several colour temperatures, and under some lamps. */
#pragma once

#include <math.h>

#include "base/conf.h"

#define TABLE_MAX_ROWS 32
#define TABLE_MAX_COLUMNS 12
#define TABLE_MAX_LAMPS 8

#define MIN_TEMPERATURE_K 1000
#define MAX_TEMPERATURE_K 40000

/* The natural logarithms of red over green and of blue over green. */
struct chroma {
	double red;
	double blue;
};

static inline double chroma_distance(struct chroma a, struct chroma b)
{
	return hypot(a.red - b.red, a.blue - b.blue);
}

struct illuminant {
	struct chroma chroma;
	/* The point of the locus that it lies beside, and how far from it in chroma. */
	double temperature_k;
	double stray;
};

struct table {
	int count;
	/* Rising. */
	double temperature_k[TABLE_MAX_ROWS];
	double rows[TABLE_MAX_ROWS][TABLE_MAX_COLUMNS];

	int lamp_count;
	struct chroma lamps[TABLE_MAX_LAMPS];
	double lamp_rows[TABLE_MAX_LAMPS][TABLE_MAX_COLUMNS];
};

/* Kelvins to mireds, and back. Colour changes about evenly with mireds. */
static inline double mired(double temperature)
{
	return 1e6 / temperature;
}

/*
 * Read a list of mappings. Each has a `temperature_k` and the keys that `read_row` asks
 * for, or a `lamp` and those of `read_lamp_row`, which may be NULL.
 */
void table_read(struct table *table, struct conf *list,
		void (*read_row)(struct conf *item, double *row),
		void (*read_lamp_row)(struct conf *item, double *row));

/*
 * Interpolate in mireds, and lean towards the lamps that the light is nearer to than to
 * the locus. Beyond its ends a table keeps the end row; an empty one gives zeros.
 */
void table_at(const struct table *table, const struct illuminant *light,
	      double row[TABLE_MAX_COLUMNS]);
