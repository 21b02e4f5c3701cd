/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "control/state.h"

#include <unistd.h>

#include "scheduler/record.h"
#include "scheduler/world/station.h"

#define PROTOCOL_VERSION 1

static void describe_camera(cJSON *object, struct station *shared, const struct scene *scene)
{
	bool plugged = station_presence(shared);

	pthread_mutex_lock(&shared->world->lock);
	struct station station = *shared;
	pthread_mutex_unlock(&shared->world->lock);

	const struct sensor_description *sensor = &station.camera->sensor;
	bool has_frame = station.queue && station.frame.sensor.sequence >= 0;

	cJSON_AddStringToObject(object, "id", station.camera->id);
	cJSON_AddStringToObject(object, "state",
				!plugged	  ? "unplugged"
				: station.queue	  ? "streaming"
				: station.claimed ? "acquired"
						  : "closed");
	if (sensor->torch_cd > 0)
		cJSON_AddBoolToObject(object, "torch", station.torch);

	cJSON *faults = cJSON_AddArrayToObject(object, "faults");

	for (int kind = 0; faults && kind < FAULT_KINDS; kind++) {
		if (station.faults[kind].count)
			cJSON_AddItemToArray(faults, cJSON_CreateString(fault_name(kind)));
	}

	if (has_frame) {
		record_add_frame(object, sensor, &station.frame, &station.truth);
	} else if (scene) {
		scene_truth(scene, 0, &station.truth);
		record_add_truth(object, sensor, &station.truth);
	}
}

void state_describe(cJSON *answer, struct world *world, const struct scene *scene)
{
	char name[PATH_MAX];

	pthread_mutex_lock(&world->lock);
	bool paused = world->paused;

	memcpy(name, world->scene, sizeof(name));
	pthread_mutex_unlock(&world->lock);

	cJSON_AddNumberToObject(answer, "version", PROTOCOL_VERSION);
	cJSON_AddNumberToObject(answer, "pid", getpid());
	cJSON_AddStringToObject(answer, "clock",
				paused					  ? "paused"
				: world->options.clock == CLOCK_KIND_REAL ? "real"
									  : "virtual");
	cJSON_AddStringToObject(answer, "scene", name);

	cJSON *cameras = cJSON_AddArrayToObject(answer, "cameras");

	for (int i = 0; cameras && i < world->cameras->count; i++) {
		cJSON *camera = cJSON_CreateObject();

		describe_camera(camera, &world->stations[i], scene);
		cJSON_AddItemToArray(cameras, camera);
	}
}
