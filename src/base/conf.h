/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Reading the YAML files that users edit.
 *
 * A reader asks for each key where it uses it, with its range and default, and
 * checks for failure once, at conf_close(). The first problem is remembered, as
 * "file:line: key: what is wrong"; after it, reads give harmless values. Keys
 * that no reader asked for are errors too, so ask for every key that is allowed.
 *
 *	struct conf *root = conf_open(path, 1, error);
 *	if (!root)
 *		return -EINVAL;
 *	struct conf *light = conf_key(root, "light");
 *	lux = conf_number(conf_key(light, "lux"), 0, 2e5, 400);
 *	return conf_close(root, error);
 *
 * No function returns a NULL node: a missing key is an absent node, and reading
 * one gives the default. Nodes and strings last until conf_close().
 */
#pragma once

#include <stdbool.h>

#include "base/error.h"

struct conf;

/*
 * Open a file whose top level is a mapping. Its `version` key, 1 if absent, may
 * be at most `newest_version`. Returns the root, or NULL with `error` set.
 */
struct conf *conf_open(const char *path, int newest_version, struct error *error);

/* The root of a file with no keys, in which every read gives its default. NULL without memory. */
struct conf *conf_empty(struct error *error);

/* A mapping in text that is no file, and has no version. Its problems name only the key. */
struct conf *conf_from_text(const char *text, struct error *error);

/* Free the file. Returns 0, or -EINVAL with the first problem in `error`. */
int conf_close(struct conf *root, struct error *error);

/* Has any problem been found in the node's file so far? */
bool conf_failed(const struct conf *node);

/* Report a problem with a node, unless the file has one already. */
void conf_fail(struct conf *node, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* The value under `key`, which must outlive the file. conf_need() fails if it is absent. */
struct conf *conf_key(struct conf *map, const char *key);
struct conf *conf_need(struct conf *map, const char *key);

/* Has a mapping one of a NULL-terminated list of keys, or a misspelling? This reads none. */
bool conf_has_like(const struct conf *map, const char *const *keys);

/* The length of a list of at most `max` items (0 if absent), and one of its items. */
int conf_count(struct conf *list, int max);
struct conf *conf_item(struct conf *list, int index);

bool conf_present(const struct conf *node);
bool conf_is_map(const struct conf *node);
bool conf_is_list(const struct conf *node);

double conf_number(struct conf *node, double min, double max, double fallback);
int conf_integer(struct conf *node, int min, int max, int fallback);
bool conf_bool(struct conf *node, bool fallback);
const char *conf_string(struct conf *node, const char *fallback);

/* The index of the value in a NULL-terminated list of names. */
int conf_choice(struct conf *node, const char *const *names, int fallback);

/* A list of exactly `count` numbers. If it is absent or wrong, returns false. */
bool conf_numbers(struct conf *list, int count, double min, double max, double *values);

/* The value as a path from the file's folder, or NULL if absent. It need not exist. */
const char *conf_path(struct conf *node);
