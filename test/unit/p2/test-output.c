/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* P2's crop, scaler and formats, and the stage as a whole. */
#include "base/cpu.h"
#include "base/util.h"

#include "picture.h"
#include "unit.h"

/* Y, Cb and Cr, or R, G and B on a scale of 255. */
static void decode(const struct picture *picture, int x, int y, double values[3])
{
	enum p2_format format = picture->output.format;
	const uint8_t *row = picture_row(picture, 0, y);
	bool swapped = format == P2_NV21 || format == P2_RGB888 || format == P2_XRGB8888;

	for (int c = 0; c < 3; c++) {
		int place = swapped ? 2 - c : c;
		int top = c == 1 ? 63 : 31;

		switch (format) {
		case P2_NV12:
		case P2_NV21:
			values[c] =
				c ? picture_row(picture, 1, y / 2)[(x & ~1) + ((c - 1) ^ swapped)]
				  : row[x];
			break;
		case P2_YUV420:
			values[c] = c ? picture_row(picture, c, y / 2)[x / 2] : row[x];
			break;
		case P2_YUYV:
			values[c] = row[c ? 2 * (x & ~1) + 2 * c - 1 : 2 * x];
			break;
		case P2_RGB888:
		case P2_BGR888:
			values[c] = row[3 * x + place];
			break;
		case P2_XRGB8888:
		case P2_XBGR8888:
			values[c] = row[4 * x + place];
			assert_int_equal(row[4 * x + 3], 255);
			break;
		case P2_RGB565:
			values[c] = ((row[2 * x] | row[2 * x + 1] << 8) >> (c ? 10 - 5 * c : 11) &
				     top) *
				    255.0 / top;
			break;
		}
	}
}

/* What decode() should give for a colour, by the formulas of the ITU recommendations. */
static void encode(const struct p2_output *output, const double rgb[3], double values[3])
{
	static const double weights[][3] = {
		[P2_REC601] = { 0.299, 0.587, 0.114 },
		[P2_REC709] = { 0.2126, 0.7152, 0.0722 },
		[P2_REC2020] = { 0.2627, 0.6780, 0.0593 },
	};
	static const double divisors[][2] = { { 1.772, 1.402 },
					      { 1.8556, 1.5748 },
					      { 1.8814, 1.4746 } };
	double luma = 0;

	for (int c = 0; c < 3; c++) {
		values[c] = 255 * rgb[c];
		luma += weights[output->encoding][c] * rgb[c];
	}
	if (output->format > P2_YUYV)
		return;

	values[0] = output->full_range ? 255 * luma : 16 + 219 * luma;
	for (int c = 0; c < 2; c++)
		values[1 + c] = 128 + (output->full_range ? 255 : 224) * (rgb[2 - 2 * c] - luma) /
					      divisors[output->encoding][c];
}

static void formats_have_their_layouts_matrices_and_ranges(void **state)
{
	struct simcam_p2_params params = picture_plain_params();
	struct rig *rig = rig_open(rig_format(38, 32, 8));

	(void)state;
	/* The corners of the colour cube, and a colour inside it. */
	for (int colour = 0; colour <= 8; colour++) {
		double corner[] = { colour & 1, colour >> 1 & 1, colour >> 2 };
		const double *rgb = colour < 8 ? corner : (double[]){ 0.8, 0.4, 0.2 };

		rig_expose(rig, rig_flat, rgb);
		for (int kind = 0; kind < 6 * (P2_RGB565 + 1); kind++) {
			struct picture picture =
				picture_alloc(kind / 6, (struct simcam_size){ 38, 18 },
					      (struct simcam_rect){ 0, 0, 38, 18 });
			double expected[3];
			double values[3];

			picture.output.encoding = kind % 3;
			picture.output.full_range = kind % 2;
			picture_develop(rig, &params, &picture);
			encode(&picture.output, rgb, expected);
			for (int i = 0; i < 3 * 38 * 18; i++) {
				decode(&picture, i / 3 % 38, i / 3 / 38, values);
				assert_near(values[i % 3], expected[i % 3],
					    kind / 6 == P2_RGB565 ? 4.2 : 0.55);
			}
			picture_free(&picture);
		}
	}
	rig_close(rig);
}

/* Slow enough for the demosaic and the scaler to follow, yet steep enough to show a shift. */
static double wave_at(double period, double x, double y, int colour)
{
	return 0.5 + 0.2 * sin(2 * M_PI * x / period + colour) +
	       0.2 * sin(2 * M_PI * y / period - colour);
}

static double waves(const void *context, int x, int y, int colour)
{
	return wave_at(*(const double *)context, x, y, colour);
}

/* The error of one value, whose sample lies at the centre of the pixels that share it. */
static double wave_error(const struct picture *picture, double period, int x, int y, int c)
{
	const struct p2_output *out = &picture->output;
	double across = c && out->format <= P2_YUYV ? x | 1 : x + 0.5;
	double down = c && out->format < P2_YUYV ? y | 1 : y + 0.5;
	double rgb[3];
	double expected[3];
	double values[3];

	for (int n = 0; n < 3; n++)
		rgb[n] = wave_at(period,
				 out->crop.x + across * out->crop.width / out->size.width - 0.5,
				 out->crop.y + down * out->crop.height / out->size.height - 0.5, n);
	encode(out, rgb, expected);
	decode(picture, x, y, values);
	return values[c] - expected[c];
}

static void crop_and_scale_keep_things_in_place(void **state)
{
	static const struct {
		struct simcam_rect crop;
		struct simcam_size size;
		double period;
	} cases[] = {
		{ { 20, 30, 100, 80 }, { 100, 80 }, 60 },
		{ { 21, 31, 100, 80 }, { 100, 80 }, 60 },
		{ { 11, 7, 111, 89 }, { 100, 80 }, 60 },
		{ { 4, 9, 41, 33 }, { 202, 90 }, 60 },
		{ { 0, 0, 600, 400 }, { 300, 200 }, 90 },
		{ { 3, 2, 590, 390 }, { 160, 100 }, 150 },
		{ { 0, 0, 600, 400 }, { 62, 46 }, 400 },
		{ { 5, 100, 595, 50 }, { 16, 300 }, 1500 },
	};
	static const enum p2_format formats[] = { P2_NV12, P2_YUYV, P2_RGB888 };
	struct simcam_p2_params params = picture_plain_params();
	struct rig *rig = rig_open(rig_format(600, 400, 12));

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		struct simcam_size size = cases[i].size;
		int count = 3 * size.width * size.height;

		rig_expose(rig, waves, &cases[i].period);
		for (size_t f = 0; f < ARRAY_SIZE(formats); f++) {
			struct picture picture = picture_alloc(formats[f], size, cases[i].crop);
			double squares = 0;

			picture_develop(rig, &params, &picture);
			for (int n = 0; n < count; n++) {
				double error =
					wave_error(&picture, cases[i].period, n / 3 % size.width,
						   n / 3 / size.width, n % 3);

				assert_near(error, 0, 6);
				squares += error * error;
			}
			/* A shift of a quarter of an output pixel would give more than this. */
			assert_near(sqrt(squares / count), 0, 0.7);
			picture_free(&picture);
		}
	}
	rig_close(rig);
}

static void scaling_down_removes_what_would_alias(void **state)
{
	static const int sizes[] = { 240, 130, 100, 34, 16 };
	struct simcam_p2_params params = picture_plain_params();
	struct raw_format format = rig_format(480, 480, 12);

	(void)state;
	format.order = CFA_MONO;

	struct rig *rig = rig_open(format);

	for (size_t i = 0; i < ARRAY_SIZE(sizes); i++) {
		struct picture picture =
			picture_alloc(P2_BGR888, (struct simcam_size){ sizes[i], sizes[i] },
				      (struct simcam_rect){ 0, 0, 480, 480 });

		/* Point sampling would turn this into a slow wave of 102 codes. */
		rig_expose(rig, waves, &(double){ 1.1 * 480 / sizes[i] });
		picture_develop(rig, &params, &picture);
		for (int y = 2; y < sizes[i] - 2; y++)
			for (int x = 2; x < sizes[i] - 2; x++)
				assert_near(picture_at(&picture, x, y, 1), 127.5, 7);
		picture_free(&picture);
	}
	rig_close(rig);
}

static struct simcam_p2_params random_params(uint64_t *key, bool wild)
{
	struct simcam_p2_params params = picture_plain_params();

	picture_set_tone(&params, picture_srgb);
	params.noise = (struct simcam_noise){ 1e-4, 1e-2 };
	params.denoise_sigmas = rig_draw(key, 0, 3);
	params.sharpen_amount = rig_draw(key, 0, 3);
	if (wild)
		rig_draw_floats(key, &params, sizeof(params), -0.2, 2, true);
	return params;
}

static void a_crop_equals_that_part_of_the_whole(void **state)
{
	(void)state;
	for (uint64_t round = 0; round < 30; round++) {
		struct rig *rig = rig_open(rig_random_format(round, 150));
		uint64_t key = round;
		struct simcam_p2_params params = random_params(&key, false);
		struct simcam_rect crop = { .width = 2 * rig_draw(&key, 8, 16), .height = 16 };

		crop.x = rig_draw(&key, 0, rig->raw.format.width - crop.width);
		crop.y = rig_draw(&key, 0, rig->raw.format.height - crop.height);
		rig_expose(rig, rig_noisy, &(struct rig_noise){ 0.3, 0.1 });

		struct picture whole = picture_of(rig, &params);
		struct picture part = picture_alloc(
			P2_BGR888, (struct simcam_size){ crop.width, crop.height }, crop);

		picture_develop(rig, &params, &part);
		for (int y = 0; y < crop.height; y++)
			assert_memory_equal(picture_row(&part, 0, y),
					    picture_row(&whole, 0, crop.y + y) + 3 * crop.x,
					    3 * crop.width);
		picture_free(&whole);
		picture_free(&part);
		rig_close(rig);
	}
}

#define MAX_OUTPUT 200

static struct picture random_picture(uint64_t *key, const struct raw_format *input)
{
	struct simcam_rect crop = { 0, 0, input->width, input->height };
	struct simcam_size size;

	if (rig_draw(key, 0, 3)) {
		crop.width = rig_draw(key, 8, input->width);
		crop.height = rig_draw(key, 8, input->height);
		crop.x = rig_draw(key, 0, input->width - crop.width);
		crop.y = rig_draw(key, 0, input->height - crop.height);
	}
	for (int axis = 0; axis < 2; axis++) {
		int same = (axis ? crop.height : crop.width) & ~1;
		int choices[] = { 16, MAX_OUTPUT, CLAMP(same, 16, MAX_OUTPUT),
				  2 * rig_draw(key, 8, MAX_OUTPUT / 2) };

		*(axis ? &size.height : &size.width) = choices[rig_draw(key, 0, 3)];
	}
	return picture_alloc(rig_draw(key, P2_NV12, P2_RGB565), size, crop);
}

/* Make two outputs at once with `tested`, and each alone with a new C stage on one thread. */
static void compare_runs(struct rig *rig, struct p2 *tested, uint64_t key)
{
	int shrink = 1 << rig_draw(&key, 0, 2);
	const struct raw_frame *input = rig_run(rig, shrink);
	struct simcam_p2_params params = random_params(&key, rig_draw(&key, 0, 2) == 0);
	struct picture pictures[] = { random_picture(&key, &input->format),
				      random_picture(&key, &input->format) };

	p2_run(tested, input, shrink, &params,
	       (struct p2_output[]){ pictures[0].output, pictures[1].output }, 2);

	for (int i = 0; i < 2; i++) {
		const struct p2_output *output = &pictures[i].output;
		struct picture alone = picture_alloc(output->format, output->size, output->crop);
		struct p2 *reference = PICTURE_CREATE_P2(
			(struct simcam_size){ input->format.width, input->format.height },
			output->size, rig->pool, 0);

		assert_non_null(reference);
		p2_run(reference, input, shrink, &params, &alone.output, 1);
		for (int plane = 0; plane < 3; plane++)
			for (int y = 0; y < alone.extents[plane].height; y++)
				assert_memory_equal(picture_row(&alone, plane, y),
						    picture_row(&pictures[i], plane, y),
						    alone.extents[plane].width);
		p2_destroy(reference);
		picture_free(&alone);
		picture_free(&pictures[i]);
	}
}

static void any_threads_kernels_and_company_give_the_same(void **state)
{
	(void)state;
	for (uint64_t round = 0; round < 40; round++) {
		struct raw_format format = rig_random_format(round, 600);
		struct rig *rig = rig_open(format);
		struct pool *pool = pool_create(1 + round % 5);

		assert_non_null(pool);

		struct p2 *tested = PICTURE_CREATE_P2(
			(struct simcam_size){ format.width, format.height },
			(struct simcam_size){ MAX_OUTPUT, MAX_OUTPUT }, pool, cpu_flags());

		assert_non_null(tested);
		rig->params.black_level = format.white_level / 4.0f;
		rig_expose(rig, rig_noisy, &(struct rig_noise){ 0.3, round % 2 ? 0.1 : 5 });
		for (int run = 0; run < 6; run++)
			compare_runs(rig, tested, round * 6 + run);
		p2_destroy(tested);
		pool_destroy(pool);
		rig_close(rig);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(formats_have_their_layouts_matrices_and_ranges),
		cmocka_unit_test(crop_and_scale_keep_things_in_place),
		cmocka_unit_test(scaling_down_removes_what_would_alias),
		cmocka_unit_test(a_crop_equals_that_part_of_the_whole),
		cmocka_unit_test(any_threads_kernels_and_company_give_the_same),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
