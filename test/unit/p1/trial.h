/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Feeds every variant of a kernel the same random and extreme input. It needs only
 * libc, not cmocka, so that utils/test-arm can cross-build it.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* The most entries that a kernel may be given in one row, or write in all. */
#define TRIAL_ROW 1024
#define TRIAL_OUTPUT 4096

struct trial;

/* Call one kernel of the table for `cpu`. `count` is a multiple of 32, up to 128. */
typedef void trial_case(struct trial *trial, unsigned int cpu, void *output, int count);

/* A number from `low` to `high`. In some trials it is always one of the two. */
int trial_number(struct trial *trial, int low, int high);

/* A row of such numbers at any alignment, which may also be read a little before its start. */
int16_t *trial_row(struct trial *trial, int low, int high);
uint8_t *trial_bytes(struct trial *trial);

struct trial_test {
	const char *name;
	trial_case *run;
};

#define TRIAL_TEST(run) ((struct trial_test){ #run, run })

/* Unless `met`, end the program as failed. */
void trial_require(bool met, const char *what);

/*
 * Run the tests, print the results as TAP and return the exit status. One more test
 * is that the `best` table shares no kernel with the `reference`. All are skipped if
 * the machine has only C.
 */
int trial_main(const struct trial_test *tests, size_t count, const void *reference,
	       const void *best, size_t table_size);
