/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* From YAML text to a tree, within limits that keep a hostile file cheap to refuse. */
#include <stdalign.h>
#include <yaml.h>

#include "base/conf-tree.h"
#include "base/text.h"
#include "base/util.h"

#define MAX_DEPTH 32
#define MAX_KEYS 1000
/* Counts each use of an alias anew. */
#define MAX_NODES 300000

struct conf_block {
	struct conf_block *next;
	alignas(max_align_t) char data[];
};

struct builder {
	struct conf_file *file;
	yaml_document_t document;
	int nodes;
};

void *conf_alloc(struct conf_file *file, size_t size)
{
	struct conf_block *block = calloc(1, sizeof(*block) + size);

	if (!block) {
		conf_fail(&file->spare, "out of memory");
		return NULL;
	}

	block->next = file->blocks;
	file->blocks = block;
	return block->data;
}

void conf_free(struct conf_file *file)
{
	while (file->blocks) {
		struct conf_block *block = file->blocks;

		file->blocks = block->next;
		free(block);
	}

	free(file->path);
	free(file);
}

/* An alias shares its anchor's text, so that repeating it costs no more than a node. */
static const char *text_of(struct builder *builder, yaml_node_t *source, const char **texts)
{
	const char **text = &texts[source - builder->document.nodes.start];

	if (!*text) {
		char *copy = conf_alloc(builder->file, source->data.scalar.length + 1);

		*text = copy ? memcpy(copy, source->data.scalar.value, source->data.scalar.length)
			     : "";
	}

	return *text;
}

static bool is_null(const yaml_node_t *source)
{
	const char *text = (const char *)source->data.scalar.value;

	return source->data.scalar.style == YAML_PLAIN_SCALAR_STYLE &&
	       (!*text || !strcmp(text, "~") || !strcmp(text, "null"));
}

static void name_child(struct builder *builder, struct conf *child, yaml_node_t *key,
		       const char **texts)
{
	child->line = (int)key->start_mark.line + 1;
	if (key->type != YAML_SCALAR_NODE) {
		child->key = "?";
		conf_fail(child, "a key must be a plain name");
		return;
	}

	child->key = text_of(builder, key, texts);
	for (int i = 0; i < child->index; i++) {
		const struct conf *sibling = child->parent->children[i];

		if (text_same_name(sibling->key, child->key))
			conf_fail(child, "already given on line %d", sibling->line);
	}
}

static void build(struct builder *builder, struct conf *node, yaml_node_t *source,
		  const char **texts, int depth)
{
	yaml_document_t *document = &builder->document;

	if (source->type == YAML_SCALAR_NODE) {
		node->type = is_null(source) ? CONF_ABSENT : CONF_SCALAR;
		node->text = text_of(builder, source, texts);
		return;
	}

	bool map = source->type == YAML_MAPPING_NODE;
	const yaml_node_pair_t *pairs = source->data.mapping.pairs.start;
	const yaml_node_item_t *items = source->data.sequence.items.start;
	int count = (int)(map ? source->data.mapping.pairs.top - pairs
			      : source->data.sequence.items.top - items);

	node->type = map ? CONF_MAP : CONF_LIST;
	builder->nodes += count;
	if (depth > MAX_DEPTH)
		conf_fail(node, "nested more than %d deep", MAX_DEPTH);
	else if (builder->nodes > MAX_NODES)
		conf_fail(node, "more than %d values in the file, counting aliases", MAX_NODES);
	else if (map && count > MAX_KEYS)
		conf_fail(node, "more than %d keys", MAX_KEYS);
	else
		node->children = conf_alloc(builder->file, count * sizeof(struct conf *));

	for (int i = 0; i < count && node->children && !builder->file->failed; i++) {
		yaml_node_t *value =
			yaml_document_get_node(document, map ? pairs[i].value : items[i]);
		struct conf *child = conf_alloc(builder->file, sizeof(*child));

		if (!child)
			return;

		*child = (struct conf){ .file = builder->file, .parent = node, .index = i };
		child->line = (int)value->start_mark.line + 1;
		node->children[node->count++] = child;
		if (map)
			name_child(builder, child, yaml_document_get_node(document, pairs[i].key),
				   texts);
		build(builder, child, value, texts, depth + 1);
	}
}

static const char *next_line(const char *line)
{
	const char *end = strchrnul(line, '\n');

	return *end ? end + 1 : end;
}

/* Text from a web page has them. YAML takes one for a letter, and fails somewhere else. */
static void check_spaces(struct conf *root, const char *text)
{
	for (int number = 1; *text; number++, text = next_line(text)) {
		if (memmem(text, strcspn(text, "\n#'\""), "\xc2\xa0", 2)) {
			root->line = number;
			conf_fail(
				root,
				"this line has a no-break space; type an ordinary one, or put the value in quotes");
			return;
		}
	}
}

static void fail_syntax(struct conf *root, const yaml_parser_t *parser, const char *text)
{
	root->line = (int)parser->problem_mark.line + 1;
	for (int number = 1; number < root->line; number++)
		text = next_line(text);
	text += strspn(text, " ");

	if (*text == '\t')
		conf_fail(root, "this line is indented with a tab; YAML takes only spaces");
	else if (!strncmp(text, "```", 3))
		conf_fail(root, "this line is a Markdown code fence; remove it");
	else if (parser->context)
		conf_fail(root, "not valid YAML: %s, %s that starts on line %zu", parser->problem,
			  parser->context, parser->context_mark.line + 1);
	else
		conf_fail(root, "not valid YAML: %s",
			  parser->problem ? parser->problem : "no memory");
}

/* libyaml takes quadratic time over deep nesting, so look at the events before loading. */
static void check_events(struct conf *root, yaml_parser_t *parser, const char *text)
{
	yaml_event_type_t type = YAML_NO_EVENT;
	int depth = 0, documents = 0, events = 0;

	while (type != YAML_STREAM_END_EVENT && !root->file->failed) {
		yaml_event_t event;

		if (!yaml_parser_parse(parser, &event)) {
			fail_syntax(root, parser, text);
			return;
		}

		type = event.type;
		root->line = (int)event.start_mark.line + 1;
		yaml_event_delete(&event);

		depth += type == YAML_MAPPING_START_EVENT || type == YAML_SEQUENCE_START_EVENT;
		depth -= type == YAML_MAPPING_END_EVENT || type == YAML_SEQUENCE_END_EVENT;
		documents += type == YAML_DOCUMENT_START_EVENT;
		if (depth > MAX_DEPTH)
			conf_fail(root, "nested more than %d deep", MAX_DEPTH);
		else if (documents > 1)
			conf_fail(root, "a second YAML document starts here; a file holds one");
		else if (++events > 3 * MAX_NODES)
			conf_fail(root, "more than %d values in the file", MAX_NODES);
	}
}

static void load(struct conf *root, yaml_parser_t *parser, const char *text)
{
	struct builder builder = { .file = root->file };

	if (!yaml_parser_load(parser, &builder.document)) {
		fail_syntax(root, parser, text);
		return;
	}

	yaml_node_t *top = yaml_document_get_root_node(&builder.document);
	size_t count = builder.document.nodes.top - builder.document.nodes.start;
	const char **texts = conf_alloc(root->file, count * sizeof(*texts));

	root->line = top ? (int)top->start_mark.line + 1 : 1;
	if (top && texts)
		build(&builder, root, top, texts, 0);
	yaml_document_delete(&builder.document);
}

static void run_parser(struct conf *root, const char *text,
		       void (*pass)(struct conf *, yaml_parser_t *, const char *))
{
	yaml_parser_t parser;

	if (root->file->failed)
		return;

	if (!yaml_parser_initialize(&parser)) {
		conf_fail(root, "out of memory");
		return;
	}

	yaml_parser_set_input_string(&parser, (const unsigned char *)text, strlen(text));
	pass(root, &parser, text);
	yaml_parser_delete(&parser);
}

static struct conf *create_root(const char *path, struct error *error)
{
	struct conf_file *file = calloc(1, sizeof(*file));
	struct conf *root = NULL;

	if (file && (file->path = strdup(path))) {
		file->spare.file = file;
		root = conf_alloc(file, sizeof(*root));
	}

	if (root) {
		root->file = file;
		return root;
	}

	if (file)
		conf_free(file);
	error_no_memory(error);
	return NULL;
}

struct conf *conf_empty(struct error *error)
{
	return create_root("(defaults)", error);
}

/* Returns the root, or frees its file. `text` is NULL if the file has already failed. */
static struct conf *parse_text(struct conf *root, const char *text, struct error *error)
{
	if (text) {
		check_spaces(root, text);
		run_parser(root, text, check_events);
		run_parser(root, text, load);
	}

	if (!root->file->failed)
		return root;

	*error = root->file->error;
	conf_free(root->file);
	return NULL;
}

struct conf *conf_parse(const char *path, struct error *error)
{
	struct conf *root = create_root(path, error);
	char *text;

	if (!root)
		return NULL;

	root->file->failed = text_read(path, &text, &root->file->error) < 0;
	root = parse_text(root, text, error);
	free(text);
	return root;
}

struct conf *conf_from_text(const char *text, struct error *error)
{
	struct conf *root = create_root("", error);

	return root ? parse_text(root, text, error) : NULL;
}
