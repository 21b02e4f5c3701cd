/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The fusion of a monochrome frame into a colour one. */
#include "merge/dual.h"

#include "shot.h"

struct pair {
	struct shot colour;
	struct shot mono;
	struct dual_view view;
	struct pool *pool;
	struct dual *dual;
};

/* The monochrome frame has pixels of `pitch`, and as much light in all as the greens. */
static struct pair pair_of(shot_scene *scene, double electrons, double pitch)
{
	struct pair pair = { .colour = shot_of(scene, electrons),
			     .mono = shot_of(scene, electrons * pitch * pitch / 2) };

	pair.view = (struct dual_view){ 0, 0, 512 / pitch, 384 / pitch };
	pair.mono.size =
		(struct simcam_size){ 2 * (int)ceil(256 / pitch), 2 * (int)ceil(192 / pitch) };
	pair.mono.order = CFA_MONO;
	pair.mono.pitch = pitch;
	pair.mono.exposure = 1.7;
	pair.mono.electrons /= 1.7;
	return pair;
}

static struct merge_result fuse_with(struct pair *pair, int threads, unsigned int cpu)
{
	struct merge_frame colour = shot_take(&pair->colour), mono = shot_take(&pair->mono);

	pair->pool = pool_create(threads);
	assert_non_null(pair->pool);
	pair->dual = dual_create(pair->colour.size, pair->mono.size, pair->pool, cpu);
	assert_non_null(pair->dual);
	return dual_run(pair->dual, &colour, &mono, &pair->view);
}

static struct merge_result fuse(struct pair *pair)
{
	return fuse_with(pair, 1, cpu_flags());
}

static void pair_free(struct pair *pair)
{
	dual_destroy(pair->dual);
	pool_destroy(pair->pool);
	shot_free(&pair->colour);
	shot_free(&pair->mono);
}

/* The error counts lost detail and colour as well as noise. */
static double gain_db(const struct pair *pair, const struct raw_frame *fused,
		      struct simcam_rect area)
{
	return decibels(shot_error(&pair->colour, &pair->colour.raw, area).rms /
			shot_error(&pair->colour, fused, area).rms);
}

static void low_light_gains_3_db_at_each_scale(void **state)
{
	/* Those of simcam/mono against simcam/back, in its binned modes and shrunk. */
	static const double pitches[] = { 0.314, 0.627, 1.255, 2.51 };

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(pitches); i++) {
		struct pair pair = pair_of(shot_texture, 400, pitches[i]);
		struct simcam_rect whole = shot_whole(&pair.colour);

		pair.colour.order = i;

		struct merge_result result = fuse(&pair);
		double gain = gain_db(&pair, result.raw, whole);

		assert_between(gain, 3, 8);
		/* The model errs on the noisy side, most where the noise that is left is coarse. */
		assert_between(-decibels(result.noise.slope * 400) / 2, gain / 2, gain + 0.5);
		for (int colour = 0; colour < 3; colour++)
			assert_near(shot_level(result.raw, whole, colour) /
					    shot_level(&pair.colour.raw, whole, colour),
				    1, 0.003);
		pair_free(&pair);
	}
}

/* Bars of 8 pixels whose amplitude is a fifth of the noise at 60 electrons. */
static double faint_bars(const struct shot *shot, double x, double y, int colour)
{
	(void)y;
	return (0.2 + 0.0125 * sin(M_PI * x / 4)) * shot_tint(shot, colour);
}

static void detail_under_the_noise_is_mostly_kept(void **state)
{
	struct pair pair = pair_of(faint_bars, 60, 1.255);
	const struct raw_frame *fused = fuse(&pair).raw;
	double sum = 0;

	(void)state;
	for (int x = 0; x < 512; x++)
		sum += shot_level(fused, (struct simcam_rect){ x, 0, 1, 384 }, 1) *
		       sin(M_PI * (x + 0.5) / 4);
	assert_between(sum / 256 / 0.0125, 0.8, 1.05);
	pair_free(&pair);
}

static void good_light_is_left_alone(void **state)
{
	struct pair pair = pair_of(shot_texture, 80000, 1.255);
	uint64_t fused = shot_digest(fuse(&pair).raw);

	(void)state;
	assert_true(fused == shot_digest(&pair.colour.raw));
	pair_free(&pair);
}

/* Squares that the colour frame does not have. */
static double chequers(const struct shot *shot, double x, double y, int colour)
{
	return shot_grey(shot, x, y, colour) * (((int)(x / 11) + (int)(y / 11)) % 2 ? 2 : 0.3);
}

static void a_frame_that_disagrees_does_no_harm(void **state)
{
	struct pair pair = pair_of(shot_texture, 600, 1.255);

	(void)state;
	pair.mono.scene = chequers;

	const struct raw_frame *fused = fuse(&pair).raw;

	for (int y = 0; y < 384; y += 32)
		for (int x = 0; x < 512; x += 32)
			assert_between(gain_db(&pair, fused, (struct simcam_rect){ x, y, 32, 32 }),
				       -0.3, 6);
	pair_free(&pair);
}

static void a_covered_lens_changes_nothing(void **state)
{
	struct pair pair = pair_of(shot_grey, 60, 1.255);

	(void)state;
	pair.mono.exposure = 0;
	assert_near(gain_db(&pair, fuse(&pair).raw, shot_whole(&pair.colour)), 0, 0.1);
	pair_free(&pair);
}

/* The monochrome frame starts 100.3 pixels into the colour frame, and 20 above it. */
static double displaced(const struct shot *shot, double x, double y, int colour)
{
	return shot_texture(shot, x + 100.3, y - 20, colour);
}

static void the_view_may_reach_outside(void **state)
{
	struct pair pair = pair_of(shot_texture, 60, 1.255);

	(void)state;
	pair.mono.scene = displaced;
	pair.view.x = -100.3 / 1.255;
	pair.view.y = 20 / 1.255;

	const struct raw_frame *fused = fuse(&pair).raw;

	assert_near(gain_db(&pair, fused, (struct simcam_rect){ 0, 0, 88, 384 }), 0, 0);
	assert_between(gain_db(&pair, fused, (struct simcam_rect){ 112, 0, 400, 352 }), 3, 8);
	pair_free(&pair);
}

static void what_cannot_be_fused_is_handed_back(void **state)
{
	for (int fault = 0; fault < 4; fault++) {
		struct pair pair = pair_of(shot_grey, 60, 4);

		pair.colour.size = (struct simcam_size){ 32, 32 };
		pair.mono.order = fault == 0 ? CFA_RGGB : CFA_MONO;
		pair.view.width = fault == 1 ? 0 : 100;
		pair.view.x = fault == 2 ? NAN : 0;
		pair.view.y = fault == 3 ? 1e30 : 0;
		assert_ptr_equal(fuse(&pair).raw, &pair.colour.raw);
		pair_free(&pair);
	}
	(void)state;
}

static void threads_and_kernels_change_nothing(void **state)
{
	uint64_t key = 9;

	(void)state;
	for (int trial = 0; trial < 20; trial++) {
		struct pair pair = pair_of(shot_texture, 60, 1);
		uint64_t digests[2];

		pair.colour.order = trial % 5;
		pair.colour.size.width = 2 * rig_draw(&key, 16, 90);
		pair.colour.size.height = 2 * rig_draw(&key, 16, 90);
		pair.mono.size.width = 2 * rig_draw(&key, 16, 90);
		pair.mono.size.height = 2 * rig_draw(&key, 16, 90);
		pair.view = (struct dual_view){ rig_draw(&key, -30, 30), rig_draw(&key, -30, 30),
						rig_draw(&key, 32, 400), rig_draw(&key, 32, 400) };
		rig_draw_floats(&key, &pair.mono.p1, sizeof(pair.mono.p1), 1, 2, trial % 2);

		for (int n = 0; n < 2; n++) {
			digests[n] = shot_digest(fuse_with(&pair, 1 + 2 * n, n * cpu_flags()).raw);
			pair_free(&pair);
		}
		assert_true(digests[0] == digests[1]);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(low_light_gains_3_db_at_each_scale),
		cmocka_unit_test(detail_under_the_noise_is_mostly_kept),
		cmocka_unit_test(good_light_is_left_alone),
		cmocka_unit_test(a_frame_that_disagrees_does_no_harm),
		cmocka_unit_test(a_covered_lens_changes_nothing),
		cmocka_unit_test(the_view_may_reach_outside),
		cmocka_unit_test(what_cannot_be_fused_is_handed_back),
		cmocka_unit_test(threads_and_kernels_change_nothing),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
