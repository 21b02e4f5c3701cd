/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* From YAML text to a tree, within limits that keep a hostile file cheap to refuse. */
#include <stdalign.h>
#include <yaml.h>

#include "base/conf-tree.h"
#include "base/text.h"
#include "base/util.h"

#define MAX_TEXT_BYTES 4096
/* Anchors and aliases together. libyaml compares each with every anchor before it. */
#define MAX_ANCHORS 10000

struct conf_block {
	struct conf_block *next;
	alignas(max_align_t) char data[];
};

/* What the events so far add up to. */
struct tally {
	int depth;
	int documents;
	int nodes;
	int anchors;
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

static const char *next_line(const char *line)
{
	const char *end = strchrnul(line, '\n');

	return *end ? end + 1 : end;
}

/* Web pages and other keyboards bring these. YAML takes them for letters, and fails elsewhere. */
static void check_line(struct conf *root, const char *line)
{
	static const char *const strays[][2] = {
		{ "\xc2\xa0", "no-break space" },	{ "\xe2\x80\xaf", "no-break space" },
		{ "\xe3\x80\x80", "full-width space" }, { "\xef\xbc\x9a", "full-width colon" },
		{ "\xe2\x80\x8b", "zero-width space" }, { "\xef\xbb\xbf", "byte-order mark" },
	};
	size_t length = strcspn(line, "\n#'\""), ascii = 0;

	while (ascii < length && !(line[ascii] & 0x80))
		ascii++;

	for (size_t i = 0; i < ARRAY_SIZE(strays) && ascii < length; i++) {
		if (memmem(line, length, strays[i][0], strlen(strays[i][0])))
			conf_fail(root, "this line has a %s; retype it, or put the value in quotes",
				  strays[i][1]);
	}
}

static void check_text(struct conf *root, const char *text)
{
	root->line = 1;
	for (const char *line = text; *line && !conf_failed(root); line = next_line(line)) {
		check_line(root, line);
		root->line += !conf_failed(root);
	}

	/* libyaml would take quadratic time over them. It also ends lines outside ASCII. */
	for (const char *at = text; (at = strchr(at, '%')) && !conf_failed(root); at++) {
		if (!strncmp(at, "%TAG", 4) && (at == text || at[-1] == '\n' || at[-1] & 0x80)) {
			root->line = text_line_at(text, at);
			conf_fail(root, "%%TAG directives are not supported");
		}
	}
}

static void fail_syntax(struct conf *root, const yaml_parser_t *parser, const char *text)
{
	/* Its reader counts bytes, not lines. */
	root->line = parser->error == YAML_READER_ERROR
			     ? text_line_at(text, text + parser->problem_offset)
			     : (int)parser->problem_mark.line + 1;
	for (int number = 1; number < root->line; number++)
		text = next_line(text);
	text += strspn(text, " ");

	if (parser->error == YAML_MEMORY_ERROR || !parser->problem)
		conf_fail(root, "out of memory");
	else if (*text == '\t')
		conf_fail(root, "this line is indented with a tab; YAML takes only spaces");
	else if (!strncmp(text, "```", 3))
		conf_fail(root, "this line is a Markdown code fence; remove it");
	else if (strstr(parser->problem, "escape") || strstr(parser->problem, "hexdecimal"))
		conf_fail(root, "in double quotes '\\' starts an escape; write a path with '/'");
	else if (parser->context)
		conf_fail(root, "not valid YAML: %s, %s that starts on line %zu", parser->problem,
			  parser->context, parser->context_mark.line + 1);
	else
		conf_fail(root, "not valid YAML: %s", parser->problem);
}

static void check_scalar(struct conf *root, const char *text, size_t length)
{
	if (length > MAX_TEXT_BYTES)
		conf_fail(root, "a value is longer than the limit of %d bytes", MAX_TEXT_BYTES);
	else if (strstr(text, TEXT_UNKNOWN))
		conf_fail(root, "not UTF-8 text; save the file as UTF-8");
	else if (strlen(text) < length)
		conf_fail(root, "a value holds a NUL character");
}

static void count_event(struct conf *root, struct tally *tally, const yaml_event_t *event)
{
	const yaml_char_t *anchor = NULL;

	switch (event->type) {
	case YAML_DOCUMENT_START_EVENT:
		tally->documents++;
		return;
	case YAML_MAPPING_END_EVENT:
	case YAML_SEQUENCE_END_EVENT:
		tally->depth--;
		return;
	case YAML_MAPPING_START_EVENT:
		anchor = event->data.mapping_start.anchor;
		tally->depth++;
		break;
	case YAML_SEQUENCE_START_EVENT:
		anchor = event->data.sequence_start.anchor;
		tally->depth++;
		break;
	case YAML_ALIAS_EVENT:
		anchor = event->data.alias.anchor;
		break;
	case YAML_SCALAR_EVENT:
		anchor = event->data.scalar.anchor;
		check_scalar(root, (const char *)event->data.scalar.value,
			     event->data.scalar.length);
		break;
	default:
		return;
	}

	tally->nodes++;
	tally->anchors += anchor != NULL;
}

/* libyaml's loader has no limits of its own, so look at the events first. */
static void check_events(struct conf *root, yaml_parser_t *parser, const char *text)
{
	struct tally tally = { 0 };
	bool ended = false;

	while (!ended && !root->file->failed) {
		yaml_event_t event;

		if (!yaml_parser_parse(parser, &event)) {
			fail_syntax(root, parser, text);
			return;
		}

		ended = event.type == YAML_STREAM_END_EVENT;
		root->line = (int)event.start_mark.line + 1;
		count_event(root, &tally, &event);
		yaml_event_delete(&event);

		if (tally.depth > CONF_MAX_DEPTH)
			conf_fail(root, "nested more than %d deep", CONF_MAX_DEPTH);
		else if (tally.documents > 1)
			conf_fail(root, "a second YAML document starts here; a file holds one");
		else if (tally.nodes > CONF_MAX_NODES)
			conf_fail(root, "more than %d keys and values in the file", CONF_MAX_NODES);
		else if (tally.anchors > MAX_ANCHORS)
			conf_fail(root, "more than %d anchors and aliases", MAX_ANCHORS);
	}
}

static void load(struct conf *root, yaml_parser_t *parser, const char *text)
{
	yaml_document_t document;

	if (!yaml_parser_load(parser, &document)) {
		fail_syntax(root, parser, text);
		return;
	}

	conf_build(root, &document);
	yaml_document_delete(&document);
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
		check_text(root, text);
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
