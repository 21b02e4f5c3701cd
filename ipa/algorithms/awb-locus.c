/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "awb-locus.h"

#include "algorithm.h"

/* The temperatures that may be reported. */
#define LOWEST_K 1500
#define HIGHEST_K 15000

static void read_point(struct conf *item, double *row)
{
	row[0] = log(conf_number(conf_need(item, "red"), 0.01, 100, 1));
	row[1] = log(conf_number(conf_need(item, "blue"), 0.01, 100, 1));
}

void locus_read(struct locus *locus, struct conf *list)
{
	struct table *points = &locus->points;

	locus->measured = conf_present(list);
	if (!locus->measured) {
		*points = (struct table){
			.count = 3,
			.temperature_k = { 2856, 4000, 6500 },
			.rows = { { -0.12, -0.92 }, { -0.40, -0.60 }, { -0.70, -0.25 } },
		};
		return;
	}

	table_read(points, list, read_point, NULL);
	if (points->count < 2)
		conf_fail(list, "needs at least two temperatures");

	for (int i = 1; i < points->count; i++) {
		const double *row = points->rows[i], *before = points->rows[i - 1];

		if (row[1] - row[0] <= before[1] - before[0])
			conf_fail(conf_item(list, i),
				  "blue over red must rise with the temperature");
	}
}

struct chroma locus_at(const struct locus *locus, double temperature_k)
{
	const struct table *points = &locus->points;
	int i = 0;

	while (i + 2 < points->count && points->temperature_k[i + 1] < temperature_k)
		i++;

	double from = mired(points->temperature_k[i]), to = mired(points->temperature_k[i + 1]);
	double share = (mired(temperature_k) - from) / (to - from);

	return (struct chroma){ lerp(points->rows[i][0], points->rows[i + 1][0], share),
				lerp(points->rows[i][1], points->rows[i + 1][1], share) };
}

double locus_temperature_k(const struct locus *locus, struct chroma colour)
{
	double low = mired(HIGHEST_K), high = mired(LOWEST_K);

	/* Blue over red tells the temperature; a green or magenta tint leaves it be. */
	for (int i = 0; i < 20; i++) {
		double middle = (low + high) / 2;
		struct chroma point = locus_at(locus, mired(middle));

		if (point.blue - point.red > colour.blue - colour.red)
			low = middle;
		else
			high = middle;
	}

	return mired((low + high) / 2);
}

struct illuminant locus_describe(const struct locus *locus, struct chroma colour)
{
	double temperature_k = locus_temperature_k(locus, colour);

	return (struct illuminant){ colour, temperature_k,
				    chroma_distance(colour, locus_at(locus, temperature_k)) };
}
