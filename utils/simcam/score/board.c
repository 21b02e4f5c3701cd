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
	const char *name;
	const char *unit;
	double limit;
	enum group group;
	/* The mean of the cases counts, not the worst. */
	bool mean;
} metrics[METRIC_COUNT] = {
	[AE_SETTLE] = { "ae.settle", "frames", 8, GROUP_AE, false },
	[AE_OVERSHOOT] = { "ae.overshoot", "EV", 0.15, GROUP_AE, false },
	[AE_STILL] = { "ae.still", "%", 1, GROUP_AE, false },
	[AE_GREY] = { "ae.grey", "EV", 0.15, GROUP_AE, false },
	[AE_LUX] = { "ae.lux", "%", 10, GROUP_AE, false },
	[AE_RECOVERY] = { "ae.recovery", "frames", 15, GROUP_AE, false },
	[AE_DRIFT_STEP] = { "ae.drift_step", "EV", 0.02, GROUP_AE, false },
	[AE_DRIFT_LAG] = { "ae.drift_lag", "EV", 0.15, GROUP_AE, false },
	[FLICKER_BANDS] = { "flicker.bands", "%", 2, GROUP_FLICKER, false },
	[FLICKER_MISSED] = { "flicker.detection", "frames", 30, GROUP_FLICKER, false },
	[AWB_ERROR] = { "awb.error", "deg", 3, GROUP_AWB, true },
	[AWB_GREY_WORLD] = { "awb.grey_world", "deg", NO_LIMIT, GROUP_AWB, true },
	[AWB_RATIO] = { "awb.ratio", "", 0.5, GROUP_AWB, false },
	[AWB_OWN_LIGHT] = { "awb.own_light", "deg", 3, GROUP_AWB, true },
	[AWB_SETTLE] = { "awb.settle", "frames", 10, GROUP_AWB, false },
	[AWB_ONE_COLOUR] = { "awb.one_colour", "deg", 3, GROUP_AWB, false },
	[COLOUR_CHART] = { "colour.chart", "dE2000", 3, GROUP_COLOUR, false },
	[COLOUR_SHADING] = { "colour.shading", "%", 2, GROUP_COLOUR, false },
	[AF_PHASE_FRAMES] = { "af.phase", "frames", 10, GROUP_AF, false },
	[AF_CONTRAST_FRAMES] = { "af.contrast", "frames", 30, GROUP_AF, false },
	[AF_ERROR] = { "af.error", "dioptres", 0.15, GROUP_AF, false },
	[AF_HUNTING] = { "af.hunting", "frames", 0, GROUP_AF, false },
	[AF_BLANK] = { "af.blank_wall", "frames", 45, GROUP_AF, false },
	[CONSISTENCY_EXPOSURE] = { "consistency.exposure", "%", 16, GROUP_CONSISTENCY, false },
	[CONSISTENCY_COLOUR] = { "consistency.colour", "%", 10, GROUP_CONSISTENCY, false },
	[CONSISTENCY_FOCUS] = { "consistency.focus", "%", 10, GROUP_CONSISTENCY, false },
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
