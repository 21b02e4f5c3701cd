/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The tree behind conf.h, shared by its parser and its accessors. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#include "base/conf.h"

#define CONF_MAX_DEPTH 32
/* Counts each use of an alias anew. */
#define CONF_MAX_NODES 300000

#define CONF_DECIMALS_HINT "; write decimals with a point, and no other marks"
#define CONF_COLON_HINT "; write 'key: value', with a colon and a space"

struct yaml_document_s;

enum conf_type {
	CONF_ABSENT,
	CONF_SCALAR,
	CONF_LIST,
	CONF_MAP,
};

/* A key that a reader asked a mapping for. */
struct conf_question {
	const char *key;
	bool answered;
	struct conf_question *next;
};

struct conf {
	struct conf_file *file;
	struct conf *parent;
	enum conf_type type;
	int line;
	/* Its key in a mapping, or NULL and its index in a list. */
	const char *key;
	uint64_t key_hash;
	int index;

	const char *text;
	struct conf **children;
	int count;

	bool read;
	struct conf_question *questions;
};

struct conf_file {
	char *path;
	struct conf_block *blocks;
	bool failed;
	/* The first problem is a missing key, which a misspelt one may explain. */
	struct conf *lacking;
	struct error error;
	/* Stands in for nodes that there was no memory for. */
	struct conf spare;
};

/* Zeroed memory that lasts as long as the file. On failure the file fails too. */
void *conf_alloc(struct conf_file *file, size_t size);

/* Fill in the root from a loaded document. */
void conf_build(struct conf *root, struct yaml_document_s *document);

/* Parse a file into a tree, or return NULL with `error` set. */
struct conf *conf_parse(const char *path, struct error *error);
void conf_free(struct conf_file *file);
