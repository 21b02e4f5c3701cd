/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "base/conf.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>

#include "base/conf-tree.h"
#include "base/text.h"
#include "base/util.h"

/* Write a name such as "timeline[2].light.lux" and return its length. */
static size_t full_name(const struct conf *node, char *name, size_t size)
{
	if (!node->parent) {
		name[0] = '\0';
		return 0;
	}

	size_t used = full_name(node->parent, name, size);

	if (node->key)
		snprintf(name + used, size - used, "%s%s", used ? "." : "", node->key);
	else
		snprintf(name + used, size - used, "[%d]", node->index);
	return strlen(name);
}

void conf_fail(struct conf *node, const char *format, ...)
{
	struct conf_file *file = node->file;
	struct error problem;
	char name[160];
	va_list args;

	if (file->failed)
		return;

	va_start(args, format);
	vsnprintf(problem.text, sizeof(problem.text), format, args);
	va_end(args);

	full_name(node, name, sizeof(name));
	error_set(&file->error, -EINVAL, "%s%s%s", name, name[0] ? ": " : "", problem.text);
	if (file->path[0])
		error_set(&file->error, -EINVAL, "%s:%d: %s", file->path, node->line,
			  file->error.text);
	file->failed = true;
}

bool conf_failed(const struct conf *node)
{
	return node->file->failed;
}

/* True if the node has this type. Being absent is no failure; another type is. */
static bool expect(struct conf *node, enum conf_type type, const char *wanted)
{
	if (node->type == type)
		return true;

	if (node->type == CONF_SCALAR)
		conf_fail(node, "expected %s, found '%.60s'%s", wanted, node->text,
			  type == CONF_MAP && strpbrk(node->text, ":=") ? CONF_COLON_HINT : "");
	else if (node->type != CONF_ABSENT)
		conf_fail(node, "expected %s, found a %s", wanted,
			  node->type == CONF_MAP ? "mapping" : "list");
	return false;
}

struct conf *conf_open(const char *path, int newest_version, struct error *error)
{
	struct conf *root = conf_parse(path, error);

	if (!root)
		return NULL;

	struct conf *version = conf_key(root, "version");

	if (conf_integer(version, 1, 1000000, 1) > newest_version)
		conf_fail(version, "%s needs a newer simcam; this one reads up to version %d",
			  version->text, newest_version);

	if (conf_failed(root)) {
		conf_close(root, error);
		return NULL;
	}

	return root;
}

static struct conf *absent(struct conf *parent, const char *key, int index)
{
	struct conf *node = conf_alloc(parent->file, sizeof(*node));

	if (!node)
		return &parent->file->spare;

	*node = (struct conf){
		parent->file, parent, CONF_ABSENT, parent->line, key, .index = index
	};
	return node;
}

static void remember_question(struct conf *map, const char *key, bool answered)
{
	struct conf_question **link = &map->questions;

	for (; *link; link = &(*link)->next) {
		if (!strcmp((*link)->key, key))
			return;
	}

	*link = conf_alloc(map->file, sizeof(**link));
	if (*link)
		**link = (struct conf_question){ key, answered, NULL };
}

struct conf *conf_key(struct conf *map, const char *key)
{
	if (!expect(map, CONF_MAP, "a mapping of keys to values"))
		return absent(map, key, 0);

	for (int i = 0; i < map->count; i++) {
		struct conf *child = map->children[i];

		if (text_same_name(child->key, key)) {
			remember_question(map, key, true);
			child->read = true;
			return child;
		}
	}

	remember_question(map, key, false);
	return absent(map, key, 0);
}

struct conf *conf_need(struct conf *map, const char *key)
{
	struct conf *node = conf_key(map, key);

	if (!conf_present(node) && !conf_failed(node)) {
		conf_fail(node, "this key is required%s",
			  map->parent || conf_present(map) ? "" : ", but the file is empty");
		node->file->lacking = node;
	}

	return node;
}

int conf_count(struct conf *list, int max)
{
	if (!expect(list, CONF_LIST, "a list"))
		return 0;

	if (list->count <= max)
		return list->count;

	conf_fail(list, "%d items are too many; the limit is %d", list->count, max);
	return 0;
}

struct conf *conf_item(struct conf *list, int index)
{
	if (expect(list, CONF_LIST, "a list") && index >= 0 && index < list->count)
		return list->children[index];

	return absent(list, NULL, index);
}

bool conf_present(const struct conf *node)
{
	return node->type != CONF_ABSENT;
}

bool conf_is_map(const struct conf *node)
{
	return node->type == CONF_MAP;
}

bool conf_is_list(const struct conf *node)
{
	return node->type == CONF_LIST;
}

/* `rest` is what follows the number in `text`, or NULL if it has none. */
static const char *number_hint(const char *text, const char *rest)
{
	/* The minus sign and the dash of typeset text, such as a data sheet's. */
	if (strstr(text, "\xe2\x88\x92") || strstr(text, "\xe2\x80\x93"))
		return "; type the minus sign as '-'";

	return rest && *rest == ',' ? CONF_DECIMALS_HINT : "";
}

double conf_number(struct conf *node, double min, double max, double fallback)
{
	double value;

	if (!expect(node, CONF_SCALAR, "a number"))
		return fallback;

	const char *rest = text_number(node->text, &value);

	if (rest && !*rest && value >= min && value <= max)
		return value;

	conf_fail(node, "expected a number from %.10g to %.10g, found '%.60s'%s", min, max,
		  node->text, number_hint(node->text, rest));
	return fallback;
}

int conf_integer(struct conf *node, int min, int max, int fallback)
{
	double value = conf_number(node, min, max, fallback);

	if (value == floor(value))
		return (int)value;

	conf_fail(node, "expected a whole number, found '%.60s'", node->text);
	return fallback;
}

bool conf_bool(struct conf *node, bool fallback)
{
	static const char *const words[] = { "false", "true", "no", "yes", "off", "on", NULL };

	if (!expect(node, CONF_SCALAR, "true or false"))
		return fallback;

	int index = text_find_name(node->text, words);

	if (index >= 0)
		return index & 1;

	conf_fail(node, "expected true or false, found '%.60s'", node->text);
	return fallback;
}

const char *conf_string(struct conf *node, const char *fallback)
{
	return expect(node, CONF_SCALAR, "a single value") ? node->text : fallback;
}

int conf_choice(struct conf *node, const char *const *names, int fallback)
{
	char hint[512];

	if (!expect(node, CONF_SCALAR, "a name"))
		return fallback;

	int index = text_find_name(node->text, names);

	if (index >= 0)
		return index;

	conf_fail(node, "unknown value '%.60s'; %s", node->text,
		  text_hint(hint, sizeof(hint), node->text, names));
	return fallback;
}

bool conf_numbers(struct conf *list, int count, double min, double max, double *values)
{
	char wanted[48];

	snprintf(wanted, sizeof(wanted), "a list of %d numbers", count);
	if (!expect(list, CONF_LIST, wanted))
		return false;

	if (list->count != count) {
		conf_fail(list, "expected %s, found %d", wanted, list->count);
		return false;
	}

	for (int i = 0; i < count; i++) {
		if (!conf_present(list->children[i]))
			conf_fail(list->children[i], "expected a number, found nothing");
		values[i] = conf_number(list->children[i], min, max, min);
	}

	return !conf_failed(list);
}

const char *conf_path(struct conf *node)
{
	const char *name = conf_string(node, NULL);
	const char *file = node->file->path;
	const char *slash = strrchr(file, '/');

	if (!name || name[0] == '/' || !slash)
		return name;

	size_t size = strlen(file) + strlen(name) + 1;
	char *path = conf_alloc(node->file, size);

	if (path)
		snprintf(path, size, "%.*s/%s", (int)(slash - file), file, name);
	return path;
}
