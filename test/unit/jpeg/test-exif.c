/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A still's EXIF data and thumbnail, as libexif reads them. The codes are the standard's. */
#include <libexif/exif-data.h>

#include "base/util.h"
#include "shot.h"
#include "unit.h"

/* Of the last still. */
static ExifData *data;

static int forget(void **state)
{
	(void)state;
	exif_data_unref(data);
	data = NULL;
	return 0;
}

static void take_picture(int width, int height, pattern *draw, const struct jpeg_exif *exif)
{
	struct shot shot = shot_make(width, height, draw);

	shot.job.exif = exif;
	assert_int_equal(shot_encode(&shot), 0);
	/* EXIF wants to be the first segment, and JFIF to be absent. */
	assert_memory_equal(shot.job.output, "\xff\xd8\xff\xe1", 4);

	forget(NULL);
	data = exif_data_new();
	/* It would add what is missing. */
	exif_data_unset_option(data, EXIF_DATA_OPTION_FOLLOW_SPECIFICATION);
	exif_data_load_data(data, shot.job.output, shot.result.bytes);
	shot_free(&shot);
}

static void take(const struct jpeg_exif *exif)
{
	take_picture(64, 48, pattern_ramps, exif);
}

static const ExifEntry *find(ExifTag tag)
{
	const ExifEntry *entry = exif_content_get_entry(data->ifd[EXIF_IFD_0], tag);

	return entry ? entry : exif_content_get_entry(data->ifd[EXIF_IFD_EXIF], tag);
}

static const char *text(ExifTag tag)
{
	const ExifEntry *entry = find(tag);

	return entry && entry->format == EXIF_FORMAT_ASCII ? (const char *)entry->data : "absent";
}

static double number(ExifTag tag)
{
	const ExifEntry *entry = find(tag);
	ExifByteOrder order = exif_data_get_byte_order(data);

	if (!entry)
		return NAN;
	if (entry->format == EXIF_FORMAT_SHORT)
		return exif_get_short(entry->data, order);

	ExifRational value = exif_get_rational(entry->data, order);

	if (entry->format == EXIF_FORMAT_SRATIONAL)
		return (double)(int32_t)value.numerator / value.denominator;
	return (double)value.numerator / value.denominator;
}

static void the_settings_come_back(void **state)
{
	(void)state;
	take(&(struct jpeg_exif){
		.make = "simcam",
		.model = "back",
		.software = "simcam 1.2",
		.exposure_us = 33331,
		.iso = 249.6,
		.f_number = 1.8f,
		.focal_length_mm = 4.73,
		.subject_distance_m = 0.125,
		.digital_zoom = 2.5,
		.exposure_bias_ev = -2.0 / 3,
		.exposure_mode = JPEG_EXPOSURE_BRACKET,
		.white_balance = JPEG_WHITE_BALANCE_MANUAL,
		.metering = JPEG_METERING_MATRIX,
		.scene = JPEG_SCENE_NIGHT,
		.orientation = 6,
	});

	assert_string_equal(text(EXIF_TAG_MAKE), "simcam");
	assert_string_equal(text(EXIF_TAG_MODEL), "back");
	assert_string_equal(text(EXIF_TAG_SOFTWARE), "simcam 1.2");
	assert_near(number(EXIF_TAG_EXPOSURE_TIME), 0.033331, 1e-12);
	assert_near(number(EXIF_TAG_ISO_SPEED_RATINGS), 250, 0);
	assert_near(number(EXIF_TAG_FNUMBER), 1.8, 1e-12);
	assert_near(number(EXIF_TAG_FOCAL_LENGTH), 4.73, 1e-12);
	assert_near(number(EXIF_TAG_SUBJECT_DISTANCE), 0.125, 0);
	assert_near(number(EXIF_TAG_DIGITAL_ZOOM_RATIO), 2.5, 0);
	assert_near(number(EXIF_TAG_EXPOSURE_BIAS_VALUE), -2.0 / 3, 1e-12);
	assert_near(number(EXIF_TAG_EXPOSURE_MODE), 2, 0);
	assert_near(number(EXIF_TAG_WHITE_BALANCE), 1, 0);
	assert_near(number(EXIF_TAG_METERING_MODE), 5, 0);
	assert_near(number(EXIF_TAG_SCENE_CAPTURE_TYPE), 3, 0);
	assert_near(number(EXIF_TAG_ORIENTATION), 6, 0);
	assert_near(number(EXIF_TAG_PIXEL_X_DIMENSION), 64, 0);
	assert_near(number(EXIF_TAG_PIXEL_Y_DIMENSION), 48, 0);
}

static void each_use_of_the_flash_has_its_code(void **state)
{
	static const int codes[] = {
		[JPEG_FLASH_NONE] = 0x20,	[JPEG_FLASH_OFF] = 0x10,
		[JPEG_FLASH_FIRED] = 0x09,	[JPEG_FLASH_AUTO_UNFIRED] = 0x18,
		[JPEG_FLASH_AUTO_FIRED] = 0x19,
	};

	(void)state;
	for (size_t flash = 0; flash < ARRAY_SIZE(codes); flash++) {
		take(&(struct jpeg_exif){ .flash = flash });
		assert_near(number(EXIF_TAG_FLASH), codes[flash], 0);
	}
}

static void the_time_is_local_with_its_offset(void **state)
{
	(void)state;
	/* A thousand million seconds were up at 01:46:40 UTC on 9 September 2001. */
	take(&(struct jpeg_exif){ .time = { 1000000000, 4500999 }, .utc_offset_s = -12600 });
	assert_string_equal(text(EXIF_TAG_DATE_TIME), "2001:09:08 22:16:40");
	assert_string_equal(text(EXIF_TAG_DATE_TIME_ORIGINAL), "2001:09:08 22:16:40");
	assert_string_equal(text(EXIF_TAG_SUB_SEC_TIME_ORIGINAL), "004500");
	assert_string_equal(text(EXIF_TAG_OFFSET_TIME_ORIGINAL), "-03:30");

	take(&(struct jpeg_exif){ .time = { 1000000000, 0 }, .utc_offset_s = 20700 });
	assert_string_equal(text(EXIF_TAG_DATE_TIME_DIGITIZED), "2001:09:09 07:31:40");
	assert_string_equal(text(EXIF_TAG_OFFSET_TIME_DIGITIZED), "+05:45");
}

static void what_is_unknown_is_left_out(void **state)
{
	(void)state;
	take(&(struct jpeg_exif){ .model = "", .f_number = NAN, .exposure_bias_ev = NAN });
	assert_null(find(EXIF_TAG_MAKE));
	assert_null(find(EXIF_TAG_MODEL));
	assert_null(find(EXIF_TAG_FNUMBER));
	assert_null(find(EXIF_TAG_EXPOSURE_TIME));
	assert_null(find(EXIF_TAG_EXPOSURE_BIAS_VALUE));
	assert_null(find(EXIF_TAG_ISO_SPEED_RATINGS));
	assert_null(find(EXIF_TAG_DATE_TIME_ORIGINAL));
	assert_near(number(EXIF_TAG_ORIENTATION), 1, 0);
}

static void extremes_do_not_wrap(void **state)
{
	char name[2 * 40000 + 1] = { 0 };

	(void)state;
	for (int i = 0; i < 2 * 40000; i++)
		name[i] = "é"[i % 2];

	take(&(struct jpeg_exif){ .model = name, .iso = 102400, .subject_distance_m = INFINITY });
	assert_int_equal(strlen(text(EXIF_TAG_MODEL)), 254);
	assert_near(number(EXIF_TAG_ISO_SPEED_RATINGS), 65535, 0);
	assert_near(number(EXIF_TAG_SUBJECT_DISTANCE), 0xffffffff, 0);

	take(&(struct jpeg_exif){ .exposure_us = 1, .subject_distance_m = 12345.678 });
	assert_near(number(EXIF_TAG_EXPOSURE_TIME), 1e-6, 1e-12);
	assert_near(number(EXIF_TAG_SUBJECT_DISTANCE), 12345.678, 1e-6);
}

static void the_thumbnail_is_the_picture_in_small(void **state)
{
	static const struct simcam_size sizes[][2] = {
		{ { 4016, 3016 }, { 160, 120 } }, { { 1920, 1080 }, { 160, 90 } },
		{ { 482, 642 }, { 120, 160 } },	  { { 162, 162 }, { 160, 160 } },
		{ { 100, 50 }, { 100, 50 } },	  { { 8032, 16 }, { 160, 2 } },
	};

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(sizes); i++) {
		take_picture(sizes[i][0].width, sizes[i][0].height, pattern_ramps,
			     &(struct jpeg_exif){ 0 });

		struct decoded thumbnail = decode(data->data, data->size, pattern_ramps);

		assert_memory_equal(&thumbnail.size, &sizes[i][1], sizeof(thumbnail.size));
		/* Quality 85 quantises the lowest frequencies in steps of 3 to 5. */
		assert_near(thumbnail.worst_error, 0, 4.5);
	}
}

static double mid_grey(int plane, double x, double y)
{
	(void)plane, (void)x, (void)y;
	return 127.5;
}

static void noise_averages_out_in_the_thumbnail(void **state)
{
	(void)state;
	take_picture(2560, 1920, pattern_noise, &(struct jpeg_exif){ 0 });
	/* A mean of 16x16 samples has a deviation of 8. */
	assert_near(decode(data->data, data->size, mid_grey).worst_error, 0, 5.5 * 8);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_settings_come_back),
		cmocka_unit_test(each_use_of_the_flash_has_its_code),
		cmocka_unit_test(the_time_is_local_with_its_offset),
		cmocka_unit_test(what_is_unknown_is_left_out),
		cmocka_unit_test(extremes_do_not_wrap),
		cmocka_unit_test(the_thumbnail_is_the_picture_in_small),
		cmocka_unit_test(noise_averages_out_in_the_thumbnail),
	};

	return cmocka_run_group_tests(tests, NULL, forget);
}
