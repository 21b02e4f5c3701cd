/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Random parameters. Apart from rig.h, for the kernel tests, which do without cmocka. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* A whole number from `low` to `high`, which advances `key`. */
int rig_draw(uint64_t *key, int low, int high);
/* Fill parameters with values from `low` to `high`. If `wild`, some are huge, negative or NaN. */
void rig_draw_floats(uint64_t *key, void *floats, size_t size, double low, double high, bool wild);
