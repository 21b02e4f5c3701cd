/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Closing a file: finding the keys that no reader asked for, and what they were meant to be. */
#include "base/conf-tree.h"
#include "base/text.h"
#include "base/util.h"

#define MAX_KNOWN 64

/* The keys that readers asked for, or just those of them that the mapping lacks. */
static void list_questions(const struct conf *map, bool lacking, const char *keys[MAX_KNOWN + 1])
{
	int count = 0;

	for (struct conf_question *q = map->questions; q && count < MAX_KNOWN; q = q->next) {
		if (!lacking || !q->answered)
			keys[count++] = q->key;
	}
	keys[count] = NULL;
}

/* The first key that no reader asked for and that is like one that a reader missed. */
static struct conf *find_misspelt(struct conf *node, const char **meant, int *tries)
{
	const char *missed[MAX_KNOWN + 1];

	list_questions(node, true, missed);
	for (int i = 0; *tries > 0 && i < node->count; i++) {
		struct conf *child = node->children[i];

		if (child->key && !child->read) {
			--*tries;
			*meant = text_suggest(child->key, missed);
			child = *meant ? child : NULL;
		} else {
			child = find_misspelt(child, meant, tries);
		}

		if (child)
			return child;
	}

	return NULL;
}

/* A misspelt key leaves a default in its place, which may well be what caused the problem. */
static void blame_misspelling(struct conf *root)
{
	struct conf_file *file = root->file;
	const struct conf *lacking = file->lacking;
	const char *meant;
	/* Comparing names is slow, and a wrong file may have a great many. */
	int tries = 200;
	struct conf *stray = find_misspelt(root, &meant, &tries);

	if (!stray)
		return;

	if (!file->failed ||
	    (lacking && lacking->parent == stray->parent && !strcmp(lacking->key, meant))) {
		file->failed = false;
		conf_fail(stray, "unknown key; did you mean '%s'?", meant);
	} else {
		error_set(&file->error, -EINVAL, "%s (for '%.60s' on line %d, did you mean '%s'?)",
			  file->error.text, stray->key, stray->line, meant);
	}
}

static void check_keys(struct conf *map)
{
	const char *known[MAX_KNOWN + 1];
	char hint[512];

	list_questions(map, false, known);
	for (int i = 0; i < map->count && !conf_failed(map); i++) {
		struct conf *child = map->children[i];

		if (child->read)
			continue;

		/* In braces, the comma of {lux: 1,5} starts a new key. */
		if (i && !conf_present(child) && child->key[0] >= '0' && child->key[0] <= '9')
			conf_fail(map->children[i - 1],
				  "a comma splits this number" CONF_DECIMALS_HINT);
		if (strpbrk(child->key, ":="))
			conf_fail(child, "unknown key" CONF_COLON_HINT);
		conf_fail(child, "unknown key; %s",
			  text_hint(hint, sizeof(hint), child->key, known));
	}
}

static void check_tree(struct conf *node)
{
	if (node->type == CONF_MAP)
		check_keys(node);

	for (int i = 0; i < node->count && !conf_failed(node); i++)
		check_tree(node->children[i]);
}

int conf_close(struct conf *root, struct error *error)
{
	struct conf_file *file = root->file;

	blame_misspelling(root);
	if (!file->failed)
		check_tree(root);

	int ret = file->failed ? -EINVAL : 0;

	if (ret)
		*error = file->error;
	conf_free(file);
	return ret;
}

bool conf_has_like(const struct conf *map, const char *const *keys)
{
	for (int i = 0; map->type == CONF_MAP && i < map->count; i++) {
		if (text_suggest(map->children[i]->key, keys))
			return true;
	}

	return false;
}
