/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What the still path and the remosaic do better than the stream path. */
#include "base/cpu.h"
#include "base/random.h"
#include "base/util.h"

#include "picture.h"
#include "unit.h"

#define SIDE 256

static const float gains[3] = { 2, 1, 1.6f };

/* Grey stripes, as a sensor that needs `gains` sees them through the area of its pixels. */
struct stripes {
	double mean;
	double amplitude;
	/* In cycles per pixel, across and down. */
	double frequency[2];
	struct simcam_noise noise;
};

static struct stripes stripes_at(double amplitude, double frequency, double degrees)
{
	double angle = degrees * M_PI / 180;

	return (struct stripes){ 0.2, amplitude,
				 .frequency = { frequency * cos(angle), frequency * sin(angle) } };
}

static double stripe_phase(const struct stripes *stripes, int x, int y)
{
	return 2 * M_PI * (stripes->frequency[0] * x + stripes->frequency[1] * y);
}

static double see_stripes(const void *context, int x, int y, int colour)
{
	const struct stripes *stripes = context;
	double swing = stripes->amplitude;

	for (int axis = 0; axis < 2; axis++) {
		double half_turn = M_PI * stripes->frequency[axis];

		swing *= half_turn ? sin(half_turn) / half_turn : 1;
	}

	double level = (stripes->mean + swing * sin(stripe_phase(stripes, x, y))) / gains[colour];

	return level + sqrt(stripes->noise.constant + stripes->noise.slope * level) *
			       random_normal(random_bits(2, y), x);
}

/* In linear levels. */
struct finding {
	double means[3];
	/* Of the stripes in the luma, and the deviation of all else. */
	double amplitude;
	double luma_rest;
	double chroma;
};

static double linear_at(const struct picture *picture, int x, int y, int colour)
{
	double code = picture_at(picture, x, y, colour) / 255.0;

	return code < 0.04045 ? code / 12.92 : pow((code + 0.055) / 1.055, 2.4);
}

/* Over the columns from `left` on, for a quarter of the side. */
static struct finding examine(const struct picture *picture, const struct stripes *stripes,
			      int left)
{
	double count = SIDE / 4.0 * SIDE, squares = 0, mean = 0;
	struct finding found = { 0 };

	for (int y = 0; y < SIDE; y++) {
		for (int x = left; x < left + SIDE / 4; x++) {
			double rgb[3];

			for (int c = 0; c < 3; c++) {
				rgb[c] = linear_at(picture, x, y, c);
				found.means[c] += rgb[c] / count;
			}

			double luma = 0.299 * rgb[0] + 0.587 * rgb[1] + 0.114 * rgb[2];

			mean += luma / count;
			squares += luma * luma / count;
			found.amplitude += 2 * (luma - stripes->mean) *
					   sin(stripe_phase(stripes, x, y)) / count;
			found.chroma += (pow(rgb[0] - luma, 2) + pow(rgb[2] - luma, 2)) / count / 2;
		}
	}
	found.luma_rest = sqrt(fmax(squares - mean * mean - pow(found.amplitude, 2) / 2, 0));
	found.chroma = sqrt(found.chroma);
	return found;
}

static struct rig *open_rig(enum cfa_order order, bool quad)
{
	struct raw_format format = rig_format(SIDE, SIDE, 14);

	format.order = order;
	format.quad = quad;

	struct rig *rig = rig_open(format);

	rig->params.black_level = 2000;
	return rig;
}

static struct finding develop(struct rig *rig, const struct stripes *stripes, bool still, int left)
{
	struct simcam_size size = { SIDE, SIDE };
	struct picture picture =
		picture_alloc(P2_BGR888, size, (struct simcam_rect){ 0, 0, SIDE, SIDE });
	struct p2 *p2 = (still ? p2_create_still : p2_create)(size, size, rig->pool, cpu_flags());
	struct simcam_p2_params params = picture_plain_params();

	assert_non_null(p2);
	picture_set_tone(&params, picture_srgb);
	memcpy(params.gains, gains, sizeof(gains));
	params.noise = rig->params.noise = stripes->noise;
	params.denoise_sigmas = 3;
	rig_expose(rig, see_stripes, stripes);
	p2_expect_shading(p2, &rig->params);
	p2_run(p2, still ? p1_run_still(rig->p1, &rig->raw, &rig->params, gains) : rig_run(rig, 1),
	       1, &params, &picture.output, 1);

	struct finding found = examine(&picture, stripes, left);

	p2_destroy(p2);
	picture_free(&picture);
	return found;
}

static void denoise_leaves_less_noise_and_more_detail(void **state)
{
	(void)state;
	for (enum cfa_order order = CFA_RGGB; order <= CFA_MONO; order++) {
		struct rig *rig = open_rig(order, false);
		struct stripes flat = stripes_at(0, 0, 0);
		struct stripes fine = stripes_at(0.05, 0.2, 10 + 20 * order);

		flat.noise = fine.noise = (struct simcam_noise){ 1e-5f, 2e-3f };

		struct finding still = develop(rig, &flat, true, 96);
		struct finding stream = develop(rig, &flat, false, 96);
		double kept = develop(rig, &fine, true, 96).amplitude / fine.amplitude;
		double stream_kept = develop(rig, &fine, false, 96).amplitude / fine.amplitude;

		print_message(
			"# noise %.2f and colour noise %.2f of the stream's; detail %.2f, %.2f\n",
			still.luma_rest / stream.luma_rest, still.chroma / stream.chroma, kept,
			stream_kept);
		assert_true(still.luma_rest < 0.5 * stream.luma_rest);
		assert_true(order == CFA_MONO || still.chroma < 0.8 * stream.chroma);
		assert_true(kept > stream_kept);
		rig_close(rig);
	}
}

static void noisy_shadows_keep_their_level_and_colour(void **state)
{
	(void)state;
	for (int quad = 0; quad < 2; quad++) {
		struct rig *rig = open_rig(CFA_GRBG, quad);
		struct stripes dark = { 0.03, .noise = { 4e-5f, 4e-3f } };
		struct finding found = develop(rig, &dark, true, 96);

		for (int c = 0; c < 3; c++)
			assert_near(found.means[c], dark.mean, 0.03 * dark.mean);
		rig_close(rig);
	}
}

static void shaded_corners_are_denoised_as_well(void **state)
{
	struct stripes flat = { 0.1, .noise = { 1e-5f, 1e-3f } };
	struct rig *rig = open_rig(CFA_RGGB, false);

	(void)state;
	/* The array's right half, which the flip brings to the left. */
	rig->raw.format.hflip = true;
	p1_destroy(rig->p1);
	rig->p1 = p1_create(&rig->raw.format, rig->pool, cpu_flags());
	assert_non_null(rig->p1);
	for (int c = 0; c < 3; c++)
		for (int y = 0; y < SIMCAM_SHADING_Y; y++)
			for (int x = SIMCAM_SHADING_X / 2; x < SIMCAM_SHADING_X; x++)
				rig->params.shading[c][y][x] = 4;

	struct finding raised = develop(rig, &flat, true, 16);
	struct finding plain = develop(rig, &flat, true, 176);

	assert_near(raised.means[1], 0.4, 0.01);
	assert_true(raised.luma_rest / 4 < 1.2 * plain.luma_rest);
	rig_close(rig);
}

/* Binned pixels cannot show more than 0.25 cycles per pixel of the array. */
static void remosaic_resolves_beyond_the_binned_mode(void **state)
{
	static const double frequencies[] = { 0.1, 0.2, 0.25, 0.3, 0.35, 0.4 };
	static const double angles[] = { 0, 5, 20, 70, 90 };

	(void)state;
	for (size_t a = 0; a < ARRAY_SIZE(angles); a++) {
		struct rig *rig = open_rig(a % 4, true);

		for (size_t f = 0; f < ARRAY_SIZE(frequencies); f++) {
			struct stripes stripes = stripes_at(0.1, frequencies[f], angles[a]);
			struct finding found = develop(rig, &stripes, true, 96);

			assert_true(found.amplitude > 0.65 * stripes.amplitude);
			assert_true(found.luma_rest < 0.1 * stripes.amplitude);
			assert_true(found.chroma < 0.1 * stripes.amplitude);
		}
		rig_close(rig);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(denoise_leaves_less_noise_and_more_detail),
		cmocka_unit_test(noisy_shadows_keep_their_level_and_colour),
		cmocka_unit_test(shaded_corners_are_denoised_as_well),
		cmocka_unit_test(remosaic_resolves_beyond_the_binned_mode),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
