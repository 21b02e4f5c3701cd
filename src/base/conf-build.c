/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* From libyaml's document to a tree, with aliases and merge keys expanded. */
#include <yaml.h>

#include "base/conf-tree.h"
#include "base/text.h"
#include "base/util.h"

#define MAX_KEYS 200

struct builder {
	struct conf_file *file;
	yaml_document_t *document;
	/* By the document's nodes. An alias shares its anchor's, and so costs only a node. */
	struct scalar {
		const char *text;
		uint64_t hash;
	} * scalars;
	int nodes;
};

static struct scalar scalar_of(struct builder *builder, const yaml_node_t *source)
{
	struct scalar *scalar = &builder->scalars[source - builder->document->nodes.start];
	size_t length = source->data.scalar.length;

	if (!scalar->text) {
		char *copy = conf_alloc(builder->file, length + 1);

		scalar->text = copy ? memcpy(copy, source->data.scalar.value, length) : "";
		scalar->hash = text_hash_name(scalar->text);
	}

	return *scalar;
}

static const char *plain_text(const yaml_node_t *source)
{
	return source->type == YAML_SCALAR_NODE &&
			       source->data.scalar.style == YAML_PLAIN_SCALAR_STYLE
		       ? (const char *)source->data.scalar.value
		       : "quoted";
}

static void build_scalar(struct builder *builder, struct conf *node, const yaml_node_t *source)
{
	static const char *const nulls[] = { "", "~", "null", NULL };
	const char *plain = plain_text(source);

	node->type = text_find_name(plain, nulls) >= 0 ? CONF_ABSENT : CONF_SCALAR;
	node->text = scalar_of(builder, source).text;

	/* U+2018 to U+201F. */
	if (!strncmp(plain, "\xe2\x80", 2) && (plain[2] & 0xf8) == 0x98)
		conf_fail(node, "these quotes are typographic; type straight ones");
}

static bool within_limits(struct builder *builder, struct conf *node, int depth)
{
	if (depth > CONF_MAX_DEPTH)
		conf_fail(node, "nested more than %d deep", CONF_MAX_DEPTH);
	else if (++builder->nodes > CONF_MAX_NODES)
		conf_fail(node, "more than %d values in the file, counting aliases",
			  CONF_MAX_NODES);
	return !builder->file->failed;
}

/* The array of children is full when their count is a power of two. */
static struct conf *add_child(struct conf *node, const yaml_node_t *source)
{
	struct conf *child = conf_alloc(node->file, sizeof(*child));
	int count = node->count;

	if (!(count & (count - 1))) {
		struct conf **more =
			conf_alloc(node->file, MAX(2 * count, 1) * sizeof(struct conf *));

		if (!more)
			return NULL;
		for (int i = 0; i < count; i++)
			more[i] = node->children[i];
		node->children = more;
	}

	if (child) {
		*child = (struct conf){ .file = node->file, .parent = node, .index = count };
		child->line = (int)source->start_mark.line + 1;
		node->children[node->count++] = child;
	}
	return child;
}

static const struct conf *find_child(const struct conf *map, struct scalar key)
{
	for (int i = 0; i < map->count; i++) {
		const struct conf *child = map->children[i];

		if (child->key_hash == key.hash && text_same_name(child->key, key.text))
			return child;
	}

	return NULL;
}

static void build(struct builder *builder, struct conf *node, const yaml_node_t *source, int depth);

static void add_pair(struct builder *builder, struct conf *map, const yaml_node_t *key,
		     const yaml_node_t *value, bool merged, int depth)
{
	bool named = key->type == YAML_SCALAR_NODE;
	struct scalar name = named ? scalar_of(builder, key) : (struct scalar){ "?", 0 };
	const struct conf *earlier = find_child(map, name);

	if (earlier && merged) {
		within_limits(builder, map, depth);
		return;
	}

	struct conf *child = add_child(map, key);

	if (!child)
		return;

	child->key = name.text;
	child->key_hash = name.hash;
	if (!named)
		conf_fail(child, "a key must be a plain name");
	else if (earlier)
		conf_fail(child, "already given on line %d", earlier->line);
	else if (map->count > MAX_KEYS)
		conf_fail(map, "more than %d keys", MAX_KEYS);
	build(builder, child, value, depth + 1);
}

static const yaml_node_t *node_at(const struct builder *builder, int index)
{
	return yaml_document_get_node(builder->document, index);
}

static void add_pairs(struct builder *builder, struct conf *map, const yaml_node_t *source,
		      bool merged, int depth);

/* What follows "<<": a mapping, or a list in which the earlier ones win. */
static void merge(struct builder *builder, struct conf *map, const yaml_node_t *source, int depth)
{
	if (!within_limits(builder, map, depth))
		return;

	if (source->type == YAML_MAPPING_NODE) {
		add_pairs(builder, map, source, true, depth);
	} else if (source->type == YAML_SEQUENCE_NODE) {
		for (const yaml_node_item_t *item = source->data.sequence.items.start;
		     item < source->data.sequence.items.top; item++)
			merge(builder, map, node_at(builder, *item), depth + 1);
	} else {
		conf_fail(map, "'<<' takes a mapping, as in <<: *name");
	}
}

/* A mapping's own keys come first, because they win over those that it merges. */
static void add_pairs(struct builder *builder, struct conf *map, const yaml_node_t *source,
		      bool merged, int depth)
{
	for (int merging = 0; merging < 2; merging++) {
		for (const yaml_node_pair_t *pair = source->data.mapping.pairs.start;
		     pair < source->data.mapping.pairs.top && !builder->file->failed; pair++) {
			const yaml_node_t *key = node_at(builder, pair->key);
			bool is_merge = !strcmp(plain_text(key), "<<");

			if (is_merge && merging)
				merge(builder, map, node_at(builder, pair->value), depth + 1);
			else if (!is_merge && !merging)
				add_pair(builder, map, key, node_at(builder, pair->value), merged,
					 depth);
		}
	}
}

static void build(struct builder *builder, struct conf *node, const yaml_node_t *source, int depth)
{
	if (!within_limits(builder, node, depth))
		return;

	if (source->type == YAML_SCALAR_NODE) {
		build_scalar(builder, node, source);
		return;
	}

	node->type = source->type == YAML_MAPPING_NODE ? CONF_MAP : CONF_LIST;
	if (node->type == CONF_MAP) {
		add_pairs(builder, node, source, false, depth);
		return;
	}

	for (const yaml_node_item_t *item = source->data.sequence.items.start;
	     item < source->data.sequence.items.top && !builder->file->failed; item++) {
		struct conf *child = add_child(node, node_at(builder, *item));

		if (child)
			build(builder, child, node_at(builder, *item), depth + 1);
	}
}

void conf_build(struct conf *root, struct yaml_document_s *document)
{
	const yaml_node_t *top = yaml_document_get_root_node(document);
	size_t count = document->nodes.top - document->nodes.start;
	struct builder builder = { root->file, document,
				   conf_alloc(root->file, count * sizeof(struct scalar)), 0 };

	root->line = top ? (int)top->start_mark.line + 1 : 1;
	if (top && builder.scalars)
		build(&builder, root, top, 0);
}
