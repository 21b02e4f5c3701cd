/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "awb-search.h"

#include "zones.h"

#define STEPS 40
#define TINTS 5
#define CANDIDATES (STEPS * TINTS)

struct sample {
	float red;
	float blue;
	float weight;
};

static int gather(const struct simcam_statistics *statistics, struct sample *samples)
{
	double total = 0;
	int count = 0;

	for (int i = 0; i < ZONE_COUNT; i++) {
		const struct simcam_zone *zone = zone_at(statistics, i);
		const float *sum = zone->sum;

		if (zone->clipped >= zone->unclipped || sum[1] < 0.002f * zone->unclipped ||
		    sum[0] <= 0 || sum[2] <= 0)
			continue;

		samples[count] = (struct sample){ logf(sum[0] / sum[1]), logf(sum[2] / sum[1]),
						  sum[1] / (zone->unclipped + zone->clipped) };
		total += samples[count++].weight;
	}

	for (int i = 0; i < count; i++)
		samples[i].weight /= total;

	return count >= ZONE_COUNT / 20 ? count : 0;
}

bool awb_search_locus(const struct simcam_statistics *statistics, const struct awb_query *query,
		      struct chroma *light)
{
	struct sample samples[ZONE_COUNT];
	float red[CANDIDATES], blue[CANDIDATES], support[CANDIDATES] = { 0 };
	int count = gather(statistics, samples);
	double total = 0;

	if (!count)
		return false;

	for (int i = 0; i < CANDIDATES; i++) {
		double at = lerp(mired(query->range_k[0]), mired(query->range_k[1]),
				 i % STEPS / (STEPS - 1.0));
		struct chroma point = locus_at(query->locus, mired(at));
		int tint = i / STEPS - TINTS / 2;

		red[i] = point.red + tint * query->tint;
		blue[i] = point.blue + tint * query->tint;
	}

	for (int s = 0; s < count; s++) {
		for (int i = 0; i < CANDIDATES; i++) {
			float r = samples[s].red - red[i], b = samples[s].blue - blue[i];

			support[i] += samples[s].weight / (1 + 100 * (r * r + b * b));
		}
	}

	*light = (struct chroma){ 0 };
	for (int i = 0; i < CANDIDATES; i++) {
		int tint = i / STEPS - TINTS / 2;
		double belief = pow(support[i] + 0.02, 10) * exp(-0.5 * square(tint));

		light->red += belief * red[i];
		light->blue += belief * blue[i];
		total += belief;
	}
	light->red /= total;
	light->blue /= total;

	return true;
}

bool awb_search_freely(const struct simcam_statistics *statistics, struct chroma *light)
{
	struct sample samples[ZONE_COUNT];
	int count = gather(statistics, samples);

	*light = (struct chroma){ 0 };
	for (int i = 0; i < count; i++) {
		light->red += samples[i].weight * samples[i].red;
		light->blue += samples[i].weight * samples[i].blue;
	}

	return count;
}
