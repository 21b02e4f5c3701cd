/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "scheduler/cameras.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/shipped.h"
#include "base/text.h"
#include "base/util.h"
#include "scheduler/controls/defaults.h"
#include "sensor/driver.h"
#include "sensor/replay.h"

#define FORMAT_VERSION 1

static void read_name(struct conf *node, char *name, size_t size)
{
	const char *text = conf_string(node, NULL);

	if (text && (!*text || strlen(text) >= size))
		conf_fail(node, "expected a name of 1 to %zu characters", size - 1);
	else if (text)
		snprintf(name, size, "%s", text);
}

static void read_plugins(struct conf *list, struct camera_description *camera)
{
	static const char *const points[] = { "raw", "stream", "still", NULL };

	if (conf_present(list))
		camera->plugin_count = conf_count(list, MAX_PLUGINS);

	for (int i = 0; conf_present(list) && i < camera->plugin_count; i++) {
		struct plugin_description *plugin = &camera->plugins[i];
		struct conf *item = conf_item(list, i), *options = conf_key(item, "options");
		const char *library = conf_path(conf_need(item, "library"));

		*plugin = (struct plugin_description){
			.point = conf_choice(conf_need(item, "point"), points, 0),
		};
		read_name(options, plugin->options, sizeof(plugin->options));
		/* The whole path, since dlopen() looks for a bare name elsewhere. */
		if (library && !realpath(library, plugin->library))
			conf_fail(conf_key(item, "library"), "%s: %s", library, strerror(errno));
	}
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

	if (text_same_name(conf_string(tuning, ""), "none"))
		camera->tuning[0] = '\0';
	else
		shipped_find_conf(SHIPPED_TUNING, tuning, camera->tuning);

	control_defaults_read(conf_key(node, "controls"), camera);
	read_plugins(conf_key(node, "nodes"), camera);
}

static void read_sensor(struct conf *root, struct camera_description *camera)
{
	struct conf *source = conf_key(root, "source");
	struct chip chip = { 0 };
	struct error error;

	camera->location = LOCATION_EXTERNAL;
	if (conf_present(source))
		replay_describe(source, &camera->sensor);
	else
		sensor_description_read(root, &camera->sensor);
	if (!conf_failed(root) && driver_probe(&chip, &camera->sensor, &error))
		conf_fail(conf_key(conf_key(root, "sensor"), "chip_id"), "%s", error.text);
}

static void read_file(struct conf *name, struct camera_description *camera, bool may_be_dual);

/* The two are timed together, so the pair is no faster than the monochrome sensor. */
static void join_members(struct camera_description *camera, const struct camera_description *mono)
{
	const struct sensor_mode *follower = sensor_largest_mode(&mono->sensor, true);

	camera->dual = true;
	memcpy(camera->members[0], camera->id, CAMERA_ID_SIZE);
	memcpy(camera->members[1], mono->id, CAMERA_ID_SIZE);
	memcpy(camera->mono_tuning, mono->tuning, sizeof(mono->tuning));
	camera->model[0] = '\0';
	camera->mono = mono->sensor;
	camera->mono.torch_cd = camera->sensor.torch_cd;
	camera->mono.strobe_cd = camera->sensor.strobe_cd;

	for (int i = 0; i < camera->sensor.mode_count; i++) {
		struct sensor_mode *mode = &camera->sensor.modes[i];
		double lines = follower->min_frame_lines * follower->row_ns / mode->row_ns;

		mode->min_frame_lines = MAX(mode->min_frame_lines, (int)lround(lines));
	}
}

static void read_members(struct conf *members, struct camera_description *camera)
{
	struct conf *colour = conf_need(members, "colour"), *grey = conf_need(members, "mono");
	struct camera_description *mono = calloc(1, sizeof(*mono));

	if (!mono) {
		conf_fail(members, "out of memory");
		return;
	}

	read_file(colour, camera, false);
	read_file(grey, mono, false);
	if (camera->sensor.order == CFA_MONO)
		conf_fail(colour, "expected a camera with a colour sensor");
	if (mono->sensor.order != CFA_MONO)
		conf_fail(grey, "expected a camera with a monochrome sensor");
	if (sensor_replays(&camera->sensor) || sensor_replays(&mono->sensor))
		conf_fail(members, "a camera that replays files cannot be a member");
	if (!conf_failed(members))
		join_members(camera, mono);
	free(mono);
}

static void read_camera(struct conf *root, struct camera_description *camera, bool may_be_dual)
{
	struct conf *members = conf_key(root, "members");

	conf_need(root, "id");
	if (!conf_present(members))
		read_sensor(root, camera);
	else if (may_be_dual)
		read_members(members, camera);
	else
		conf_fail(members, "a member of a dual camera cannot have members itself");

	read_identity(root, camera);
	if (!camera->model[0])
		memcpy(camera->model, camera->id, sizeof(camera->model));
}

/* Read the camera that a node names. */
static void read_file(struct conf *name, struct camera_description *camera, bool may_be_dual)
{
	char path[PATH_MAX];
	struct error error;

	if (!shipped_find_conf(SHIPPED_CAMERA, name, path)) {
		conf_fail(name, "expected the name or file of a camera");
		return;
	}

	struct conf *root = conf_open(path, FORMAT_VERSION, &error);

	if (root)
		read_camera(root, camera, may_be_dual);
	if (!root || conf_close(root, &error))
		conf_fail(name, "%s", error.text);
}

/* A name or a path, or a mapping with one under `camera` and the keys to set anew. */
static void read_entry(struct conf *entry, struct camera_description *camera)
{
	read_file(conf_is_map(entry) ? conf_need(entry, "camera") : entry, camera, true);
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
			if (text_same_name(cameras->list[i].id, cameras->list[j].id))
				conf_fail(
					conf_item(list, i),
					"cameras[%d] has the id '%s' too; give one of them another `id`",
					j, cameras->list[i].id);
		}
	}
}

bool cameras_is_single(const struct conf *root)
{
	return conf_has_like(
		root, (const char *const[]){ "id", "sensor", "lens", "members", "source", NULL });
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
	} else if (cameras_is_single(root)) {
		cameras->count = 1;
		read_camera(root, &cameras->list[0], true);
	} else {
		read_list(conf_need(root, "cameras"), cameras);
	}

	if (!conf_close(root, error))
		return cameras;

	free(cameras);
	return NULL;
}
