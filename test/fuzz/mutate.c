/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Changes that often leave a file well formed, and so reach what lies behind the syntax. */
#include <ctype.h>

#include "base/random.h"
#include "base/util.h"
#include "fuzz.h"

/* Ends of ranges, and what lies beyond any. */
static const char *const numbers[] = {
	"0",	"1",	  "2",	 "3",	 "4",	  "8",	  "14",		"20",	 "32",	   "48",
	"50",	"64",	  "100", "256",	 "500",	  "1000", "2000",	"16384", "65535",  "1e5",
	"5e5",	"1e6",	  "1e7", "6e7",	 "1e8",	  "1e9",  "4294967296", "1e38",	 "1e308",  "0.5",
	"0.3",	"0.2",	  "0.1", "0.01", "0.001", "1e-4", "1e-9",	"1e-44", "1e-320", "-1",
	"-100", "-65536", "nan", "null", "[]",	  "{}",
};

struct span {
	size_t start;
	size_t end;
};

static size_t replace(uint8_t *data, size_t size, struct span span, const void *with, size_t length)
{
	size_t changed = size - (span.end - span.start) + length;
	uint8_t copy[FUZZ_MAX_BYTES];

	if (changed > FUZZ_MAX_BYTES)
		return size;

	memcpy(copy, with, length);
	memmove(data + span.start + length, data + span.end, size - span.end);
	memcpy(data + span.start, copy, length);
	return changed;
}

static int in_number(int c)
{
	return isdigit(c) || c == '.';
}

static int in_line(int c)
{
	return c != '\n';
}

/* The run of characters of a kind that is at or after a random place. */
static struct span pick(const uint8_t *data, size_t size, int (*belongs)(int), uint64_t random)
{
	struct span span = { random % size, 0 };

	while (span.start < size && !belongs(data[span.start]))
		span.start++;
	for (span.end = span.start; span.end < size && belongs(data[span.end]);)
		span.end++;
	while (span.start && belongs(data[span.start - 1]))
		span.start--;
	return span;
}

static size_t mutate_text(uint8_t *data, size_t size, uint64_t key)
{
	uint64_t here = random_bits(key, 2), there = random_bits(key, 3);
	const char *number = numbers[there % ARRAY_SIZE(numbers)];
	struct span line = pick(data, size, in_line, here), word = pick(data, size, isalpha, there);

	line.end += line.end < size;
	switch (random_bits(key, 1) % 8) {
	case 0:
		return replace(data, size, line, "", 0);
	case 1:
		return replace(data, size, (struct span){ line.end, line.end }, data + line.start,
			       line.end - line.start);
	case 2:
		return replace(data, size, pick(data, size, isalpha, here), data + word.start,
			       word.end - word.start);
	default:
		return replace(data, size, pick(data, size, in_number, here), number,
			       strlen(number));
	}
}

size_t fuzz_mutate(uint8_t *data, size_t size, bool is_text, uint64_t key)
{
	int kind = random_bits(key, 0) % 16;

	if (!size)
		return 0;
	if (is_text && kind >= 3)
		return mutate_text(data, size, key);
	if (!kind)
		return random_bits(key, 1) % size;

	/* A binary file's structure is near its start. */
	size_t at = random_bits(key, 1) % (is_text ? size : MIN(size, 640));

	data[at] = kind % 2 ? random_bits(key, 2) : data[at] ^ 1u << random_bits(key, 2) % 8;
	return size;
}
