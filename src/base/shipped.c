/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "base/shipped.h"

#include <dirent.h>
#include <stdio.h>
#include <unistd.h>

#include "base/input.h"
#include "base/text.h"
#include "base/util.h"

#define MAX_NAMES 64

static const struct {
	const char *folder;
	const char *noun;
} kinds[] = {
	[SHIPPED_CAMERA] = { "data/cameras", "camera" },
	[SHIPPED_CONFIGURATION] = { "data/configurations", "configuration" },
	[SHIPPED_SCENE] = { "data/scenes", "scene" },
	[SHIPPED_TUNING] = { "tuning", "tuning" },
};

static int is_yaml(const struct dirent *entry)
{
	const char *dot = strrchr(entry->d_name, '.');

	return dot && !strcmp(dot, ".yaml");
}

static int find_name(enum shipped_kind kind, const char *name, char path[PATH_MAX],
		     struct error *error)
{
	const char *root = getenv("SIMCAM_DATA_ROOT");
	const char *names[MAX_NAMES + 1] = { NULL };
	struct dirent **entries = NULL;
	char hint[512];

	snprintf(path, PATH_MAX, "%s/%s", root ? root : ".", kinds[kind].folder);

	int count = scandir(path, &entries, is_yaml, alphasort);

	if (count < 0)
		return error_set(error, -ENOENT, "cannot look for the %s '%s' in %s: %s",
				 kinds[kind].noun, name, path, strerror(errno));

	for (int i = 0; i < MIN(count, MAX_NAMES); i++) {
		*strrchr(entries[i]->d_name, '.') = '\0';
		names[i] = entries[i]->d_name;
	}

	int index = text_find_name(name, names);
	size_t used = strlen(path);

	if (index >= 0)
		snprintf(path + used, PATH_MAX - used, "/%s.yaml", names[index]);
	else
		error_set(error, -ENOENT, "there is no %s or file named '%s'; %s", kinds[kind].noun,
			  name, text_hint(hint, sizeof(hint), name, names));

	for (int i = 0; i < count; i++)
		free(entries[i]);
	free(entries);
	return index >= 0 ? 0 : -ENOENT;
}

static int find(enum shipped_kind kind, const char *name, const char *file, char path[PATH_MAX],
		struct error *error)
{
	bool is_word = !strpbrk(name, "/.");

	if (is_word && !find_name(kind, name, path, error))
		return 0;

	if (is_word && access(file, F_OK))
		return -ENOENT;

	off_t size;
	int fd = input_open(file, &size, error);

	if (fd < 0)
		return error_set(error, fd, "%s: %s", file, error->text);

	close(fd);
	snprintf(path, PATH_MAX, "%s", file);
	return 0;
}

int shipped_find(enum shipped_kind kind, const char *name, char path[PATH_MAX], struct error *error)
{
	return find(kind, name, name, path, error);
}

bool shipped_find_conf(enum shipped_kind kind, struct conf *node, char path[PATH_MAX])
{
	const char *file = conf_path(node);
	struct error error;

	if (!file)
		return false;

	if (!find(kind, conf_string(node, ""), file, path, &error))
		return true;

	conf_fail(node, "%s", error.text);
	return false;
}
