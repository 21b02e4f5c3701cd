/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "af-measure.h"

#include "zones.h"

/* Cells are the zones of phase detection. */
static int cell_of(int zone)
{
	int x = zone % SIMCAM_ZONES_X * SIMCAM_PHASE_ZONES_X / SIMCAM_ZONES_X;
	int y = zone / SIMCAM_ZONES_X * SIMCAM_PHASE_ZONES_Y / SIMCAM_ZONES_Y;

	return y * SIMCAM_PHASE_ZONES_X + x;
}

static void measure_contrast(const struct stream *stream, const struct frame *frame,
			     const float *weights, struct af_sample *sample)
{
	const struct simcam_noise *noise = &frame->parameters->p2.noise;
	double variance[AF_SCALES + AF_CELLS] = { 0 }, powers[AF_SCALES + AF_CELLS] = { 0 };
	double total = 1e-12;

	for (int i = 0; i < ZONE_COUNT; i++) {
		const struct simcam_zone *zone = zone_at(frame->statistics, i);
		double samples = zone->unclipped + zone->clipped;

		if (weights[i] <= 0 || !samples)
			continue;

		double shading = stream->zone_shading[i / SIMCAM_ZONES_X][i % SIMCAM_ZONES_X];
		double floor = shading *
			       (shading * noise->constant * zone->unclipped +
				noise->slope * MAX(zone->sum[1], 0)) /
			       samples;

		/* The fine measure bounds the noise even where the model is too low. */
		double most = MAX(floor, MIN(zone->focus_fine, 2 * floor));
		const int measures[] = { AF_FINE, AF_COARSE, AF_SCALES + cell_of(i) };

		for (size_t k = 0; k < ARRAY_SIZE(measures); k++) {
			int m = measures[k];
			double focus = m == AF_COARSE ? zone->focus_coarse : zone->focus_fine;

			sample->contrast[m] += weights[i] * (focus - floor);
			variance[m] += square(weights[i]) * 3 * most * MAX(focus, most) / samples;
			powers[m] += weights[i] * square(zone_green(zone));
		}
		sample->floor += weights[i] * floor;
		total += weights[i];
	}

	for (int m = 0; m < AF_SCALES + AF_CELLS; m++) {
		powers[m] += 1e-12;
		sample->contrast[m] /= powers[m];
		sample->error[m] = sqrt(variance[m]) / powers[m] + 1e-9;
	}
	sample->floor /= powers[AF_FINE];
	sample->level = sqrt(powers[AF_FINE] / total);
}

static void average_near(const struct simcam_phase *phases, const float *attention, int count,
			 double shift, struct af_sample *sample)
{
	double sum = 0, total = 0, variance = 0;

	for (int i = 0; i < count; i++) {
		double weight = attention[i] * square(phases[i].confidence);

		if (fabs(phases[i].shift - shift) * phases[i].confidence > 3)
			continue;

		sum += weight * phases[i].shift;
		total += weight;
		variance += weight * attention[i];
	}

	if (total > 0) {
		sample->shift = sum / total;
		sample->shift_error = sqrt(variance) / total;
	}
}

/*
 * Subjects at two distances must not average to a plane between them. So start from the
 * nearest one that fills a fair part of the area, and average only the zones that agree.
 */
static void measure_phase(const struct frame *frame, struct af_sample *sample)
{
	struct weighted votes[AF_CELLS];
	struct simcam_phase phases[AF_CELLS];
	float attention[AF_CELLS];
	float confidence = 0;
	int count = 0;

	for (int i = 0; i < AF_CELLS; i++) {
		int x = i % SIMCAM_PHASE_ZONES_X, y = i / SIMCAM_PHASE_ZONES_X;
		struct simcam_phase phase = frame->statistics->phase[y][x];

		if (sample->attention[i] <= 0 || !(phase.confidence > 0))
			continue;

		votes[count] = (struct weighted){ phase.shift, sample->attention[i] };
		confidence += phase.confidence;
		attention[count] = sample->attention[i];
		phases[count++] = phase;
	}

	if (!count)
		return;

	/* Only doubtful zones lose weight, or a sharp background would outvote the subject. */
	for (int i = 0; i < count; i++)
		votes[i].weight /= 1 + 0.2f * confidence / (count * phases[i].confidence);

	/* In a near tie the subject that is in focus wins, so the lens does not go to and fro. */
	weighted_sort(votes, count);

	double low = weighted_quantile(votes, count, 0.6);
	double high = weighted_quantile(votes, count, 0.8);
	bool two_subjects = (high - low) * confidence / count > 4;
	double seed = two_subjects && fabs(low) < fabs(high) ? low : high;

	/* Zones that hold some background read short: move on to where the others crowd. */
	for (int round = 0; round < 3; round++) {
		average_near(phases, attention, count, seed, sample);
		seed = sample->shift;
	}
}

struct af_sample af_measure(const struct stream *stream, const struct frame *frame, double spread)
{
	const struct simcam_controls *controls = frame->controls;
	int windows = MIN(controls->af.window_count, SIMCAM_MAX_AF_WINDOWS);
	struct af_sample sample = { .lens_dioptres = frame->info->actual.lens_dioptres,
				    .shift_error = INFINITY };
	float weights[ZONE_COUNT] = { 0 };

	if (controls->af.metering == SIMCAM_AF_METERING_WINDOWS && windows > 0) {
		for (int i = 0; i < windows; i++)
			zones_weigh(weights, &stream->sensor, &controls->af.windows[i], INFINITY);
	} else {
		zones_weigh(weights, &stream->sensor, &controls->crop, spread);
	}

	for (int i = 0; i < ZONE_COUNT; i++)
		sample.attention[cell_of(i)] += weights[i];

	measure_contrast(stream, frame, weights, &sample);
	if (stream->sensor.phase_detection)
		measure_phase(frame, &sample);

	return sample;
}
