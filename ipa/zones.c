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

/* A byte of an integer that is in the same order as the float. */
static unsigned int digit(float value, int place)
{
	uint32_t bits;

	memcpy(&bits, &value, sizeof(bits));
	return ((bits >> 31 ? ~bits : bits | 1u << 31) >> 8 * place) & 255;
}

static void sort_by_digit(const struct weighted *from, struct weighted *to, int count, int place)
{
	int next[257] = { 0 };

	for (int i = 0; i < count; i++)
		next[digit(from[i].value, place) + 1]++;
	for (int i = 1; i < 256; i++)
		next[i] += next[i - 1];
	for (int i = 0; i < count; i++)
		to[next[digit(from[i].value, place)]++] = from[i];
}

/* A radix sort: qsort() would allocate, and take a quarter of the time of all the algorithms. */
void weighted_sort(struct weighted *items, int count)
{
	struct weighted spare[ZONE_COUNT] = { 0 };

	for (int place = 0; place < 4; place += 2) {
		sort_by_digit(items, spare, count, place);
		sort_by_digit(spare, items, count, place + 1);
	}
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
