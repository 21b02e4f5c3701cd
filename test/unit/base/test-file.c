/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Writing a file whole or not at all. */
#include "base/file.h"

#include <fcntl.h>
#include <glob.h>
#include <limits.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/text.h"
#include "unit.h"

static int put_text(FILE *file, void *text, struct error *error)
{
	fputs(text, file);
	return strcmp(text, "give up") != 0 ? 0 : error_set(error, -EDOM, "gave up");
}

static void write_text(const char *path, const char *text)
{
	struct error error;

	assert_int_equal(file_write(path, put_text, (void *)text, &error), 0);
}

static void assert_refused(const char *path, const char *text, int code)
{
	struct error error;

	assert_int_equal(file_write(path, put_text, (void *)text, &error), code);
	assert_contains(error.text, path);
}

static void assert_holds(const char *path, const char *expected)
{
	struct error error;
	char *text;

	assert_int_equal(text_read(path, &text, &error), 0);
	assert_string_equal(text, expected);
	free(text);
}

static void a_failure_leaves_the_old_file_and_nothing_else(void **state)
{
	struct rlimit usual;
	struct error error;
	glob_t files;

	(void)state;
	assert_int_equal(mkdir(unit_path("alone"), 0700), 0);

	const char *path = unit_write("alone/file", "old");

	assert_refused(path, "give up", -EDOM);
	assert_refused(unit_path("alone/new"), "give up", -EDOM);

	signal(SIGXFSZ, SIG_IGN);
	getrlimit(RLIMIT_FSIZE, &usual);
	setrlimit(RLIMIT_FSIZE, &(struct rlimit){ 5, usual.rlim_max });
	int ret = file_write(path, put_text, "more than there is room for", &error);
	setrlimit(RLIMIT_FSIZE, &usual);

	assert_int_equal(ret, -EFBIG);
	assert_holds(path, "old");
	assert_int_equal(glob(unit_path("alone/*"), GLOB_PERIOD, NULL, &files), 0);
	/* With . and .. */
	assert_int_equal(files.gl_pathc, 3);
	globfree(&files);
}

static void links_and_permissions_stay(void **state)
{
	const char *link = unit_path("link"), *target = unit_path("target");
	struct stat info;

	(void)state;
	assert_int_equal(symlink("target", unit_path("between")), 0);
	assert_int_equal(symlink(unit_path("between"), link), 0);
	write_text(link, "made through the links");
	assert_holds(target, "made through the links");

	assert_int_equal(chmod(target, 0604), 0);
	write_text(link, "replaced");
	assert_holds(target, "replaced");
	assert_int_equal(lstat(link, &info), 0);
	assert_true(S_ISLNK(info.st_mode));
	assert_int_equal(stat(target, &info), 0);
	assert_int_equal(info.st_mode & 0777, 0604);
}

static void an_open_descriptor_is_written_where_it_stands(void **state)
{
	int fd = open(unit_path("log"), O_WRONLY | O_CREAT, 0600);
	char path[32];

	(void)state;
	snprintf(path, sizeof(path), "/dev/fd/%d", fd);
	assert_int_equal(write(fd, "one ", 4), 4);
	write_text(path, "two ");
	assert_int_equal(write(fd, "three", 5), 5);
	close(fd);
	assert_holds(unit_path("log"), "one two three");
}

static void a_pipe_is_written_to_and_not_replaced(void **state)
{
	const char *path = unit_path("pipe");
	char text[8] = { 0 };

	(void)state;
	assert_int_equal(mkfifo(path, 0600), 0);

	int fd = open(path, O_RDONLY | O_NONBLOCK);

	write_text(path, "hello");
	assert_int_equal(read(fd, text, sizeof(text) - 1), 5);
	assert_string_equal(text, "hello");
	close(fd);
}

static void the_longest_name_works_and_bad_paths_are_named(void **state)
{
	char name[NAME_MAX + 1] = { 0 };

	(void)state;
	memset(name, 'n', NAME_MAX);
	write_text(unit_path(name), "long");
	assert_holds(unit_path(name), "long");

	assert_int_equal(symlink("loop", unit_path("loop")), 0);
	assert_refused(unit_path("loop"), "text", -ELOOP);
	assert_refused(unit_path("absent/file"), "text", -ENOENT);
	assert_refused(unit_path("."), "text", -EISDIR);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_failure_leaves_the_old_file_and_nothing_else),
		cmocka_unit_test(links_and_permissions_stay),
		cmocka_unit_test(an_open_descriptor_is_written_where_it_stands),
		cmocka_unit_test(a_pipe_is_written_to_and_not_replaced),
		cmocka_unit_test(the_longest_name_works_and_bad_paths_are_named),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
