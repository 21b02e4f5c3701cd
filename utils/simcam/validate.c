/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "validate.h"

#include <stdlib.h>

#include "controller.h"
#include "scene/scene.h"
#include "scheduler/nodes/plugins.h"

int validate_scene(const char *name, struct error *error)
{
	struct scene *scene = scene_load(name, 0.75, error);

	if (!scene)
		return -EINVAL;

	scene_free(scene);
	return 0;
}

int validate_tuning(const char *path, struct error *error)
{
	struct controller *controller = controller_create(path, error);

	if (!controller)
		return -EINVAL;

	controller_destroy(controller);
	return 0;
}

static int validate_plugins(const struct camera_description *camera, struct error *error)
{
	int ret = 0;

	for (int point = 0; !ret && point <= SIMCAM_NODE_STILL; point++) {
		struct plugins plugins = { 0 };

		ret = plugins_open(&plugins, camera, point, error);
		plugins_close(&plugins);
	}

	return ret ? error_set(error, ret, "%s: nodes: %s", camera->id, error->text) : 0;
}

int validate_cameras(const char *name, struct error *error)
{
	struct cameras *cameras = cameras_load(name, error);
	int ret = cameras ? 0 : -EINVAL;

	for (int i = 0; !ret && i < cameras->count; i++)
		ret = validate_plugins(&cameras->list[i], error);

	/* Someone else's IPA has its own idea of a tuning file. */
	for (int i = 0; !ret && !getenv("SIMCAM_IPA_MODULE") && i < cameras->count; i++) {
		if (cameras->list[i].tuning[0])
			ret = validate_tuning(cameras->list[i].tuning, error);
	}

	free(cameras);
	return ret;
}
