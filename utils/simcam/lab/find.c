/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "lab/find.h"

#include "base/shipped.h"
#include "base/text.h"
#include "base/util.h"

/* The file of a camera in a configuration that has been loaded once already. */
static int file_of(const char *config, int index, char path[PATH_MAX], struct error *error)
{
	char found[PATH_MAX];
	struct error unread_keys;

	if (shipped_find(SHIPPED_CONFIGURATION, config, found, error) &&
	    shipped_find(SHIPPED_CAMERA, config, found, error))
		return -EINVAL;

	struct conf *root = conf_open(found, INT_MAX, error);

	if (!root)
		return -EINVAL;

	if (conf_present(conf_key(root, "cameras"))) {
		struct conf *entry = conf_item(conf_key(root, "cameras"), index);

		shipped_find_conf(SHIPPED_CAMERA,
				  conf_is_map(entry) ? conf_key(entry, "camera") : entry, found);
	}
	conf_close(root, &unread_keys);

	return realpath(found, path) ? 0
				     : error_set(error, -EINVAL, "%s: %s", found, strerror(errno));
}

static int choose(const struct cameras *cameras, const char *name, bool by_id, struct error *error)
{
	const char *ids[MAX_CAMERAS + 1] = { NULL };
	char hint[512];

	if (!by_id && cameras->count > 1)
		return error_set(error, -EINVAL,
				 "%s has %d cameras; give it as --config, and name one by its id",
				 name, cameras->count);

	for (int i = 0; i < cameras->count; i++) {
		ids[i] = cameras->list[i].id;
		if (!by_id || !strcmp(ids[i], name))
			return i;
	}

	return error_set(error, -EINVAL, "there is no camera or file named '%s'; %s", name,
			 text_hint(hint, sizeof(hint), name, ids));
}

int find_camera(const char *name, struct camera_description *camera, char path[PATH_MAX],
		struct error *error)
{
	const char *config = getenv("SIMCAM_CONFIG");
	bool by_id = shipped_find(SHIPPED_CAMERA, name, path, error);

	config = !by_id ? name : config && *config ? config : "default";

	struct cameras *cameras = cameras_load(config, error);
	int index = cameras ? choose(cameras, name, by_id, error) : -EINVAL;

	if (index >= 0)
		*camera = cameras->list[index];
	free(cameras);
	return index >= 0 ? file_of(config, index, path, error) : -EINVAL;
}
