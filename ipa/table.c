/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "table.h"

#include "algorithm.h"

void table_read(struct table *table, struct conf *list,
		void (*read_row)(struct conf *item, double *row))
{
	table->count = conf_count(list, TABLE_MAX_ROWS);

	for (int i = 0; i < table->count; i++) {
		struct conf *item = conf_item(list, i);
		struct conf *key = conf_need(item, "temperature_k");

		table->temperature_k[i] =
			conf_number(key, MIN_TEMPERATURE_K, MAX_TEMPERATURE_K, MIN_TEMPERATURE_K);
		if (i && table->temperature_k[i] <= table->temperature_k[i - 1])
			conf_fail(key, "must be higher than in the item before");
		read_row(item, table->rows[i]);
	}
}

void table_at(const struct table *table, double temperature_k, double row[TABLE_MAX_COLUMNS])
{
	const double *at = table->temperature_k;
	int low = 0;

	while (low + 1 < table->count && at[low + 1] <= temperature_k)
		low++;

	int high = low + 1 < table->count ? low + 1 : low;
	double share = high > low ? ramp(mired(temperature_k), mired(at[low]), mired(at[high])) : 0;

	for (int i = 0; i < TABLE_MAX_COLUMNS; i++)
		row[i] = lerp(table->rows[low][i], table->rows[high][i], share);
}
