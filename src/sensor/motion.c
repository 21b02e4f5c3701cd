/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "sensor/motion.h"

/* A short smear is sampled every half pixel, between pixels; a long one at whole pixels. */
#define MAX_FINE_SAMPLES 32
#define MAX_SAMPLES 96
/* Taps further back than this are not searched for a match: the path has moved on. */
#define RECENT_TAPS 8

static struct scene_point displacement(const struct scene *scene, int layer, uint64_t seed,
				       const struct view *view, double time_s)
{
	struct scene_point shake = scene_shake(scene, seed, time_s), own = { 0, 0 };

	if (layer >= 0)
		own = scene_displacement(scene, layer, time_s);
	return view_vector(view, (struct scene_point){ shake.x + own.x, shake.y + own.y });
}

void motion_follow(struct motion *motion, const struct scene *scene, int layer, uint64_t seed,
		   const struct view *view, const struct sensor_frame *frame)
{
	struct scene_point middle = displacement(scene, layer, seed, view, frame->middle_ns * 1e-9);
	/* A longer smear looks no different, and would need a plate without bounds. */
	double limit = view->frame.x1 / 2.0;

	motion->start_s = frame->exposure_start_ns * 1e-9;
	motion->step_s = (frame->readout_end_ns * 1e-9 - motion->start_s) / (MOTION_POINTS - 1);
	motion->reach = (struct box){ INT32_MAX, INT32_MAX, INT32_MIN, INT32_MIN };
	motion->still = true;

	for (int i = 0; i < MOTION_POINTS; i++) {
		struct scene_point at = displacement(scene, layer, seed, view,
						     motion->start_s + i * motion->step_s);

		at.x = CLAMP(at.x, middle.x - limit, middle.x + limit);
		at.y = CLAMP(at.y, middle.y - limit, middle.y + limit);
		motion->path[i] = at;
		motion->still &= at.x == 0 && at.y == 0;
		motion->reach = (struct box){
			MIN(motion->reach.x0, (int)floor(at.x)),
			MIN(motion->reach.y0, (int)floor(at.y)),
			MAX(motion->reach.x1, (int)ceil(at.x)),
			MAX(motion->reach.y1, (int)ceil(at.y)),
		};
	}
}

static struct scene_point position(const struct motion *motion, double time_s)
{
	double index = CLAMP((time_s - motion->start_s) / motion->step_s, 0, MOTION_POINTS - 1);
	int before = MIN((int)index, MOTION_POINTS - 2);
	const struct scene_point *path = &motion->path[before];

	return (struct scene_point){ lerp(path[0].x, path[1].x, index - before),
				     lerp(path[0].y, path[1].y, index - before) };
}

static double path_length(const struct motion *motion, double from_s, double to_s)
{
	struct scene_point last = position(motion, from_s);
	double length = 0;

	for (int i = 1; i <= 4; i++) {
		struct scene_point next = position(motion, lerp(from_s, to_s, i / 4.0));

		length += MAX(fabs(next.x - last.x), fabs(next.y - last.y));
		last = next;
	}

	return length;
}

/* Weights are rounded as a running total, so that they add up to exactly one. */
struct tally {
	struct smear *smear;
	double exact;
	int given;
};

static void add_tap(struct tally *tally, int dx, int dy, double weight)
{
	struct smear *smear = tally->smear;

	tally->exact += weight * FILTER_ONE;

	int share = (int)(tally->exact + 0.5) - tally->given;

	if (!share)
		return;
	tally->given += share;

	for (int i = smear->taps - 1; i >= MAX(smear->taps - RECENT_TAPS, 0); i--) {
		if (smear->dx[i] == dx && smear->dy[i] == dy) {
			smear->weights[i] = (int16_t)(smear->weights[i] + share);
			return;
		}
	}

	smear->dx[smear->taps] = dx;
	smear->dy[smear->taps] = dy;
	smear->weights[smear->taps++] = (int16_t)share;
}

void motion_smear(const struct motion *motion, double from_s, double to_s, struct smear *smear)
{
	struct tally tally = { smear, 0, 0 };

	smear->taps = 0;
	if (motion->still) {
		add_tap(&tally, 0, 0, 1);
		return;
	}

	double length = path_length(motion, from_s, to_s);
	bool fine = length < MAX_FINE_SAMPLES;
	int samples = (int)MIN(2 * length + 1, fine ? MAX_FINE_SAMPLES : MAX_SAMPLES);

	for (int i = 0; i < samples; i++) {
		struct scene_point at = position(motion, lerp(from_s, to_s, (i + 0.5) / samples));
		int x = (int)floor(at.x + (fine ? 0 : 0.5)),
		    y = (int)floor(at.y + (fine ? 0 : 0.5));
		double right = fine ? at.x - x : 0, down = fine ? at.y - y : 0;

		add_tap(&tally, x, y, (1 - right) * (1 - down) / samples);
		add_tap(&tally, x + 1, y, right * (1 - down) / samples);
		add_tap(&tally, x, y + 1, (1 - right) * down / samples);
		add_tap(&tally, x + 1, y + 1, right * down / samples);
	}
}
