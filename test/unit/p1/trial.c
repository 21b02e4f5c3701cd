/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "trial.h"

#include <stdbool.h>

#include "base/cpu.h"
#include "base/random.h"
#include "base/util.h"

#include "unit.h"

#define TRIALS 200
#define MAX_ROWS 20
#define LEAD 32

struct trial {
	uint64_t key;
	uint64_t draws;
	int rows_used;
	int16_t rows[MAX_ROWS][TRIAL_ROW + 2 * LEAD];
	_Alignas(4) uint8_t output[TRIAL_OUTPUT];
};

int trial_number(struct trial *trial, int low, int high)
{
	uint64_t bits = random_bits(trial->key, trial->draws++);
	bool extreme = trial->key % 4 == 0 || (trial->key % 4 == 1 && bits >> 62 == 0);

	if (extreme)
		return bits & 1 ? high : low;
	return low + (int)(bits % (high - low + 1));
}

int16_t *trial_row(struct trial *trial, int low, int high)
{
	assert_true(trial->rows_used < MAX_ROWS);

	int16_t *row = trial->rows[trial->rows_used++];

	for (int i = 0; i < TRIAL_ROW + 2 * LEAD; i++)
		row[i] = (int16_t)trial_number(trial, low, high);
	return row + LEAD + trial_number(trial, 0, LEAD - 1);
}

uint8_t *trial_bytes(struct trial *trial)
{
	uint8_t *bytes = (uint8_t *)trial_row(trial, 0, 0);

	for (int i = 0; i < TRIAL_ROW; i++)
		bytes[i] = trial_number(trial, 0, 255);
	return bytes + trial_number(trial, 0, 1);
}

void trial_compare(void **state)
{
	static const uint8_t untouched[TRIAL_OUTPUT];
	static struct trial trials[2];
	trial_case *run = (trial_case *)*state;
	int written = 0;

	if (!cpu_flags())
		skip();

	for (int key = 0; key < TRIALS; key++) {
		for (int variant = 0; variant < 2; variant++) {
			struct trial *trial = &trials[variant];

			*trial = (struct trial){ .key = key };
			run(trial, variant ? cpu_flags() : 0, trial->output,
			    32 * (1 + key / 4 % 4));
		}
		assert_memory_equal(trials[0].output, trials[1].output, TRIAL_OUTPUT);
		written += memcmp(trials[0].output, untouched, TRIAL_OUTPUT) != 0;
	}
	assert_true(written > TRIALS / 2);
}
