/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "table.h"

#include "algorithm.h"

/* Lights nearer together than this, in chroma, cannot be told apart. */
#define RESOLUTION 0.004

static double *add_temperature(struct table *table, struct conf *item)
{
	struct conf *key = conf_need(item, "temperature_k");
	double *at = &table->temperature_k[table->count];

	*at = conf_number(key, MIN_TEMPERATURE_K, MAX_TEMPERATURE_K, MIN_TEMPERATURE_K);
	if (table->count && *at <= at[-1])
		conf_fail(key, "must be higher than in the item before");
	return table->rows[table->count++];
}

static double *add_lamp(struct table *table, struct conf *key)
{
	double ratios[2] = { 1, 1 };

	if (table->lamp_count == TABLE_MAX_LAMPS) {
		conf_fail(key, "a list holds at most %d lamps", TABLE_MAX_LAMPS);
		table->lamp_count--;
	}

	conf_numbers(key, 2, 0.01, 100, ratios);
	table->lamps[table->lamp_count] = (struct chroma){ log(ratios[0]), log(ratios[1]) };
	return table->lamp_rows[table->lamp_count++];
}

void table_read(struct table *table, struct conf *list,
		void (*read_row)(struct conf *item, double *row),
		void (*read_lamp_row)(struct conf *item, double *row))
{
	int count = conf_count(list, TABLE_MAX_ROWS);

	for (int i = 0; i < count; i++) {
		struct conf *item = conf_item(list, i), *lamp = conf_key(item, "lamp");

		if (!conf_present(lamp)) {
			read_row(item, add_temperature(table, item));
		} else {
			double *row = add_lamp(table, lamp);

			if (read_lamp_row)
				read_lamp_row(item, row);
		}
	}

	if (count && !table->count)
		conf_fail(list, "needs an item with a temperature_k");
}

static double nearness(double distance)
{
	return 1 / square(square(distance) + square(RESOLUTION));
}

void table_at(const struct table *table, const struct illuminant *light,
	      double row[TABLE_MAX_COLUMNS])
{
	const double *at = table->temperature_k;
	int low = 0;

	while (low + 1 < table->count && at[low + 1] <= light->temperature_k)
		low++;

	int high = low + 1 < table->count ? low + 1 : low;
	double share =
		high > low ? ramp(mired(light->temperature_k), mired(at[low]), mired(at[high])) : 0;
	double total = nearness(light->stray);

	for (int i = 0; i < TABLE_MAX_COLUMNS; i++)
		row[i] = lerp(table->rows[low][i], table->rows[high][i], share);

	for (int lamp = 0; lamp < table->lamp_count; lamp++) {
		double weight = nearness(chroma_distance(light->chroma, table->lamps[lamp]));

		total += weight;
		for (int i = 0; i < TABLE_MAX_COLUMNS; i++)
			row[i] = lerp(row[i], table->lamp_rows[lamp][i], weight / total);
	}
}
