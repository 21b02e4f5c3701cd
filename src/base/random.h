/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Random numbers that are a function of a key, not of a generator's history, so
 * that the result does not depend on which thread asks or in what order.
 */
#pragma once

#include <math.h>
#include <stdint.h>

/* The key whose draws are those of `key` from the `count`th on. */
static inline uint64_t random_skip(uint64_t key, uint64_t count)
{
	return key + count * 0x9e3779b97f4a7c15ull;
}

/* 64 random bits for the `index`th draw under `key`. Nest calls to derive keys. */
static inline uint64_t random_bits(uint64_t key, uint64_t index)
{
	/* The constants are those of SplitMix64. */
	uint64_t x = random_skip(key, index + 1);

	x = (x ^ (x >> 30)) * 0xbf58476d1ce4e5b9ull;
	x = (x ^ (x >> 27)) * 0x94d049bb133111ebull;
	return x ^ (x >> 31);
}

/* Evenly spread between 0 and 1, and never equal to either. */
static inline double random_uniform(uint64_t key, uint64_t index)
{
	return ((double)(random_bits(key, index) >> 12) + 0.5) * 0x1p-52;
}

/* Normal, with mean 0 and variance 1. */
static inline double random_normal(uint64_t key, uint64_t index)
{
	uint64_t pair = random_bits(key, index);

	return sqrt(-2 * log(random_uniform(pair, 0))) * cos(2 * M_PI * random_uniform(pair, 1));
}
