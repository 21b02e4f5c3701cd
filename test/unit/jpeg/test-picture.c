/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The JPEG node's pixels, quality and buffers. */
#include "base/util.h"
#include "shot.h"
#include "unit.h"

/* The standard's first quantiser of luma is 16, and libjpeg documents how quality scales it. */
static int quantiser_for(int quality)
{
	int percent = quality < 50 ? 5000 / quality : 200 - 2 * quality;

	return CLAMP((16 * percent + 50) / 100, 1, 255);
}

static struct decoded encode_and_decode(struct shot *shot, pattern *expected)
{
	assert_int_equal(shot_encode(shot), 0);

	struct decoded decoded = decode(shot->job.output, shot->result.bytes, expected);

	assert_memory_equal(&decoded.size, &shot->size, sizeof(shot->size));
	assert_int_equal(decoded.quantiser, quantiser_for(shot->result.quality));
	return decoded;
}

/* At quality 100 only rounding is lost, so noise shows any sample that is out of place. */
static void assert_comes_back(int width, int height)
{
	struct shot shot = shot_make(width, height, pattern_noise);

	shot.job.quality = 100;
	shot_set_capacity(&shot, 4 * jpeg_capacity(shot.size));
	assert_near(encode_and_decode(&shot, pattern_noise).worst_error, 0, 2);
	shot_free(&shot);
}

static void every_sample_comes_back_at_every_alignment(void **state)
{
	(void)state;
	for (int width = 16; width <= 48; width += 2) {
		for (int height = 16; height <= 34; height += 2)
			assert_comes_back(width, height);
	}

	assert_comes_back(8032, 18);
	assert_comes_back(18, 6032);
}

static double flat(int plane, double x, double y)
{
	(void)x, (void)y;
	return plane ? 200 : 240;
}

static void partial_blocks_do_not_ring(void **state)
{
	struct shot shot = shot_make(34, 22, flat);

	(void)state;
	shot.job.quality = 50;
	assert_near(encode_and_decode(&shot, flat).worst_error, 0, 1);
	shot_free(&shot);
}

static void the_quality_is_the_one_asked_for(void **state)
{
	struct shot shot = shot_make(64, 48, pattern_ramps);

	(void)state;
	for (shot.job.quality = 1; shot.job.quality <= 100; shot.job.quality++) {
		encode_and_decode(&shot, pattern_ramps);
		assert_int_equal(shot.result.quality, shot.job.quality);
	}

	assert_int_equal(shot_encode(&shot), -EINVAL);
	assert_contains(shot.error.text, "101; expected 1 to 100");
	shot.job.quality = 0;
	assert_int_equal(shot_encode(&shot), -EINVAL);
	shot_free(&shot);
}

static void noise_fits_the_advertised_buffer_at_a_lower_quality(void **state)
{
	struct shot shot = shot_make(1280, 720, pattern_noise);

	(void)state;
	shot.job.quality = 100;
	shot.job.exif = &(struct jpeg_exif){ 0 };
	encode_and_decode(&shot, pattern_noise);
	assert_true(shot.result.quality < 100);
	/* It gave up no more than it had to. */
	assert_true(shot.result.bytes > shot.job.capacity * 0.7);
	shot_free(&shot);
}

static void a_buffer_of_any_size_is_filled_or_refused(void **state)
{
	struct shot shot = shot_make(32, 32, pattern_noise);
	int best = 0;

	(void)state;
	for (size_t capacity = 0; capacity < 3000; capacity++) {
		shot_set_capacity(&shot, capacity);
		if (!best && shot_encode(&shot) == -ENOSPC) {
			assert_contains(shot.error.text, "32x32 JPEG does not fit");
			continue;
		}

		encode_and_decode(&shot, pattern_noise);
		assert_true(best ? shot.result.quality >= best : capacity > 600);
		best = shot.result.quality;
	}

	assert_int_equal(best, shot.job.quality);
	shot_free(&shot);
}

static void the_bytes_owe_nothing_to_earlier_pictures(void **state)
{
	static const struct jpeg_exif exif = { .make = "odd", .time = { 1, 2 } };
	struct shot fresh = shot_make(202, 150, pattern_ramps);
	struct shot used = shot_make(202, 150, pattern_noise);

	(void)state;
	fresh.job.exif = &exif;
	assert_int_equal(shot_encode(&fresh), 0);

	used.job.exif = &(struct jpeg_exif){ .model = "another", .iso = 100 };
	shot_set_capacity(&used, 2000);
	assert_int_equal(shot_encode(&used), -ENOSPC);
	used.job.exif = NULL;
	shot_set_capacity(&used, 30000);
	assert_int_equal(shot_encode(&used), 0);
	assert_memory_equal(used.job.output + 6, "JFIF", 5);

	struct jpeg_job same = fresh.job;

	same.output = used.job.output;
	same.capacity = used.job.capacity;
	assert_int_equal(jpeg_encode(used.encoder, &same, &used.result, &used.error), 0);
	assert_int_equal(used.result.bytes, fresh.result.bytes);
	assert_memory_equal(used.job.output, fresh.job.output, fresh.result.bytes);
	shot_free(&fresh);
	shot_free(&used);
}

static void impossible_sizes_are_refused(void **state)
{
	static const struct simcam_size sizes[] = {
		{ 14, 16 }, { 16, 17 }, { 641, 480 }, { -16, 16 }, { 16, 65502 },
	};
	struct error error;

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(sizes); i++) {
		assert_null(jpeg_encoder_create(sizes[i], &error));
		assert_contains(error.text, "must be even, from 16 to 65500");
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(every_sample_comes_back_at_every_alignment),
		cmocka_unit_test(partial_blocks_do_not_ring),
		cmocka_unit_test(the_quality_is_the_one_asked_for),
		cmocka_unit_test(noise_fits_the_advertised_buffer_at_a_lower_quality),
		cmocka_unit_test(a_buffer_of_any_size_is_filled_or_refused),
		cmocka_unit_test(the_bytes_owe_nothing_to_earlier_pictures),
		cmocka_unit_test(impossible_sizes_are_refused),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
