/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Text files in any encoding, numbers and names. */
#include "base/text.h"

#include <sys/stat.h>
#include <unistd.h>

#include "base/util.h"

#include "unit.h"

#define FILE_OF(bytes) unit_write_bytes("text", bytes, sizeof(bytes) - 1)

static void assert_reads(const char *path, const char *wanted)
{
	struct error error;
	char *text;

	assert_int_equal(text_read(path, &text, &error), 0);
	assert_string_equal(text, wanted);
	free(text);
}

static void assert_refused(const char *path, const char *message)
{
	struct error error;
	char *text;

	assert_true(text_read(path, &text, &error) < 0);
	assert_null(text);
	assert_contains(error.text, path);
	assert_contains(error.text, message);
}

static void encodings_and_line_ends_are_converted(void **state)
{
	const char *wanted = "x\n\xc2\xb5\n";

	(void)state;
	assert_reads(FILE_OF(""), "");
	assert_reads(FILE_OF("5 \xb5m \xe9"), "5 " TEXT_UNKNOWN "m " TEXT_UNKNOWN);
	assert_reads(FILE_OF("\xef\xbb\xbf\xef\xbb\xbfx\r\r\n\xc2\xb5\n"), wanted);
	assert_reads(FILE_OF("x\r\n\xc2\xb5\r"), wanted);
	assert_reads(FILE_OF("\xef\xbb\xbfx\n\xc2\xb5\n"), wanted);
	assert_reads(FILE_OF("\xff\xfex\0\r\0\n\0\xb5\0\n\0"), wanted);
	assert_reads(FILE_OF("\xfe\xff\0x\0\n\0\xb5\0\n"), wanted);
	assert_reads(FILE_OF("x\0\n\0\xb5\0\n\0"), wanted);
	assert_reads(FILE_OF("\0x\0\n\0\xb5\0\n"), wanted);
	assert_reads(FILE_OF("\xff\xfe\0\0x\0\0\0\n\0\0\0\xb5\0\0\0\n\0\0\0"), wanted);
}

static void what_is_no_text_is_refused(void **state)
{
	(void)state;
	assert_refused(FILE_OF("PK\3\4"), "a spreadsheet");
	assert_refused(FILE_OF("x\ny\0z"), ":2: not UTF-8 text");
	assert_refused(FILE_OF("\xff\xfex\0y"), ":1: not UTF-16LE text");
	assert_refused(unit_path("nowhere"), "No such file");
	assert_refused(unit_path("."), "not a regular file");

	assert_int_equal(mkfifo(unit_path("pipe"), 0600), 0);
	assert_refused(unit_path("pipe"), "not a regular file");
	assert_int_equal(truncate(unit_write("large", ""), TEXT_MAX_BYTES + 1), 0);
	assert_refused(unit_path("large"), "limit of 8 MiB");
}

static void numbers_are_finite(void **state)
{
	static const char *const wrong[] = { "", "lx", "nan", "-inf", "1e999" };
	double value;

	(void)state;
	assert_string_equal(text_number("-1.5e2 \tlx", &value), "lx");
	assert_near(value, -150, 0);
	assert_string_equal(text_number("010,5", &value), ",5");
	assert_near(value, 10, 0);
	for (size_t i = 0; i < ARRAY_SIZE(wrong); i++)
		assert_null(text_number(wrong[i], &value));
}

static void names_match_loosely_and_slips_are_guessed(void **state)
{
	static const char *const names[] = { "lux", "flicker_hz", "colour-checker", NULL };
	char hint[64];

	(void)state;
	assert_int_equal(text_find_name("Colour Checker", names), 2);
	assert_int_equal(text_find_name("FLICKER-HZ", names), 1);
	assert_int_equal(text_find_name("lu", names), -1);
	assert_int_equal(text_find_name("luxe", names), -1);

	assert_string_equal(text_suggest("lxu", names), "lux");
	assert_string_equal(text_suggest("flicker", names), "flicker_hz");
	assert_string_equal(text_hint(hint, sizeof(hint), "color-checker", names),
			    "did you mean 'colour-checker'?");
	assert_string_equal(text_hint(hint, sizeof(hint), "fog", names),
			    "expected lux, flicker_hz or colour-checker");
	assert_string_equal(text_hint(hint, 16, "fog", names), "expected lux, f");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(encodings_and_line_ends_are_converted),
		cmocka_unit_test(what_is_no_text_is_refused),
		cmocka_unit_test(numbers_are_finite),
		cmocka_unit_test(names_match_loosely_and_slips_are_guessed),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
