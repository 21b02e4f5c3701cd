/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Rows of numbers that were measured at several colour temperatures. */
#pragma once

#include "base/conf.h"

#define TABLE_MAX_ROWS 32
#define TABLE_MAX_COLUMNS 12

#define MIN_TEMPERATURE_K 1000
#define MAX_TEMPERATURE_K 40000

struct table {
	int count;
	/* Rising. */
	double temperature_k[TABLE_MAX_ROWS];
	double rows[TABLE_MAX_ROWS][TABLE_MAX_COLUMNS];
};

/* Kelvins to mireds, and back. Colour changes about evenly with mireds. */
static inline double mired(double temperature)
{
	return 1e6 / temperature;
}

/* Read a list of mappings, each with a `temperature_k` and the keys that `read_row` asks for. */
void table_read(struct table *table, struct conf *list,
		void (*read_row)(struct conf *item, double *row));

/* Interpolate in mireds. Beyond its ends a table keeps the end row; an empty one gives zeros. */
void table_at(const struct table *table, double temperature_k, double row[TABLE_MAX_COLUMNS]);
