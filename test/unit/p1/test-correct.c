/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The corrected raw, and the raw stream. */
#include "base/cpu.h"
#include "base/util.h"

#include "rig.h"
#include "unit.h"

/* A different tilted plane for each colour, which resampling must reproduce. */
static double plane_at(double x, double y, int colour)
{
	return 0.1 + 0.05 * colour + x * (0.003 - 0.001 * colour) + y * (0.001 + 0.001 * colour);
}

static double planes(const void *context, int x, int y, int colour)
{
	(void)context;
	return plane_at(x, y, colour);
}

static void black_and_white_levels_become_0_and_1(void **state)
{
	(void)state;
	for (int bits = 8; bits <= 14; bits++) {
		struct raw_format format = rig_format(70, 34, bits);

		format.white_level -= bits % 2 * 20;

		struct rig *rig = rig_open(format);
		double black = rig->params.black_level = (1 << bits) / 9.0f;

		rig_expose(rig, rig_noisy, &(struct rig_noise){ 0.5, 0.4 });

		const struct raw_frame *out = rig_run(rig, 1);

		for (int y = 0; y < format.height; y++)
			for (int x = 0; x < format.width; x++)
				assert_near(corrected_level(out, x, y),
					    (raw_row(&rig->raw, y)[x] - black) /
						    (format.white_level - black),
					    1e-4);
		rig_close(rig);
	}
}

static double gain_at(double across, double down, int colour)
{
	return 0.6 + (1 + colour) * across * across + 2 * down + across * down;
}

static void shading_stays_with_the_array(void **state)
{
	(void)state;
	for (int flips = 0; flips < 4; flips++) {
		struct raw_format format = rig_format(202, 150, 14);

		format.order = flips;
		format.hflip = flips & 1;
		format.vflip = flips & 2;

		struct rig *rig = rig_open(format);

		/* A first run with other gains, which must not linger. */
		rig_expose(rig, rig_flat, (double[]){ 0.125, 0.125, 0.125 });
		rig_run(rig, 1);
		for (int c = 0; c < 3; c++)
			for (int y = 0; y < SIMCAM_SHADING_Y; y++)
				for (int x = 0; x < SIMCAM_SHADING_X; x++)
					rig->params.shading[c][y][x] =
						gain_at(x / 32.0, y / 24.0, c);

		const struct raw_frame *out = rig_run(rig, 1);

		for (int y = 0; y < format.height; y++) {
			for (int x = 0; x < format.width; x++) {
				double across = fabs(format.hflip - (x + 0.5) / format.width);
				double down = fabs(format.vflip - (y + 0.5) / format.height);

				assert_near(corrected_level(out, x, y) * 8,
					    gain_at(across, down, raw_colour(&format, x, y)),
					    0.003);
			}
		}
		rig_close(rig);
	}
}

static void defects_go_and_the_rest_stays(void **state)
{
	static const int spots[][2] = { { 0, 0 },  { 63, 47 }, { 1, 30 },
					{ 40, 1 }, { 20, 20 }, { 21, 20 } };
	struct rig *rig = rig_open(rig_format(64, 48, 14));

	(void)state;
	rig->params.noise = (struct simcam_noise){ 2e-5, 2e-4 };
	rig_expose(rig, rig_noisy, &(struct rig_noise){ 0.4, 0.01 });
	for (size_t i = 0; i < ARRAY_SIZE(spots); i++)
		raw_row(&rig->raw, spots[i][1])[spots[i][0]] = i % 2 ? 16383 : 5000;
	/* A line one pixel wide is detail. */
	for (int y = 0; y < 48; y++)
		raw_row(&rig->raw, y)[50] = 15000;

	for (int sigmas = 0; sigmas <= 5; sigmas += 5) {
		size_t changed = 0;

		rig->params.defect_sigmas = sigmas;

		const struct raw_frame *out = rig_run(rig, 1);

		for (int y = 0; y < 48; y++)
			for (int x = 0; x < 64; x++)
				changed += fabs(corrected_level(out, x, y) -
						raw_row(&rig->raw, y)[x] / 16383.0) > 1e-4;
		assert_int_equal(changed, sigmas ? ARRAY_SIZE(spots) : 0);
		for (size_t i = 0; i < ARRAY_SIZE(spots) && sigmas; i++)
			assert_near(corrected_level(out, spots[i][0], spots[i][1]), 0.4, 0.035);
	}
	rig_close(rig);
}

static void check_resized(const struct raw_frame *out, int shrink)
{
	for (int y = 0; y < out->format.height; y++) {
		for (int x = 0; x < out->format.width; x++) {
			bool border = MIN(x, y) < 2 || x >= out->format.width - 2 ||
				      y >= out->format.height - 2;
			double expected =
				plane_at((x + 0.5) * shrink - 0.5, (y + 0.5) * shrink - 0.5,
					 raw_colour(&out->format, x, y));

			/* Inside, that is a fifth of an input pixel. */
			assert_near(corrected_level(out, x, y), expected, border ? 0.01 : 2e-4);
		}
	}
}

static void resizing_puts_each_colour_in_its_place(void **state)
{
	(void)state;
	for (int kind = 0; kind <= CFA_MONO + 4; kind++) {
		bool quad = kind > CFA_MONO;
		struct raw_format format = rig_format(quad ? 140 : 142, quad ? 100 : 102, 14);

		format.order = kind % (CFA_MONO + 1);
		format.quad = quad;

		struct rig *rig = rig_open(format);

		rig_expose(rig, planes, NULL);
		for (int shrink = P1_MAX_SHRINK; shrink; shrink /= 2) {
			const struct raw_frame *out = rig_run(rig, shrink);

			assert_int_equal(out->format.width, format.width / shrink & ~1);
			assert_int_equal(out->format.height, format.height / shrink & ~1);
			assert_int_equal(out->format.order, format.order);
			assert_false(out->format.quad);
			check_resized(out, shrink);
		}
		rig_close(rig);
	}
}

static void assert_same_frames(const struct raw_frame *one, const struct raw_frame *other)
{
	for (int y = 0; y < one->format.height; y++)
		for (int phase = 0; phase < 2; phase++)
			assert_memory_equal(corrected_plane(one, y, phase),
					    corrected_plane(other, y, phase), one->format.width);
}

static void a_still_keeps_flat_colours_up_to_the_borders(void **state)
{
	static const float gains[] = { 2.1f, 1, 1.4f };
	static const double colours[][3] = { { 0.7, 0.2, 0.01 }, { 1, 1, 1 }, { 0, 0, 0 } };

	(void)state;
	for (uint64_t round = 0; round < 45; round++) {
		struct raw_format format = rig_random_format(round, 300);
		struct rig *rig = rig_open(format);
		const double *levels = colours[round % 3];

		rig_expose(rig, rig_flat, levels);

		const struct raw_frame *out = p1_run_still(rig->p1, &rig->raw, &rig->params, gains);

		for (int y = 0; y < format.height; y++)
			for (int x = 0; x < format.width; x++)
				assert_near(corrected_level(out, x, y),
					    levels[raw_colour(&out->format, x, y)],
					    round % 3 ? 0 : 0.003);
		rig_close(rig);
	}
}

static void any_threads_and_kernels_give_the_same(void **state)
{
	(void)state;
	for (uint64_t round = 0; round < 60; round++) {
		struct raw_format format = rig_random_format(round, round ? 300 : 1200);
		struct rig *a = rig_open_with(format, 1, 0);
		struct rig *b = rig_open_with(format, 2 + round % 8, cpu_flags());
		uint64_t key = round;
		bool wild = round % 2;

		rig_expose(a, rig_noisy, &(struct rig_noise){ 0.2, 0.3 });
		rig_draw_floats(&key, &a->params, sizeof(a->params), 0.3, round % 3 ? 3 : 9, wild);
		rig_draw_floats(&key, &a->params.noise, sizeof(a->params.noise), 0, 1e-3, wild);
		rig_draw_floats(&key, &a->params.black_level, sizeof(float), 0, 100, wild);
		assert_null(rig_run(a, 0));

		struct simcam_statistics alone = a->statistics;

		for (int shrink = 1; shrink <= P1_MAX_SHRINK; shrink *= 2) {
			const struct raw_frame *one = rig_run(a, shrink);
			const struct raw_frame *other =
				p1_run(b->p1, &a->raw, &a->params, shrink, &b->statistics);

			assert_memory_equal(&b->statistics, &alone, sizeof(alone));
			assert_same_frames(one, other);
		}

		float gains[3];

		rig_draw_floats(&key, gains, sizeof(gains), 0.5, 4, wild);
		assert_same_frames(format.quad ? p1_run_still(a->p1, &a->raw, &a->params, gains)
					       : rig_run(a, 1),
				   p1_run_still(b->p1, &a->raw, &a->params, gains));
		rig_close(a);
		rig_close(b);
	}
}

static void raw_stream_has_the_standard_layouts(void **state)
{
	static const uint16_t codes[] = { 0xabc, 0x123, 0xfed, 0x456 };
	static const struct {
		int bits;
		bool packed;
		/* Of a row of 34 pixels. */
		int size;
		uint8_t start[8];
	} cases[] = {
		{ 8, false, 34, { 0xab, 0x12, 0xfe, 0x45, 0xab, 0x12, 0xfe, 0x45 } },
		{ 10, false, 68, { 0xaf, 0x02, 0x48, 0x00, 0xfb, 0x03, 0x15, 0x01 } },
		{ 16, false, 68, { 0xc0, 0xab, 0x30, 0x12, 0xd0, 0xfe, 0x60, 0x45 } },
		{ 10, true, 45, { 0xab, 0x12, 0xfe, 0x45, 0x73, 0xab, 0x12, 0xfe } },
		{ 12, true, 51, { 0xab, 0x12, 0x3c, 0xfe, 0x45, 0x6d, 0xab, 0x12 } },
		{ 14, true, 63, { 0xab, 0x12, 0xfe, 0x45, 0x30, 0x43, 0x63, 0xab } },
	};
	struct rig *rig = rig_open(rig_format(34, 70, 12));
	uint8_t rows[70][71];

	(void)state;
	for (int y = 0; y < 70; y++)
		for (int x = 0; x < 34; x++)
			raw_row(&rig->raw, y)[x] = codes[x % 4];

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		memset(rows, 0x99, sizeof(rows));
		p1_write_raw(rig->p1, &rig->raw, cases[i].bits, cases[i].packed, rows[0],
			     sizeof(rows[0]));
		for (int y = 0; y < 70; y++) {
			assert_memory_equal(rows[y], cases[i].start, sizeof(cases[i].start));
			for (int x = 0; x < 71; x++)
				assert_int_equal(rows[y][x] == 0x99, x >= cases[i].size);
		}
	}
	rig_close(rig);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(black_and_white_levels_become_0_and_1),
		cmocka_unit_test(shading_stays_with_the_array),
		cmocka_unit_test(defects_go_and_the_rest_stays),
		cmocka_unit_test(resizing_puts_each_colour_in_its_place),
		cmocka_unit_test(a_still_keeps_flat_colours_up_to_the_borders),
		cmocka_unit_test(any_threads_and_kernels_give_the_same),
		cmocka_unit_test(raw_stream_has_the_standard_layouts),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
