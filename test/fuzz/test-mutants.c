/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Every parser gives a sound result or a message for seeded mutants of valid inputs. */
#include "base/random.h"
#include "base/util.h"
#include "fuzz.h"
#include "unit.h"

#define MUTANTS 300

static void survives_mutants(void **state)
{
	const struct fuzz_target *target = *state;
	const struct fuzz_seed *seeds;
	int count = fuzz_seeds(target, &seeds), good = 0;

	for (int i = 0; i < MUTANTS; i++) {
		struct fuzz_seed mutant = seeds[i % count];

		for (int n = 0; n <= i / count % 3; n++)
			mutant.size = fuzz_mutate(mutant.data, mutant.size, target->is_text,
						  random_bits(i, n));
		good += target->run(mutant.data, mutant.size);
	}

	/* With all of one outcome, the other would have gone untested. */
	assert_between(good, MUTANTS / 30.0, MUTANTS - MUTANTS / 30.0);
}

int main(void)
{
	struct CMUnitTest tests[FUZZ_TARGETS];

	for (int i = 0; i < FUZZ_TARGETS; i++)
		tests[i] = (struct CMUnitTest){ fuzz_targets[i].name, survives_mutants,
						.initial_state = (void *)&fuzz_targets[i] };

	fuzz_enter_sandbox();
	return cmocka_run_group_tests(tests, NULL, NULL);
}
