/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * libFuzzer's way in. FUZZ_TARGET names the target, and its seeds are written to the folder
 * FUZZ_CORPUS. Paths must be absolute, because the targets run in a scratch folder.
 */
#include <limits.h>
#include <stdio.h>

#include "base/util.h"
#include "fuzz.h"

#define EXPORT __attribute__((visibility("default")))

EXPORT int LLVMFuzzerInitialize(int *argc, char ***argv);
EXPORT int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);
EXPORT size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t room, unsigned int seed);
size_t LLVMFuzzerMutate(uint8_t *data, size_t size, size_t room);

static const struct fuzz_target *target = fuzz_targets;

static void write_seeds(const char *folder)
{
	const struct fuzz_seed *seeds;
	char path[PATH_MAX];

	for (int i = 0, count = fuzz_seeds(target, &seeds); i < count; i++) {
		snprintf(path, sizeof(path), "%s/seed-%d", folder, i);

		FILE *file = fopen(path, "wb");

		fuzz_require(file && fwrite(seeds[i].data, seeds[i].size, 1, file) &&
			     !fclose(file));
	}
}

int LLVMFuzzerInitialize(int *argc, char ***argv)
{
	const char *name = getenv("FUZZ_TARGET"), *corpus = getenv("FUZZ_CORPUS");

	(void)argc, (void)argv;
	while (name && target->name && strcmp(target->name, name) != 0)
		target++;
	if (!name || !target->name) {
		fprintf(stderr, "FUZZ_TARGET names no target; see utils/fuzz\n");
		exit(2);
	}

	fuzz_enter_sandbox();
	if (corpus)
		write_seeds(corpus);
	return 0;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	target->run(data, size);
	return 0;
}

size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t room, unsigned int seed)
{
	if (seed % 2 && target->is_text && room == FUZZ_MAX_BYTES)
		return fuzz_mutate(data, size, true, seed);
	return LLVMFuzzerMutate(data, size, room);
}
