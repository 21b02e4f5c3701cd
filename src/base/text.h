/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Text as people write it: files in any Unicode encoding, numbers and names. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/error.h"

#define TEXT_MAX_BYTES (8 << 20)
/* U+FFFD. */
#define TEXT_UNKNOWN "\xef\xbf\xbd"

/*
 * Read a text file as UTF-8 with "\n" line ends and a terminating NUL. Byte-order
 * marks, UTF-16 and other line ends are converted. No code page is guessed: a byte
 * that is not UTF-8 becomes TEXT_UNKNOWN, which is harmless in a title or a comment
 * and must be refused elsewhere. The caller frees `*text`.
 */
int text_read(const char *path, char **text, struct error *error);

/* The number of the line that a place in a text is on. */
int text_line_at(const char *text, const char *place);

/*
 * Parse a finite number at the start of `text`, whatever the host's locale is.
 * Returns what follows it and any spaces, or NULL if there is no number.
 */
const char *text_number(const char *text, double *value);

/* Names are equal whatever their letter case, and '-', '_' and ' ' are alike. */
bool text_same_name(const char *a, const char *b);

/* Equal for names that are. */
uint64_t text_hash_name(const char *name);

/* The index of `name` in a NULL-terminated list, or -1. */
int text_find_name(const char *name, const char *const *names);

/* The entry of a NULL-terminated list that `name` is probably a misspelling of, or NULL. */
const char *text_suggest(const char *name, const char *const *names);

/* Write "did you mean 'x'?" or else "expected a, b or c" to `hint`, and return it. */
const char *text_hint(char *hint, size_t size, const char *name, const char *const *names);
