/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "ae-meter.h"

/* Brighter zones count as this, so that a lamp or a window cannot rule the exposure. */
#define LEVEL_CAP 0.7
/* A black frame tells little, so the exposure grows by at most this factor at once. */
#define MAX_GAIN 256
/* How far above white a clipped sample may be believed to lie. */
#define MAX_OVERLOAD 16
/* The share of the zones that counts as highlights. */
#define HIGHLIGHTS 0.03

static void read_bound(struct meter_bound *bound, struct conf *node, double quantile, double level,
		       double max_ev)
{
	bound->quantile = conf_number(conf_key(node, "quantile"), 0, 1, quantile);
	bound->level = conf_number(conf_key(node, "level"), 0.001, 0.95, level);
	bound->max_ev = conf_number(conf_key(node, "max_ev"), 0, 8, max_ev);
}

void meter_read_tuning(struct meter_tuning *tuning, struct conf *node)
{
	struct conf *spread = conf_key(node, "metering_spread");
	struct conf *constraints = conf_key(node, "constraints");

	tuning->target = conf_number(conf_key(node, "target"), 0.02, 0.5, MID_GREY);
	tuning->spread[SIMCAM_AE_METERING_CENTRE] =
		conf_number(conf_key(spread, "centre"), 0.02, 10, 0.3);
	tuning->spread[SIMCAM_AE_METERING_SPOT] =
		conf_number(conf_key(spread, "spot"), 0.02, 10, 0.05);
	tuning->spread[SIMCAM_AE_METERING_MATRIX] = INFINITY;
	read_bound(&tuning->normal, conf_key(constraints, "normal"), 0.98, 0.7, 0.5);
	read_bound(&tuning->highlight, conf_key(constraints, "highlight"), 0.99, 0.5, 3);
	read_bound(&tuning->shadows, conf_key(constraints, "shadows"), 0.2, 0.12, 2);
}

/* The summed level of a zone's unclipped samples: luma, or more for a vivid colour. */
static float level_sum(const struct simcam_zone *zone, const float gains[3])
{
	float red = zone->sum[0] * gains[0], green = zone->sum[1] * gains[1];
	float blue = zone->sum[2] * gains[2];

	return MAX(0.299f * red + 0.587f * green + 0.114f * blue, 0.5f * MAX(red, blue));
}

/*
 * Clipping hides how bright a zone is. Take it to have changed since the last frame as
 * the zones did that can be measured on both.
 */
static void update_brightness(struct meter *meter, const struct frame *frame, double exposure_s)
{
	const struct simcam_p2_params *p2 = &frame->parameters->p2;
	float least[ZONE_COUNT], hidden[ZONE_COUNT];
	double white = clipping_level(p2), before = 0, now = 0;

	for (int i = 0; i < ZONE_COUNT; i++) {
		const struct simcam_zone *zone = zone_at(frame->statistics, i);
		double scale = 1 / (MAX(zone->unclipped + zone->clipped, 1) * exposure_s);
		double sum = level_sum(zone, p2->gains);
		bool measured = !zone->clipped && sum > 0.002 * zone->unclipped;

		hidden[i] = zone->clipped * white * scale;
		least[i] = MAX(sum, 0) * scale + hidden[i];
		if (measured && meter->measured[i]) {
			before += meter->brightness[i];
			now += least[i];
		}
		meter->measured[i] = measured;
	}

	double change = before > 0 ? now / before : 1;

	for (int i = 0; i < ZONE_COUNT; i++)
		meter->brightness[i] = clamp(meter->brightness[i] * change, least[i],
					     least[i] + (MAX_OVERLOAD - 1) * hidden[i]);
}

/*
 * The exposure at which the capped zones average to `target`. They are averaged as
 * square roots, which is about how they look. `zones` is sorted.
 */
static double mean_exposure_s(const struct weighted *zones, int count, double target)
{
	double weight = 0, roots = 0;

	for (int i = 0; i < count; i++) {
		weight += zones[i].weight;
		roots += zones[i].weight * sqrtf(zones[i].value);
	}

	/* Take out the brightest zone for as long as it would pass the cap. */
	double wanted = weight * sqrt(target);

	for (int i = count - 1;
	     i > 0 && square(wanted) * zones[i].value > LEVEL_CAP * square(roots); i--) {
		wanted -= zones[i].weight * sqrt(LEVEL_CAP);
		roots -= zones[i].weight * sqrtf(zones[i].value);
	}

	return square(wanted / fmax(roots, 1e-9));
}

/* Move the exposure towards meeting `bound`: downwards for a `direction` of -1, else up. */
static double constrain(double exposure_s, const struct meter_bound *bound, int direction,
			const struct weighted *zones, int count)
{
	double brightness = fmax(weighted_quantile(zones, count, bound->quantile), 1e-9);
	double needed_ev = direction * log2(bound->level / (brightness * exposure_s));

	return exposure_s * exp2(direction * clamp(needed_ev, 0, bound->max_ev));
}

/* The zones in the crop by rising brightness, under metering weights and under even ones. */
static int sort_zones(const struct meter *meter, const float *centred, const float *even,
		      struct weighted *metered, struct weighted *all)
{
	int count = 0;

	/* The weight carries the zone's number through the sort. */
	for (int i = 0; i < ZONE_COUNT; i++) {
		if (even[i] > 0)
			all[count++] = (struct weighted){ meter->brightness[i], i };
	}
	weighted_sort(all, count);

	for (int i = 0; i < count; i++) {
		int zone = (int)all[i].weight;

		metered[i] = (struct weighted){ all[i].value, centred[zone] };
		all[i].weight = even[zone];
	}

	return count;
}

/* How much the strongest raw channel exceeds the metered level, and the share that is clipped. */
static void survey(const struct frame *frame, const float *weights, double *peak, double *clipped)
{
	const struct simcam_p2_params *p2 = &frame->parameters->p2;
	double peaks = 0, levels = 0, hidden = 0, samples = 1e-9;

	for (int i = 0; i < ZONE_COUNT; i++) {
		const struct simcam_zone *zone = zone_at(frame->statistics, i);

		peaks += weights[i] * MAX(zone->sum[0], MAX(zone->sum[1], zone->sum[2]));
		levels += weights[i] * level_sum(zone, p2->gains);
		hidden += weights[i] * zone->clipped;
		samples += weights[i] * (zone->clipped + zone->unclipped);
	}

	*peak = levels > 0 && peaks > 0 ? peaks / levels : 1 / clipping_level(p2);
	*clipped = hidden / samples;
}

/*
 * Steps that take a white frame for just white cannot overshoot. When two have not
 * been enough the light is far off, and longer strides pay.
 */
static double blind_stride(struct meter *meter, double clipped, double exposure_s)
{
	if (clipped < 0.98) {
		meter->blind_steps = 0;
	} else if (!meter->blind_steps || exposure_s < meter->blind_exposure_s / 2) {
		meter->blind_steps++;
		meter->blind_exposure_s = exposure_s;
	}

	return meter->blind_steps > 2 ? 3 : 1;
}

struct meter_reading meter_measure(struct meter *meter, const struct meter_tuning *tuning,
				   const struct simcam_sensor_info *sensor,
				   const struct frame *frame)
{
	const struct simcam_controls *controls = frame->controls;
	int mode = CLAMP(controls->ae.metering, 0, SIMCAM_AE_METERING_MATRIX);
	double actual_s = sensor_exposure_s(&frame->info->actual);
	float centred[ZONE_COUNT] = { 0 }, even[ZONE_COUNT] = { 0 };
	struct weighted metered[ZONE_COUNT], all[ZONE_COUNT];
	double peak, clipped;

	update_brightness(meter, frame, actual_s);
	zones_weigh(centred, sensor, &controls->crop, tuning->spread[mode]);
	zones_weigh(even, sensor, &controls->crop, INFINITY);
	survey(frame, centred, &peak, &clipped);

	int count = sort_zones(meter, centred, even, metered, all);

	if (!count)
		return (struct meter_reading){ .exposure_s = actual_s, .limit_s = actual_s };

	double mean_s =
		clamp(mean_exposure_s(metered, count, tuning->target), 1e-9, MAX_GAIN * actual_s) /
		blind_stride(meter, clipped, actual_s);
	struct meter_reading reading = { .limit_s = mean_s * 0.85 / (tuning->target * peak) };

	if (controls->ae.constraint == SIMCAM_AE_CONSTRAINT_HIGHLIGHT)
		reading.exposure_s = constrain(mean_s, &tuning->highlight, -1, all, count);
	else if (controls->ae.constraint == SIMCAM_AE_CONSTRAINT_SHADOWS)
		reading.exposure_s = constrain(mean_s, &tuning->shadows, 1, all, count);
	else
		reading.exposure_s = constrain(mean_s, &tuning->normal, -1, metered, count);

	reading.highlights = weighted_quantile(all, count, 1 - HIGHLIGHTS) * reading.exposure_s;
	reading.highlights_clipped = clipped > HIGHLIGHTS;
	return reading;
}
