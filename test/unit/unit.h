/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What every unit test needs: cmocka, scratch files and two more assertions. */
#pragma once

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include <cmocka.h>

#define assert_near(value, expected, tolerance)                                                    \
	unit_assert_near(value, expected, tolerance, #value, __FILE__, __LINE__)
/* cmocka's own is deprecated in some releases, and its successor missing from others. */
#define assert_between(value, low, high)                                                           \
	assert_near(value, ((low) + (high)) / 2.0, ((high) - (low)) / 2.0)
#define assert_contains(text, part) unit_assert_contains(text, part, __FILE__, __LINE__)

void unit_assert_near(double value, double expected, double tolerance, const char *what,
		      const char *file, int line);
void unit_assert_contains(const char *text, const char *part, const char *file, int line);

/* The path of `name` in a scratch folder. Both last until the program exits. */
const char *unit_path(const char *name);

/* Write a scratch file and return its path. */
const char *unit_write(const char *name, const char *text);
const char *unit_write_bytes(const char *name, const void *data, size_t size);

/* The path of a file under $SIMCAM_TEST_DATA. Skips the test when that is unset. */
const char *unit_data(const char *name);
