/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "unit.h"

#include <ftw.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>

static char scratch[PATH_MAX];
static char *paths[4096];
static size_t path_count;

void unit_assert_near(double value, double expected, double tolerance, const char *what,
		      const char *file, int line)
{
	if (fabs(value - expected) <= tolerance)
		return;

	print_error("%s is %.9g, not %.9g +/- %g\n", what, value, expected, tolerance);
	_fail(file, line);
}

void unit_assert_contains(const char *text, const char *part, const char *file, int line)
{
	if (strstr(text, part))
		return;

	print_error("\"%s\" lacks \"%s\"\n", text, part);
	_fail(file, line);
}

static const char *join(const char *folder, const char *name)
{
	assert_true(path_count < sizeof(paths) / sizeof(*paths));
	assert_true(asprintf(&paths[path_count], "%s/%s", folder, name) > 0);
	return paths[path_count++];
}

static int remove_entry(const char *path, const struct stat *info, int type, struct FTW *walk)
{
	(void)info, (void)type, (void)walk;
	return remove(path);
}

static void remove_scratch(void)
{
	nftw(scratch, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
}

const char *unit_path(const char *name)
{
	if (!scratch[0]) {
		const char *tmp = getenv("TMPDIR");

		snprintf(scratch, sizeof(scratch), "%s/simcam-test-XXXXXX", tmp ? tmp : "/tmp");
		assert_non_null(mkdtemp(scratch));
		atexit(remove_scratch);
	}

	return join(scratch, name);
}

const char *unit_write_bytes(const char *name, const void *data, size_t size)
{
	const char *path = unit_path(name);
	FILE *file = fopen(path, "wb");

	assert_non_null(file);
	assert_int_equal(fwrite(data, 1, size, file), size);
	assert_int_equal(fclose(file), 0);
	return path;
}

const char *unit_write(const char *name, const char *text)
{
	return unit_write_bytes(name, text, strlen(text));
}

const char *unit_data(const char *name)
{
	const char *folder = getenv("SIMCAM_TEST_DATA");

	if (folder && *folder)
		return join(folder, name);

	print_message("# skipped: SIMCAM_TEST_DATA is unset\n");
	skip();
	return "";
}
