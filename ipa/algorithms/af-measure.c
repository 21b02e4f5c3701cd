/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "af-measure.h"

#include "zones.h"

#define PHASE_ZONES (SIMCAM_PHASE_ZONES_X * SIMCAM_PHASE_ZONES_Y)

static void measure_contrast(const struct stream *stream, const struct frame *frame,
			     const float *weights, struct af_sample *sample)
{
	const struct simcam_noise *noise = &frame->parameters->p2.noise;
	double variance[AF_SCALES] = { 0 };
	double power = 1e-12, total = 1e-12;

	for (int i = 0; i < ZONE_COUNT; i++) {
		const struct simcam_zone *zone = zone_at(frame->statistics, i);
		const double focus[AF_SCALES] = { zone->focus_fine, zone->focus_coarse };
		double samples = zone->unclipped + zone->clipped;

		if (weights[i] <= 0 || !samples)
			continue;

		double shading = stream->zone_shading[i / SIMCAM_ZONES_X][i % SIMCAM_ZONES_X];
		double floor = shading *
			       (shading * noise->constant * zone->unclipped +
				noise->slope * MAX(zone->sum[1], 0)) /
			       samples;

		for (int s = 0; s < AF_SCALES; s++) {
			/* The fine measure bounds the noise even where the model is too low. */
			double most = MAX(floor, MIN(focus[AF_FINE], 2 * floor));

			sample->contrast[s] += weights[i] * (focus[s] - floor);
			variance[s] +=
				square(weights[i]) * 3 * most * MAX(focus[s], most) / samples;
		}
		sample->floor += weights[i] * floor;
		power += weights[i] * square(zone_green(zone));
		total += weights[i];
	}

	for (int s = 0; s < AF_SCALES; s++) {
		sample->contrast[s] /= power;
		sample->error[s] = sqrt(variance[s]) / power + 1e-9;
	}
	sample->floor /= power;
	sample->level = sqrt(power / total);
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
static void measure_phase(const struct frame *frame, const float *zone_weights,
			  struct af_sample *sample)
{
	const int across = SIMCAM_ZONES_X / SIMCAM_PHASE_ZONES_X;
	const int down = SIMCAM_ZONES_Y / SIMCAM_PHASE_ZONES_Y;
	float weights[SIMCAM_PHASE_ZONES_Y][SIMCAM_PHASE_ZONES_X] = { 0 };
	struct weighted votes[PHASE_ZONES];
	struct simcam_phase phases[PHASE_ZONES];
	float attention[PHASE_ZONES];
	float confidence = 0;
	int count = 0;

	for (int i = 0; i < ZONE_COUNT; i++)
		weights[i / SIMCAM_ZONES_X / down][i % SIMCAM_ZONES_X / across] += zone_weights[i];

	for (int i = 0; i < PHASE_ZONES; i++) {
		int x = i % SIMCAM_PHASE_ZONES_X, y = i / SIMCAM_PHASE_ZONES_X;
		struct simcam_phase phase = frame->statistics->phase[y][x];

		if (weights[y][x] <= 0 || !(phase.confidence > 0))
			continue;

		votes[count] = (struct weighted){ phase.shift, weights[y][x] };
		confidence += phase.confidence;
		attention[count] = weights[y][x];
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
	double seed = fabs(low) < fabs(high) ? low : high;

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

	measure_contrast(stream, frame, weights, &sample);
	if (stream->sensor.phase_detection)
		measure_phase(frame, weights, &sample);

	return sample;
}
