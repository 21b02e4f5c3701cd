/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "zones.h"

#include "algorithm.h"

/* `start` and `length` are in zones. */
static void weigh_axis(float *weights, int count, double start, double length, double spread)
{
	for (int i = 0; i < count; i++) {
		double from = fmax(i, start);
		double to = fmin(i + 1, start + length);
		double offset = ((from + to) / 2 - start) / length - 0.5;

		weights[i] = to > from ? (to - from) * exp(-0.5 * square(offset / spread)) : 0;
	}
}

void zones_weigh(float weights[ZONE_COUNT], const struct simcam_sensor_info *sensor,
		 const struct simcam_rect *rect, double spread)
{
	const struct simcam_rect *window = &sensor->window;
	double scale_x = (double)SIMCAM_ZONES_X / window->width;
	double scale_y = (double)SIMCAM_ZONES_Y / window->height;
	float across[SIMCAM_ZONES_X], down[SIMCAM_ZONES_Y];

	if (rect->width <= 0 || rect->height <= 0)
		rect = window;

	weigh_axis(across, SIMCAM_ZONES_X, (rect->x - window->x) * scale_x, rect->width * scale_x,
		   spread);
	weigh_axis(down, SIMCAM_ZONES_Y, (rect->y - window->y) * scale_y, rect->height * scale_y,
		   spread);

	for (int i = 0; i < ZONE_COUNT; i++)
		weights[i] += across[i % SIMCAM_ZONES_X] * down[i / SIMCAM_ZONES_X];
}

static int compare(const void *left, const void *right)
{
	const struct weighted *a = left, *b = right;

	return (a->value > b->value) - (a->value < b->value);
}

void weighted_sort(struct weighted *items, int count)
{
	qsort(items, count, sizeof(*items), compare);
}

double weighted_quantile(const struct weighted *items, int count, double share)
{
	double left = 0;
	int i = 0;

	for (int j = 0; j < count; j++)
		left += share * items[j].weight;

	while (i < count - 1 && left >= items[i].weight)
		left -= items[i++].weight;

	return items[i].value;
}
