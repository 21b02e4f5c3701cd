/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The scaler's filter is the Catmull-Rom cubic, widened by the ratio when scaling down. */
#include "p2/axis.h"

#include <errno.h>

#define MAX_RATIO 4
/* The cubic is 4 wide, but its last quarter on each side rounds to almost nothing. */
#define USEFUL_WIDTH 3.5

int p2_axis_alloc(struct p2_axis *axis, int max_outputs)
{
	struct p2_filter *filter = &axis->filter;
	size_t pitch = ALIGN_UP(max_outputs, P2_BYTE_LANES);

	filter->starts = alloc_aligned(pitch * sizeof(*filter->starts));
	filter->weights = alloc_aligned(pitch * P2_MAX_TAPS);
	filter->places = alloc_aligned(pitch * sizeof(*filter->places));
	return filter->starts && filter->weights && filter->places ? 0 : -ENOMEM;
}

void p2_axis_free(struct p2_axis *axis)
{
	free(axis->filter.starts);
	free(axis->filter.weights);
	free(axis->filter.places);
}

static double cubic(double distance)
{
	double x = fabs(distance);

	if (x < 1)
		return (1.5 * x - 2.5) * x * x + 1;
	return x < 2 ? ((2.5 - 0.5 * x) * x - 4) * x + 2 : 0;
}

/* Weigh the `size` inputs around `centre`. Taps beyond either end fall on the end itself. */
static void place_output(struct p2_filter *filter, int x, double centre, double width, int size)
{
	int first = (int)floor(centre) + 1 - filter->taps / 2;
	int start = CLAMP(first, 0, size - filter->taps);
	double weights[P2_MAX_TAPS] = { 0 };
	double total = 0;

	for (int input = first; input < first + filter->taps; input++) {
		double weight = cubic((input - centre) / width);

		weights[CLAMP(input, 0, size - 1) - start] += weight;
		total += weight;
	}

	/* Rounding the running sum keeps the total exact. */
	double sum = 0;
	int given = 0;

	for (int tap = 0; tap < filter->taps; tap++) {
		sum += weights[tap] / total;

		int due = to_fixed(sum, 1 << P2_WEIGHT_BITS);

		*p2_filter_weight(filter, x, tap) = (int8_t)(due - given);
		given = due;
	}

	filter->starts[x] = start;
	for (int tap = 0; tap < 4; tap++)
		filter->places[x][tap] = start - filter->starts[x & ~3] + tap;
}

static bool same_mapping(const struct p2_mapping *a, const struct p2_mapping *b)
{
	return a->origin == b->origin && a->span == b->span && a->size == b->size &&
	       a->outputs == b->outputs;
}

void p2_axis_configure(struct p2_axis *axis, struct p2_mapping mapping)
{
	struct p2_filter *filter = &axis->filter;

	if (same_mapping(&axis->mapping, &mapping))
		return;

	axis->mapping = mapping;
	axis->box = (int)ceil(mapping.span / mapping.outputs / MAX_RATIO);
	axis->identity = mapping.origin == 0 && mapping.span == mapping.outputs;
	filter->pitch = ALIGN_UP(mapping.outputs, P2_BYTE_LANES);

	if (axis->identity) {
		filter->taps = 1;
		for (int x = 0; x < mapping.outputs; x++)
			filter->starts[x] = x;
		return;
	}

	double ratio = mapping.span / mapping.outputs / axis->box;
	double width = fmax(ratio, 1);

	filter->taps = 4 * (int)ceil(width * USEFUL_WIDTH / 4);
	for (int x = 0; x < filter->pitch; x++) {
		double centre = (MIN(x, mapping.outputs - 1) + 0.5) * ratio - 0.5;

		place_output(filter, x, mapping.origin / axis->box + centre, width,
			     DIV_ROUND_UP(mapping.size, axis->box));
	}
}
