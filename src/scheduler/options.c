/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "scheduler/options.h"

#include <ctype.h>
#include <stdlib.h>

#include "base/pool.h"
#include "base/text.h"

static const char *variable(const char *name)
{
	const char *value = getenv(name);

	return value && *value ? value : NULL;
}

/* Returns the index of the value among `names`, or -EINVAL. The first is the default. */
static int choice(const char *name, const char *flag, const char *const *names, struct error *error)
{
	const char *value = variable(name);
	int index = value ? text_find_name(value, names) : 0;
	char hint[128];

	if (index >= 0)
		return index;

	return error_set(error, -EINVAL, "%s (%s): unknown value '%s'; %s", flag, name, value,
			 text_hint(hint, sizeof(hint), value, names));
}

static int whole_number(const char *name, const char *flag, unsigned long long max,
			uint64_t *number, struct error *error)
{
	const char *value = variable(name);
	char *end;

	*number = 0;
	if (!value)
		return 0;

	errno = 0;
	*number = strtoull(value, &end, 10);
	if (isdigit((unsigned char)*value) && !*end && !errno && *number <= max)
		return 0;

	return error_set(error, -EINVAL,
			 "%s (%s): expected a whole number from 0 to %llu, found '%s'", flag, name,
			 max, value);
}

int options_read(struct options *options, struct error *error)
{
	static const char *const clocks[] = { "real", "virtual", "paused", NULL };
	static const char *const placements[] = { "auto", "isolated", "thread", NULL };
	int clock = choice("SIMCAM_CLOCK", "--clock", clocks, error);
	int ipa = choice("SIMCAM_IPA", "--ipa", placements, error);
	uint64_t seed, threads;

	if (clock < 0 || ipa < 0 ||
	    whole_number("SIMCAM_SEED", "--seed", UINT64_MAX, &seed, error) ||
	    whole_number("SIMCAM_THREADS", "--threads", POOL_MAX_THREADS, &threads, error))
		return -EINVAL;

	*options = (struct options){
		.config = variable("SIMCAM_CONFIG"),
		.scene = variable("SIMCAM_SCENE"),
		.trace = variable("SIMCAM_TRACE"),
		.ipa_module = variable("SIMCAM_IPA_MODULE"),
		.control = variable("SIMCAM_CONTROL"),
		.clock = clock ? CLOCK_KIND_VIRTUAL : CLOCK_KIND_REAL,
		.paused = clock == 2,
		.ipa = ipa,
		.seed = seed,
		.threads = (int)threads,
	};
	return 0;
}
