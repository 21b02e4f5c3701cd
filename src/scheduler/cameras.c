/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "scheduler/cameras.h"

#include <stdio.h>

#include "base/shipped.h"
#include "base/util.h"
#include "sensor/driver.h"

#define FORMAT_VERSION 1

static void read_name(struct conf *node, char *name, size_t size)
{
	const char *text = conf_string(node, NULL);

	if (text && (!*text || strlen(text) >= size))
		conf_fail(node, "expected a name of 1 to %zu characters", size - 1);
	else if (text)
		snprintf(name, size, "%s", text);
}

/* The keys that a configuration may set anew. */
static void read_identity(struct conf *node, struct camera_description *camera)
{
	static const char *const locations[] = { "front", "back", "external", NULL };
	struct conf *rotation = conf_key(node, "rotation"), *tuning = conf_key(node, "tuning");

	read_name(conf_key(node, "id"), camera->id, sizeof(camera->id));
	read_name(conf_key(node, "model"), camera->model, sizeof(camera->model));
	camera->location = conf_choice(conf_key(node, "location"), locations, camera->location);

	camera->rotation = conf_integer(rotation, 0, 270, camera->rotation);
	if (camera->rotation % 90)
		conf_fail(rotation, "expected 0, 90, 180 or 270");

	if (!strcmp(conf_string(tuning, ""), "none"))
		camera->tuning[0] = '\0';
	else
		shipped_find_conf(SHIPPED_TUNING, tuning, camera->tuning);
}

static void read_camera(struct conf *root, struct camera_description *camera)
{
	struct chip chip = { 0 };
	struct error error;

	camera->location = LOCATION_EXTERNAL;
	conf_need(root, "id");
	read_identity(root, camera);
	if (!camera->model[0])
		memcpy(camera->model, camera->id, sizeof(camera->model));

	sensor_description_read(root, &camera->sensor);
	if (!conf_failed(root) && driver_probe(&chip, &camera->sensor, &error))
		conf_fail(conf_key(conf_key(root, "sensor"), "chip_id"), "%s", error.text);
}

/* A name or a path, or a mapping with one under `camera` and the keys to set anew. */
static void read_entry(struct conf *entry, struct camera_description *camera)
{
	struct conf *name = conf_is_map(entry) ? conf_need(entry, "camera") : entry;
	char path[PATH_MAX];
	struct error error;

	if (!shipped_find_conf(SHIPPED_CAMERA, name, path)) {
		conf_fail(name, "expected the name or file of a camera");
		return;
	}

	struct conf *root = conf_open(path, FORMAT_VERSION, &error);

	if (root)
		read_camera(root, camera);
	if (!root || conf_close(root, &error))
		conf_fail(name, "%s", error.text);

	if (conf_is_map(entry))
		read_identity(entry, camera);
}

static void read_list(struct conf *list, struct cameras *cameras)
{
	cameras->count = conf_count(list, MAX_CAMERAS);
	if (!cameras->count)
		conf_fail(list, "expected at least one camera");

	for (int i = 0; i < cameras->count; i++) {
		read_entry(conf_item(list, i), &cameras->list[i]);
		for (int j = 0; j < i; j++) {
			if (!strcmp(cameras->list[i].id, cameras->list[j].id))
				conf_fail(
					conf_item(list, i),
					"cameras[%d] has the id '%s' too; give one of them another `id`",
					j, cameras->list[i].id);
		}
	}
}

struct cameras *cameras_load(const char *name, struct error *error)
{
	char path[PATH_MAX];
	struct error unused;

	name = name ? name : "default";
	if (shipped_find(SHIPPED_CONFIGURATION, name, path, error) &&
	    shipped_find(SHIPPED_CAMERA, name, path, &unused))
		return NULL;

	struct conf *root = conf_open(path, FORMAT_VERSION, error);

	if (!root)
		return NULL;

	struct cameras *cameras = calloc(1, sizeof(*cameras));

	if (!cameras) {
		conf_fail(root, "out of memory");
	} else if (conf_present(conf_key(root, "sensor")) || conf_present(conf_key(root, "id"))) {
		cameras->count = 1;
		read_camera(root, &cameras->list[0]);
	} else {
		read_list(conf_need(root, "cameras"), cameras);
	}

	if (!conf_close(root, error))
		return cameras;

	free(cameras);
	return NULL;
}
