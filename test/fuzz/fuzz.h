/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Feeding the parsers damaged input. libFuzzer drives these targets in utils/fuzz, and
 * test-mutants.c drives the same ones from fixed seeds in the ordinary suite.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/error.h"

#define FUZZ_MAX_BYTES 16384
#define FUZZ_TARGETS 7

struct controller;
struct scene;
struct sensor_description;

struct fuzz_target {
	const char *name;
	/* Returns whether the input was accepted. Aborts if the parser breaks a promise. */
	bool (*run)(const uint8_t *data, size_t size);
	/* Hands valid inputs to fuzz_add_seed(). */
	void (*sow)(void);
	bool is_text;
};

/* Ends with a NULL name. */
extern const struct fuzz_target fuzz_targets[FUZZ_TARGETS + 1];

#define fuzz_require(promise) ((promise) ? (void)0 : fuzz_broken(#promise, __FILE__, __LINE__))
_Noreturn void fuzz_broken(const char *promise, const char *file, int line);

/*
 * sandbox.c. Move into a scratch folder with the files that the seeds name. Whatever an input
 * says, the parsers reach only that folder and the shipped data.
 */
void fuzz_enter_sandbox(void);
/* Put the input in a file there, and return its path. */
const char *fuzz_input_file(const uint8_t *data, size_t size);

/* seeds.c and binary-seeds.c. */
struct fuzz_seed {
	uint8_t data[FUZZ_MAX_BYTES];
	size_t size;
};

/* The target's seeds, which last until the next call. Returns how many there are. */
int fuzz_seeds(const struct fuzz_target *target, const struct fuzz_seed **seeds);
void fuzz_add_seed(const void *data, size_t size);
void fuzz_add_seed_file(const char *path);

void fuzz_sow_cameras(void);
void fuzz_sow_scenes(void);
void fuzz_sow_spectra(void);
void fuzz_sow_images(void);
void fuzz_sow_raws(void);
void fuzz_sow_traces(void);
void fuzz_sow_commands(void);

/* A DNG of 64x64 pixels in the scratch folder. */
const char *fuzz_write_dng(const char *name, int bits, bool tiled, bool elaborate);

/* mutate.c. Make one change, chosen by `key`, within FUZZ_MAX_BYTES. Returns the new size. */
size_t fuzz_mutate(uint8_t *data, size_t size, bool is_text, uint64_t key);

/* frame.c. Take a small frame through the sensor, P1 and the IPA. NULL stands for a plain one. */
void fuzz_make_frame(const struct sensor_description *sensor, struct scene *scene,
		     struct controller *controller);
