/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "shot.h"

#include "base/random.h"

#define READ_NOISE_E 1.5

struct shot shot_of(shot_scene *scene, double electrons)
{
	struct shot shot = {
		.scene = scene,
		.size = { 512, 384 },
		.exposure = 1,
		.pitch = 1,
		.electrons = electrons,
	};

	for (int colour = 0; colour < 3; colour++)
		for (int y = 0; y < SIMCAM_SHADING_Y; y++)
			for (int x = 0; x < SIMCAM_SHADING_X; x++)
				shot.p1.shading[colour][y][x] = 1;
	return shot;
}

void shot_free(struct shot *shot)
{
	raw_frame_free(&shot->raw);
}

/* A rolling shutter makes the shift change down the frame. */
static double shift_of(const struct shot *shot, int y, int axis)
{
	double phase = 2.4 * shot->index + 1.9 * axis + 0.5 * y / shot->size.height;

	return shot->index ? shot->shake * sin(phase) : 0;
}

struct merge_frame shot_take(struct shot *shot)
{
	struct raw_format format = { shot->size.width, shot->size.height, shot->order, .bits = 14,
				     .white_level = CORRECTED_WHITE };
	struct simcam_noise noise = { pow(READ_NOISE_E / shot->electrons, 2), 1 / shot->electrons };
	uint64_t key = random_bits(shot->index, shot->order);

	shot_free(shot);
	assert_int_equal(raw_frame_alloc(&shot->raw, &format), 0);

	for (int y = 0; y < format.height; y++) {
		double dx = shift_of(shot, y, 0), dy = shift_of(shot, y, 1);

		for (int x = 0; x < format.width; x++) {
			double level =
				shot->exposure * shot->scene(shot, (x + 0.5) * shot->pitch + dx,
							     (y + 0.5) * shot->pitch + dy,
							     raw_colour(&format, x, y));

			level += sqrt(noise.constant + noise.slope * level) *
				 random_normal(key, y * format.width + x);
			corrected_plane(&shot->raw, y, x % 2)[x / 2] =
				(int16_t)lrint(CLAMP(level, -0.5, 1) * CORRECTED_WHITE);
		}
	}
	return (struct merge_frame){ &shot->raw, &shot->p1, 1, noise };
}

double shot_tint(const struct shot *shot, int colour)
{
	return shot->order == CFA_MONO ? 1 : (double[]){ 0.5, 1, 0.625 }[colour];
}

double shot_texture(const struct shot *shot, double x, double y, int colour)
{
	double level = 0.2 + 0.05 * sin(0.031 * x + 0.0002 * y * y) +
		       0.04 * sin(0.11 * y + 0.0003 * x * x) + 0.03 * sin(0.37 * x - 0.23 * y) +
		       0.02 * sin(0.45 * x + 0.71 * y);

	return level * shot_tint(shot, colour);
}

double shot_grey(const struct shot *shot, double x, double y, int colour)
{
	(void)x;
	(void)y;
	return 0.2 * shot_tint(shot, colour);
}

struct shot_error shot_error(const struct shot *shot, const struct raw_frame *frame,
			     struct simcam_rect area)
{
	struct shot first = *shot;
	double sum = 0, squares = 0, count = area.width * area.height;

	first.index = 0;
	for (int y = area.y; y < area.y + area.height; y++) {
		for (int x = area.x; x < area.x + area.width; x++) {
			double error = corrected_level(frame, x, y) -
				       shot->scene(&first, x + 0.5, y + 0.5,
						   raw_colour(&frame->format, x, y));

			sum += error;
			squares += error * error;
		}
	}
	return (struct shot_error){ sum / count, sqrt(squares / count) };
}

double shot_level(const struct raw_frame *frame, struct simcam_rect area, int colour)
{
	double sum = 0, count = 0;

	for (int y = area.y; y < area.y + area.height; y++) {
		for (int x = area.x; x < area.x + area.width; x++) {
			if (raw_colour(&frame->format, x, y) == colour) {
				sum += corrected_level(frame, x, y);
				count++;
			}
		}
	}
	return sum / count;
}

uint64_t shot_digest(const struct raw_frame *frame)
{
	uint64_t digest = 0;

	for (int y = 0; y < frame->format.height; y++)
		for (int x = 0; x < frame->format.width; x++)
			digest = random_bits(digest, corrected_plane(frame, y, x % 2)[x / 2]);
	return digest;
}

struct series series_merge_with(struct shot *shot, const double *exposures, int count, int threads,
				unsigned int cpu)
{
	struct series series = { .pool = pool_create(threads) };

	assert_non_null(series.pool);
	series.burst = burst_create(shot->size, series.pool, cpu);
	assert_non_null(series.burst);

	for (shot->index = 0; shot->index <= count; shot->index++) {
		shot->exposure = exposures && shot->index ? exposures[shot->index - 1] : 1;

		struct merge_frame frame = shot_take(shot);

		assert_int_equal(shot->index ? burst_add(series.burst, &frame, shot->exposure)
					     : burst_begin(series.burst, &frame),
				 0);
	}
	shot->index = 0;
	shot->exposure = 1;
	return series;
}

struct series series_merge(struct shot *shot, const double *exposures, int count)
{
	return series_merge_with(shot, exposures, count, 1, cpu_flags());
}

void series_free(struct series *series)
{
	burst_destroy(series->burst);
	pool_destroy(series->pool);
}
