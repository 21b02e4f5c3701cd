/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Feeds every variant of a kernel the same random and extreme input. */
#pragma once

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

/* A cmocka test whose state is a trial_case. It is skipped if the machine has only C. */
void trial_compare(void **state);

#define TRIAL_TEST(run)                                                                            \
	{                                                                                          \
#run, trial_compare, NULL, NULL, (void *)(run)                                     \
	}
