/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "base/image.h"

#include <png.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/random.h"
#include "base/util.h"
#include "fixtures.h"

static struct image read_ok(const char *path)
{
	struct error error = { "" };
	struct image image;

	image_read(path, &image, &error);
	assert_string_equal(error.text, "");
	return image;
}

static void assert_refused(const char *path, const char *cause)
{
	struct error error;
	struct image image;

	assert_true(image_read(path, &image, &error) < 0);
	assert_null(image.pixels);
	assert_contains(error.text, path);
	assert_contains(error.text, cause);
}

static const char *write_noise(const char *name, uint8_t rgb[64 * 64 * 3], bool interlaced)
{
	for (int i = 0; i < 64 * 64 * 3; i++)
		rgb[i] = random_bits(1, i);
	return write_png(name, 64, 64, 8, PNG_COLOR_TYPE_RGB, interlaced, rgb);
}

static void reads_every_kind_of_png(void **state)
{
	static const struct {
		int bits;
		int type;
		uint8_t row[16];
		int channels;
		unsigned int second_pixel[4];
	} kinds[] = {
		{ 1, PNG_COLOR_TYPE_GRAY, { 0x40 }, 3, { 65535, 65535, 65535 } },
		{ 16, PNG_COLOR_TYPE_GRAY, { 0, 0, 0x12, 0x34 }, 3, { 0x1234, 0x1234, 0x1234 } },
		{ 8, PNG_COLOR_TYPE_GA, { 0, 0, 1, 2 }, 4, { 0x101, 0x101, 0x101, 0x202 } },
		{ 2, PNG_COLOR_TYPE_PALETTE, { 0x20 }, 4, { 0, 0, 65535, 0 } },
		{ 16,
		  PNG_COLOR_TYPE_RGBA,
		  { [8] = 1, 2, 3, 4, 5, 6, 7, 8 },
		  4,
		  { 0x102, 0x304, 0x506, 0x708 } },
	};

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(kinds); i++) {
		struct image image = read_ok(write_png("misnamed.jpg", 2, 1, kinds[i].bits,
						       kinds[i].type, false, kinds[i].row));

		assert_int_equal(image.channels, kinds[i].channels);
		for (int c = 0; c < image.channels; c++)
			assert_int_equal(image_sample(&image, 1, 0, c), kinds[i].second_pixel[c]);
		image_free(&image);
	}
}

static void reads_interlaced_png(void **state)
{
	uint8_t rgb[64 * 64 * 3];
	struct image image = read_ok(write_noise("interlaced.png", rgb, true));

	(void)state;
	assert_memory_equal(image.pixels, rgb, sizeof(rgb));
	image_free(&image);
}

static void assert_corner(const char *path, int red, int green, int blue)
{
	struct image image = read_ok(path);

	assert_near(image_sample(&image, 4, 4, 0) / 257.0, red, 2);
	assert_near(image_sample(&image, 4, 4, 1) / 257.0, green, 2);
	assert_near(image_sample(&image, 4, 4, 2) / 257.0, blue, 2);
	image_free(&image);
}

static void reads_every_kind_of_jpeg(void **state)
{
	const uint8_t colour[] = { 200, 100, 50, 128 };

	(void)state;
	assert_corner(write_jpeg(3, colour, false, 1), 200, 100, 50);
	assert_corner(write_jpeg(3, colour, true, 1), 200, 100, 50);
	assert_corner(write_jpeg(1, colour, false, 1), 200, 200, 200);
	assert_corner(write_jpeg(4, colour, false, 1), 100, 50, 25);
}

static void turns_as_exif_says(void **state)
{
	/* Where the EXIF standard puts the first row and column: right or left, bottom or top. */
	static const bool right[] = { 0, 0, 1, 1, 0, 0, 1, 1, 0 },
			  bottom[] = { 0, 0, 0, 1, 1, 0, 0, 1, 1 };

	(void)state;
	for (int turn = 1; turn <= 8; turn++) {
		struct image image = read_ok(write_jpeg(1, (uint8_t[]){ 255 }, false, turn));

		assert_int_equal(image.width, turn < 5 ? JPEG_WIDTH : JPEG_HEIGHT);
		assert_true(image_sample(&image, right[turn] * (image.width - 1),
					 bottom[turn] * (image.height - 1), 0) > 60000);
		image_free(&image);
	}
}

static const char *cut_short(const char *path, int bytes)
{
	struct stat info;

	assert_int_equal(stat(path, &info), 0);
	assert_int_equal(truncate(path, info.st_size - bytes), 0);
	return path;
}

static void names_what_is_wrong(void **state)
{
	uint8_t rgb[64 * 64 * 3];
	const char *path = write_noise("corrupt.png", rgb, false);
	FILE *file = fopen(path, "r+b");

	(void)state;
	fseek(file, 1000, SEEK_SET);
	fputs("damage", file);
	fclose(file);
	assert_refused(path, "bad PNG");
	assert_refused(cut_short(write_noise("cut.png", rgb, false), 500), "truncated");
	assert_refused(cut_short(write_jpeg(3, rgb, false, 1), 10), "truncated");
	assert_refused(write_png("huge.png", 20000, 20000, 8, PNG_COLOR_TYPE_RGB, false, NULL),
		       "20000x20000 is larger");
	assert_refused(unit_write("text.png", "GIF89a"), "not a PNG or JPEG");
	assert_refused(unit_path("absent.png"), "No such file");
	assert_int_equal(mkfifo(unit_path("pipe.png"), 0600), 0);
	assert_refused(unit_path("pipe.png"), "not a regular file");
}

static void writes_whole_or_not_at_all(void **state)
{
	uint8_t rgb[64 * 64 * 3], back[2 * 2 * 3];
	const char *path = write_noise("out.png", rgb, false);
	png_image check = { .version = PNG_IMAGE_VERSION };
	struct rlimit usual;
	struct error error;

	(void)state;
	assert_int_equal(image_write_png(path, rgb, 2, 2, 100, &error), 0);

	signal(SIGXFSZ, SIG_IGN);
	getrlimit(RLIMIT_FSIZE, &usual);
	setrlimit(RLIMIT_FSIZE, &(struct rlimit){ 1000, usual.rlim_max });
	int ret = image_write_png(path, rgb, 64, 64, 64 * 3, &error);
	setrlimit(RLIMIT_FSIZE, &usual);

	assert_true(ret < 0);
	assert_contains(error.text, "too large");

	assert_true(png_image_begin_read_from_file(&check, path));
	assert_int_equal(PNG_IMAGE_SIZE(check), sizeof(back));
	assert_true(png_image_finish_read(&check, NULL, back, 0, NULL));
	assert_memory_equal(back, rgb, 6);
	assert_memory_equal(back + 6, rgb + 100, 6);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(reads_every_kind_of_png),
		cmocka_unit_test(reads_interlaced_png),
		cmocka_unit_test(reads_every_kind_of_jpeg),
		cmocka_unit_test(turns_as_exif_says),
		cmocka_unit_test(names_what_is_wrong),
		cmocka_unit_test(writes_whole_or_not_at_all),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
