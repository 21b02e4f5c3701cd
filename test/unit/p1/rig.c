/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "rig.h"

#include "base/cpu.h"
#include "base/random.h"
#include "base/util.h"

#include "unit.h"

struct raw_format rig_format(int width, int height, int bits)
{
	return (struct raw_format){ width, height, CFA_RGGB, .bits = bits,
				    .white_level = (1 << bits) - 1 };
}

struct raw_format rig_random_format(uint64_t key, int max_size)
{
	enum cfa_order order = rig_draw(&key, CFA_RGGB, CFA_MONO);
	bool quad = order != CFA_MONO && rig_draw(&key, 0, 2) == 0;
	int step = quad ? 4 : 2;
	/* The smallest frames have fewer cells than zones. */
	int limit = rig_draw(&key, 0, 3) ? max_size : 40;
	int width = rig_draw(&key, 32, limit) / step * step;
	int height = rig_draw(&key, 32, limit) / step * step;
	struct raw_format format = rig_format(width, height, rig_draw(&key, 8, 14));

	format.order = order;
	format.quad = quad;
	format.hflip = rig_draw(&key, 0, 1);
	format.vflip = rig_draw(&key, 0, 1);
	return format;
}

struct rig *rig_open_with(struct raw_format format, int threads, unsigned int cpu)
{
	struct rig *rig = test_calloc(1, sizeof(*rig));

	assert_int_equal(raw_frame_alloc(&rig->raw, &format), 0);
	rig->pool = pool_create(threads);
	assert_non_null(rig->pool);
	rig->p1 = p1_create(&format, rig->pool, cpu);
	assert_non_null(rig->p1);
	rig_set_shading(rig, 1);
	return rig;
}

struct rig *rig_open(struct raw_format format)
{
	return rig_open_with(format, 1, cpu_flags());
}

void rig_close(struct rig *rig)
{
	p1_destroy(rig->p1);
	pool_destroy(rig->pool);
	raw_frame_free(&rig->raw);
	test_free(rig);
}

void rig_expose(struct rig *rig, rig_scene *scene, const void *context)
{
	const struct raw_format *format = &rig->raw.format;

	for (int y = 0; y < format->height; y++) {
		for (int x = 0; x < format->width; x++) {
			double level = scene(context, x, y, raw_colour(format, x, y));
			long code =
				lrint(lerp(rig->params.black_level, format->white_level, level));

			raw_row(&rig->raw, y)[x] = CLAMP(code, 0, format->white_level);
		}
	}
}

const struct raw_frame *rig_run(struct rig *rig, int shrink)
{
	return p1_run(rig->p1, &rig->raw, &rig->params, shrink, &rig->statistics);
}

double rig_flat(const void *context, int x, int y, int colour)
{
	(void)x;
	(void)y;
	return ((const double *)context)[colour];
}

double rig_noisy(const void *context, int x, int y, int colour)
{
	const struct rig_noise *noise = context;

	(void)colour;
	return noise->mean + noise->sigma * random_normal(random_bits(1, y), x);
}

void rig_set_shading(struct rig *rig, float gain)
{
	for (int colour = 0; colour < 3; colour++)
		for (int y = 0; y < SIMCAM_SHADING_Y; y++)
			for (int x = 0; x < SIMCAM_SHADING_X; x++)
				rig->params.shading[colour][y][x] = gain;
}
