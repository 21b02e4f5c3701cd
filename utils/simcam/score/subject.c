/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "score/subject.h"

#include <libgen.h>
#include <stdio.h>
#include <unistd.h>
#include <yaml.h>

#include "base/image.h"
#include "base/shipped.h"
#include "base/text.h"
#include "base/util.h"
#include "scene/scene.h"

static const char *const path_keys[] = { "image", "video", "depth", "illuminant", NULL };

/* Empty for a list or a mapping. */
static const char *scalar(yaml_document_t *document, int id)
{
	const yaml_node_t *node = yaml_document_get_node(document, id);

	return node->type == YAML_SCALAR_NODE ? (const char *)node->data.scalar.value : "";
}

static bool anchor_path(yaml_document_t *document, yaml_node_pair_t *pair, const char *folder)
{
	const char *value = scalar(document, pair->value);
	char path[2 * PATH_MAX];

	snprintf(path, sizeof(path), "%s/%s", folder, value);
	if (text_find_name(scalar(document, pair->key), path_keys) < 0 || !*value ||
	    *value == '/' || access(path, F_OK))
		return true;

	pair->value = yaml_document_add_scalar(document, NULL, (yaml_char_t *)path, -1,
					       YAML_ANY_SCALAR_STYLE);
	return pair->value;
}

static bool anchor_paths(yaml_document_t *document, const char *folder)
{
	for (int id = 1; yaml_document_get_node(document, id); id++) {
		/* A copy, since adding a node moves them all. */
		yaml_node_t node = *yaml_document_get_node(document, id);

		if (node.type != YAML_MAPPING_NODE)
			continue;

		for (yaml_node_pair_t *pair = node.data.mapping.pairs.start;
		     pair < node.data.mapping.pairs.top; pair++) {
			if (!anchor_path(document, pair, folder))
				return false;
		}
	}

	return true;
}

/* Leave the top level such that a key can be appended. Returns false if it is empty. */
static bool open_up(yaml_document_t *document, bool keep_timeline)
{
	yaml_node_t *root = yaml_document_get_root_node(document);

	if (!root || root->type != YAML_MAPPING_NODE)
		return false;

	for (yaml_node_pair_t *pair = root->data.mapping.pairs.start;
	     !keep_timeline && pair < root->data.mapping.pairs.top; pair++) {
		if (text_same_name(scalar(document, pair->key), "timeline"))
			*pair = *--root->data.mapping.pairs.top;
	}

	root->data.mapping.style = YAML_BLOCK_MAPPING_STYLE;
	document->end_implicit = 1;
	return root->data.mapping.pairs.top > root->data.mapping.pairs.start;
}

/* Deletes the document. Returns NULL without memory. */
static char *emit(yaml_document_t *document)
{
	yaml_emitter_t emitter;
	char *text = NULL;
	size_t size;
	FILE *file = open_memstream(&text, &size);
	bool done = file && yaml_emitter_initialize(&emitter);

	if (done) {
		yaml_emitter_set_output_file(&emitter, file);
		done = yaml_emitter_dump(&emitter, document) && yaml_emitter_flush(&emitter);
		yaml_emitter_delete(&emitter);
	} else {
		yaml_document_delete(document);
	}

	if (file && !fclose(file) && done)
		return text;

	free(text);
	return NULL;
}

static char *rewrite(const char *text, const char *folder, bool keep_timeline)
{
	yaml_document_t document;
	yaml_parser_t parser;

	if (!yaml_parser_initialize(&parser))
		return NULL;

	yaml_parser_set_input_string(&parser, (const yaml_char_t *)text, strlen(text));

	bool loaded = yaml_parser_load(&parser, &document);

	yaml_parser_delete(&parser);
	if (!loaded)
		return NULL;

	bool anchored = anchor_paths(&document, folder);

	if (anchored && open_up(&document, keep_timeline))
		return emit(&document);

	yaml_document_delete(&document);
	return anchored ? strdup("version: 1\n") : NULL;
}

static char *scene_of_picture(const char *path)
{
	char text[2 * PATH_MAX + 16] = "image: '";
	size_t used = strlen(text);

	for (; *path; path++) {
		if (*path == '\'')
			text[used++] = '\'';
		text[used++] = *path;
	}

	memcpy(text + used, "'\n", 3);
	return strdup(text);
}

static bool moves(const struct scene *scene)
{
	bool found = scene_shake_limit(scene) > 0;

	for (int i = 0; i < scene_layer_count(scene); i++) {
		struct scene_layer_state state;

		/* A video loops, so it may be back at its first picture at any one time. */
		for (int frame = 0; frame < 100; frame++) {
			scene_layer_state(scene, i, frame / 30.0, &state);
			found |= scene_layer(scene, i)->moves || state.picture;
		}
	}

	return found;
}

static int read_texts(struct subject *subject, char *path, struct error *error)
{
	char whole_path[PATH_MAX];
	char *text = NULL;

	if (image_recognise(path) && realpath(path, whole_path))
		text = scene_of_picture(whole_path);
	else if (text_read(path, &text, error))
		return -EINVAL;

	if (text && realpath(dirname(path), whole_path)) {
		subject->whole = rewrite(text, whole_path, true);
		subject->timeless = rewrite(text, whole_path, false);
	}

	free(text);
	if (!subject->whole || !subject->timeless)
		return error_set(error, -EINVAL, "%s: its path cannot be written as YAML",
				 subject->name);
	return 0;
}

int subject_open(struct subject *subject, const char *name, struct error *error)
{
	const char *slash = strrchr(name, '/');
	struct scene *scene = scene_load(name, 0.75, error);
	char path[PATH_MAX];

	*subject = (struct subject){ .name = slash ? slash + 1 : name };
	if (!scene)
		return -EINVAL;

	subject->moves = moves(scene);
	scene_free(scene);
	return shipped_find(SHIPPED_SCENE, name, path, error) ? -EINVAL
							      : read_texts(subject, path, error);
}

void subject_close(struct subject *subject)
{
	free(subject->whole);
	free(subject->timeless);
}
