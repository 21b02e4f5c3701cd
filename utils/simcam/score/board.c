/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "score/board.h"

#include <cJSON.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>

#include "base/util.h"

/* For a figure that is shown only for comparison. */
#define NO_LIMIT INFINITY

const char *const group_names[] = { "ae", "flicker", "awb", "colour", "af", "consistency", NULL };

static const struct {
	enum group group;
	const char *name;
	const char *unit;
	double limit;
	/* The mean of the cases counts, not the worst. */
	bool mean;
} metrics[METRIC_COUNT] = {
	[AE_SETTLE] = { GROUP_AE, "ae.settle", "frames", 8, false },
	[AE_OVERSHOOT] = { GROUP_AE, "ae.overshoot", "EV", 0.15, false },
	[AE_STILL] = { GROUP_AE, "ae.still", "%", 1, false },
	[AE_GREY] = { GROUP_AE, "ae.grey", "EV", 0.15, false },
	[AE_LUX] = { GROUP_AE, "ae.lux", "%", 10, false },
	[AE_RECOVERY] = { GROUP_AE, "ae.recovery", "frames", 15, false },
	[AE_DRIFT_STEP] = { GROUP_AE, "ae.drift_step", "EV", 0.02, false },
	[AE_DRIFT_LAG] = { GROUP_AE, "ae.drift_lag", "EV", 0.15, false },
	[FLICKER_BANDS] = { GROUP_FLICKER, "flicker.bands", "%", 2, false },
	[FLICKER_MISSED] = { GROUP_FLICKER, "flicker.detection", "frames", 30, false },
	[AWB_ERROR] = { GROUP_AWB, "awb.error", "deg", 3, true },
	[AWB_GREY_WORLD] = { GROUP_AWB, "awb.grey_world", "deg", NO_LIMIT, true },
	[AWB_RATIO] = { GROUP_AWB, "awb.ratio", "", 0.5, false },
	[AWB_OWN_LIGHT] = { GROUP_AWB, "awb.own_light", "deg", 3, true },
	[AWB_SETTLE] = { GROUP_AWB, "awb.settle", "frames", 10, false },
	[AWB_ONE_COLOUR] = { GROUP_AWB, "awb.one_colour", "deg", 3, false },
	[COLOUR_CHART] = { GROUP_COLOUR, "colour.chart", "dE2000", 3, false },
	[COLOUR_SHADING] = { GROUP_COLOUR, "colour.shading", "%", 2, false },
	[AF_PHASE_FRAMES] = { GROUP_AF, "af.phase", "frames", 10, false },
	[AF_CONTRAST_FRAMES] = { GROUP_AF, "af.contrast", "frames", 30, false },
	[AF_ERROR] = { GROUP_AF, "af.error", "dioptres", 0.15, false },
	[AF_HUNTING] = { GROUP_AF, "af.hunting", "frames", 0, false },
	[AF_BLANK] = { GROUP_AF, "af.blank_wall", "frames", 45, false },
	[CONSISTENCY_EXPOSURE] = { GROUP_CONSISTENCY, "consistency.exposure", "%", 16, false },
	[CONSISTENCY_COLOUR] = { GROUP_CONSISTENCY, "consistency.colour", "%", 10, false },
	[CONSISTENCY_FOCUS] = { GROUP_CONSISTENCY, "consistency.focus", "%", 10, false },
};

void board_add(struct board *board, enum metric metric, double value, const char *name_format, ...)
{
	va_list args;

	if (!board->wanted[metrics[metric].group])
		return;

	struct board_entry *entries =
		reallocarray(board->entries, board->count + 1, sizeof(*entries));

	if (!entries) {
		board->out_of_memory = true;
		return;
	}

	struct board_entry *entry = &entries[board->count++];

	board->entries = entries;
	entry->metric = metric;
	entry->value = isnan(value) ? INFINITY : value;
	va_start(args, name_format);
	vsnprintf(entry->name, sizeof(entry->name), name_format, args);
	va_end(args);
}

/* The entry of a metric that follows `entry`, or its first after NULL. */
static const struct board_entry *next(const struct board *board, enum metric metric,
				      const struct board_entry *entry)
{
	for (size_t i = entry ? entry - board->entries + 1 : 0; i < board->count; i++) {
		if (board->entries[i].metric == metric)
			return &board->entries[i];
	}

	return NULL;
}

static const struct board_entry *worst_case(const struct board *board, enum metric metric)
{
	const struct board_entry *worst = next(board, metric, NULL);

	for (const struct board_entry *entry = worst; entry; entry = next(board, metric, entry)) {
		if (entry->value > worst->value)
			worst = entry;
	}

	return worst;
}

double board_result(const struct board *board, enum metric metric)
{
	const struct board_entry *worst = worst_case(board, metric), *entry = NULL;
	double sum = 0, count = 0;

	if (!worst)
		return NAN;

	while ((entry = next(board, metric, entry))) {
		sum += entry->value;
		count++;
	}

	return metrics[metric].mean ? sum / count : worst->value;
}

static bool fails(const struct board *board, enum metric metric)
{
	return board_result(board, metric) > metrics[metric].limit;
}

int board_failures(const struct board *board)
{
	int count = 0;

	for (int metric = 0; metric < METRIC_COUNT; metric++)
		count += fails(board, metric);
	return count;
}

static void print_value(enum metric metric, double value)
{
	if (isinf(value))
		printf("%7s", "never");
	else
		printf("%7.*f", strcmp(metrics[metric].unit, "frames") ? 2 : 0, value);
}

static void print_row(const struct board *board, enum metric metric, bool verbose)
{
	const struct board_entry *worst = worst_case(board, metric), *entry = NULL;

	printf("%-21s", metrics[metric].name);
	print_value(metric, board_result(board, metric));
	printf(" %-8s", metrics[metric].unit);
	if (metrics[metric].limit == NO_LIMIT)
		printf("%14s", "");
	else
		printf("%6g  %-6s", metrics[metric].limit, fails(board, metric) ? "FAIL" : "ok");
	puts(worst->value > 0 ? worst->name : "-");

	while (verbose && (entry = next(board, metric, entry))) {
		printf("%21s", "");
		print_value(metric, entry->value);
		printf("%23s%s\n", "", entry->name);
	}
}

void board_print(const struct board *board, const char *camera, bool verbose)
{
	int judged = 0, failures = board_failures(board);

	printf("%-21s%7s %14s  %-6s%s\n", camera, "Result", "Limit", "", "Worst case");
	for (int metric = 0; metric < METRIC_COUNT; metric++) {
		if (!worst_case(board, metric))
			continue;
		print_row(board, metric, verbose);
		judged += metrics[metric].limit != NO_LIMIT;
	}

	printf("%d passed, %d failed\n", judged - failures, failures);
}

/* An infinity becomes null. */
static bool add_number(cJSON *object, const char *key, double value)
{
	return cJSON_AddNumberToObject(object, key, round(1e4 * value) / 1e4);
}

static bool add_metric(cJSON *all, const struct board *board, enum metric metric)
{
	cJSON *object = cJSON_AddObjectToObject(all, metrics[metric].name);
	bool whole = add_number(object, "result", board_result(board, metric)) &&
		     cJSON_AddStringToObject(object, "unit", metrics[metric].unit) &&
		     add_number(object, "limit", metrics[metric].limit) &&
		     cJSON_AddBoolToObject(object, "passed", !fails(board, metric));
	cJSON *cases = cJSON_AddArrayToObject(object, "cases");
	const struct board_entry *entry = NULL;

	while (whole && cases && (entry = next(board, metric, entry))) {
		cJSON *item = cJSON_CreateObject();

		whole = cJSON_AddItemToArray(cases, item) &&
			cJSON_AddStringToObject(item, "name", entry->name) &&
			add_number(item, "value", entry->value);
	}

	return whole && cases;
}

int board_print_json(const struct board *board, const char *camera, struct error *error)
{
	cJSON *root = cJSON_CreateObject();
	bool whole = cJSON_AddStringToObject(root, "camera", camera) &&
		     cJSON_AddBoolToObject(root, "passed", !board_failures(board));
	cJSON *all = cJSON_AddObjectToObject(root, "metrics");

	for (int metric = 0; whole && metric < METRIC_COUNT; metric++)
		whole = !worst_case(board, metric) || add_metric(all, board, metric);

	char *text = whole && all ? cJSON_Print(root) : NULL;

	cJSON_Delete(root);
	if (!text)
		return error_no_memory(error);

	puts(text);
	cJSON_free(text);
	return 0;
}
