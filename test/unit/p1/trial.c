/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "trial.h"

#include <stdio.h>

#include "base/cpu.h"
#include "base/random.h"
#include "base/util.h"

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

void trial_require(bool met, const char *what)
{
	if (!met) {
		printf("Bail out! Could not get %s\n", what);
		exit(EXIT_FAILURE);
	}
}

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
	trial_require(trial->rows_used < MAX_ROWS, "another row");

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

static bool variant_agrees(trial_case *run, unsigned int cpu)
{
	static const uint8_t untouched[TRIAL_OUTPUT];
	static struct trial trials[2];
	int written = 0;

	for (int key = 0; key < TRIALS; key++) {
		for (int variant = 0; variant < 2; variant++) {
			struct trial *trial = &trials[variant];

			*trial = (struct trial){ .key = key };
			run(trial, variant ? cpu : 0, trial->output, 32 * (1 + key / 4 % 4));
		}

		for (int i = 0; i < TRIAL_OUTPUT; i++) {
			if (trials[0].output[i] != trials[1].output[i]) {
				printf("# flags %u, trial %d, byte %d: %d, where C gives %d\n", cpu,
				       key, i, trials[1].output[i], trials[0].output[i]);
				return false;
			}
		}
		written += memcmp(trials[0].output, untouched, TRIAL_OUTPUT) != 0;
	}

	if (written <= TRIALS / 2)
		printf("# only %d of %d trials wrote anything\n", written, TRIALS);
	return written > TRIALS / 2;
}

static bool variants_agree(trial_case *run)
{
	unsigned int best = cpu_flags();

	return variant_agrees(run, best) &&
	       (!(best & CPU_AVX512) || variant_agrees(run, best & ~CPU_AVX512));
}

/* A table holds nothing but pointers to functions. */
static bool tables_differ(const char *reference, const char *best, size_t table_size)
{
	const size_t size = sizeof(void (*)(void));

	for (size_t at = 0; at < table_size; at += size) {
		if (!memcmp(reference + at, best + at, size)) {
			printf("# entry %zu of the table is still the C kernel\n", at / size);
			return false;
		}
	}
	return true;
}

static bool report(size_t number, const char *name, bool passed)
{
	printf("%s %zu - %s%s\n", passed ? "ok" : "not ok", number, name,
	       cpu_flags() ? "" : " # SKIP only the C kernels are in use");
	fflush(stdout);
	return passed;
}

int trial_main(const struct trial_test *tests, size_t count, const void *reference,
	       const void *best, size_t table_size)
{
	bool skip = !cpu_flags(), passed = true;

	printf("1..%zu\n", count + 1);
	for (size_t n = 0; n < count; n++)
		passed &= report(n + 1, tests[n].name, skip || variants_agree(tests[n].run));
	passed &= report(count + 1, "table", skip || tables_differ(reference, best, table_size));
	return passed ? EXIT_SUCCESS : EXIT_FAILURE;
}
