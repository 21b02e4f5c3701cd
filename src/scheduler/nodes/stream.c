/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "scheduler/nodes/stream.h"

#include <stdlib.h>

#include "base/cpu.h"
#include "scheduler/clock.h"
#include "scheduler/nodes/framing.h"
#include "scheduler/nodes/fusion.h"
#include "scheduler/world/mishaps.h"
#include "sensor/imager.h"
#include "sensor/replay.h"

struct stream_node {
	const struct topology *topology;
	struct pool *pool;
	struct imager_options imager_options[MAX_SENSORS];
	/* One or the other. */
	struct imager *imagers[MAX_SENSORS];
	struct replay *replay;
	struct plugins raw_plugins;
	struct p1 *p1;
	struct fusion fusion;
	struct outputs outputs;

	/* From P1, for the frame in hand. */
	const struct raw_frame *corrected;
	int shrink;
};

int stream_node_set_scene(struct stream_node *node, struct scene *scene, struct error *error)
{
	for (int i = 0; i < MAX_SENSORS; i++) {
		imager_destroy(node->imagers[i]);
		node->imagers[i] = NULL;
	}

	for (int i = 0; !node->replay && i <= node->topology->camera->dual; i++) {
		node->imager_options[i].scene = scene;
		node->imagers[i] = imager_create(&node->imager_options[i]);
		if (!node->imagers[i])
			return error_no_memory(error);
	}

	return 0;
}

static int create_source(struct stream_node *node, const struct sensor_readout *readouts,
			 struct scene *scene, const struct options *options, struct error *error)
{
	const struct camera_description *camera = node->topology->camera;

	if (sensor_replays(&camera->sensor)) {
		node->replay = replay_create(&camera->sensor, error);
		return node->replay ? 0 : -ENOENT;
	}

	for (int i = 0; i <= camera->dual; i++)
		node->imager_options[i] = (struct imager_options){
			.name = camera->dual ? camera->members[i] : camera->id,
			.description = camera_sensor(camera, i),
			.pool = node->pool,
			.readout = readouts[i],
			.rotation = camera->rotation,
			.seed = options->seed,
			.cpu = cpu_flags(),
		};

	return stream_node_set_scene(node, scene, error);
}

static int create_stages(struct stream_node *node, struct error *error)
{
	const struct camera_description *camera = node->topology->camera;
	struct raw_format format = topology_raw_format(node->topology, 0);

	node->p1 = p1_create(&format, node->pool, cpu_flags());
	if (!node->p1 || fusion_open(&node->fusion, node->topology, node->pool))
		return error_no_memory(error);

	int ret = plugins_open(&node->raw_plugins, camera, SIMCAM_NODE_RAW, error);

	return ret ? ret
		   : outputs_open(&node->outputs, node->topology, STREAM_LIVE, false, node->pool,
				  error);
}

int stream_node_create(const struct topology *topology,
		       const struct sensor_readout readouts[MAX_SENSORS], struct scene *scene,
		       const struct options *options, struct stream_node **made,
		       struct error *error)
{
	struct stream_node *node = calloc(1, sizeof(*node));

	if (!node || !(node->pool = pool_create(options->threads))) {
		free(node);
		return error_no_memory(error);
	}

	node->topology = topology;

	int ret = create_source(node, readouts, scene, options, error);

	if (!ret)
		ret = create_stages(node, error);
	if (ret)
		stream_node_destroy(node);
	else
		*made = node;
	return ret;
}

void stream_node_destroy(struct stream_node *node)
{
	if (!node)
		return;

	outputs_close(&node->outputs);
	fusion_close(&node->fusion);
	plugins_close(&node->raw_plugins);
	if (node->p1)
		p1_destroy(node->p1);
	for (int i = 0; i < MAX_SENSORS; i++)
		imager_destroy(node->imagers[i]);
	replay_destroy(node->replay);
	pool_destroy(node->pool);
	free(node);
}

void stream_node_unmap(struct stream_node *node)
{
	mapper_clear(&node->outputs.mapper);
}

int stream_node_prepare(struct stream_node *node, int sensor, const struct frame *frame,
			struct error *error)
{
	return node->imagers[sensor] ? imager_prepare(node->imagers[sensor], &frame->sensor, error)
				     : 0;
}

static int expose(struct stream_node *node, int sensor, struct frame *frame,
		  const struct raw_frame *raw, struct simcam_statistics *statistics,
		  struct error *error)
{
	struct sensor_frame real = mishaps_exposure(frame);

	if (node->replay)
		return replay_capture(node->replay, &frame->sensor, raw, error);
	if (!node->imagers[sensor])
		return error_no_memory(error);
	return imager_capture(node->imagers[sensor], &real, raw, statistics, error);
}

int stream_node_capture(struct stream_node *node, int sensor, struct frame *frame,
			const struct slot *slot, stream_set streams,
			struct simcam_statistics *statistics, struct error *error)
{
	const struct raw_frame *raw = sensor ? &slot->mono_raw : &slot->raw;
	const struct simcam_p1_params *params = &frame->parameters.p1;
	int64_t start_ns = clock_now_ns();
	int ret = expose(node, sensor, frame, raw, statistics, error);

	mishaps_corrupt(frame, raw);
	if (!ret && !sensor)
		ret = plugins_run_raw(&node->raw_plugins, frame, raw, error);
	if (ret)
		return ret;

	frame->spent.sensor_ns = clock_now_ns() - start_ns;
	if (sensor) {
		node->fusion.corrected =
			p1_run(node->fusion.p1, raw, params, node->shrink > 0, statistics);
	} else {
		node->shrink = framing_shrink(node->topology, &frame->controls.crop, streams);
		node->corrected = p1_run(node->p1, raw, params, node->shrink, statistics);
	}

	frame->spent.p1_ns = clock_now_ns() - start_ns - frame->spent.sensor_ns;
	return 0;
}

int stream_node_develop(struct stream_node *node, struct frame *frame, const struct slot *slot,
			struct request *request, stream_set streams, struct error *error)
{
	int64_t start_ns = clock_now_ns();
	int ret = outputs_write_raw(&node->outputs, node->p1, &slot->raw, request, streams, error);

	if (!ret && node->shrink) {
		struct development development =
			development_of(frame, node->corrected, node->shrink);

		fusion_apply(&node->fusion, &slot->mono_frame, &development);
		ret = outputs_develop(&node->outputs, &development, request, streams, error);
	}

	frame->spent.p2_ns = clock_now_ns() - start_ns;
	return ret;
}
