/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "scheduler/nodes/stream.h"

#include <stdlib.h>

#include "base/cpu.h"
#include "scheduler/clock.h"
#include "scheduler/nodes/framing.h"
#include "scheduler/nodes/fusion.h"
#include "sensor/imager.h"
#include "sensor/replay.h"

struct stream_node {
	const struct topology *topology;
	struct pool *pool;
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

static int create_source(struct stream_node *node, const struct sensor_readout *readouts,
			 struct scene *scene, const struct options *options, struct error *error)
{
	const struct camera_description *camera = node->topology->camera;

	if (sensor_replays(&camera->sensor)) {
		node->replay = replay_create(&camera->sensor, error);
		return node->replay ? 0 : -ENOENT;
	}

	for (int i = 0; i <= camera->dual; i++) {
		node->imagers[i] = imager_create(&(struct imager_options){
			.name = camera->dual ? camera->members[i] : camera->id,
			.description = camera_sensor(camera, i),
			.scene = scene,
			.pool = node->pool,
			.readout = readouts[i],
			.rotation = camera->rotation,
			.seed = options->seed,
			.cpu = cpu_flags(),
		});
		if (!node->imagers[i])
			return error_no_memory(error);
	}

	return 0;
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

struct stream_node *stream_node_create(const struct topology *topology,
				       const struct sensor_readout readouts[MAX_SENSORS],
				       struct scene *scene, const struct options *options,
				       struct error *error)
{
	struct stream_node *node = calloc(1, sizeof(*node));

	if (!node || !(node->pool = pool_create(options->threads))) {
		free(node);
		error_no_memory(error);
		return NULL;
	}

	node->topology = topology;
	if (!create_source(node, readouts, scene, options, error) && !create_stages(node, error))
		return node;

	stream_node_destroy(node);
	return NULL;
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
	return node->replay ? 0 : imager_prepare(node->imagers[sensor], &frame->sensor, error);
}

int stream_node_capture(struct stream_node *node, int sensor, struct frame *frame,
			const struct slot *slot, stream_set streams,
			struct simcam_statistics *statistics, struct error *error)
{
	const struct raw_frame *raw = sensor ? &slot->mono_raw : &slot->raw;
	const struct simcam_p1_params *params = &frame->parameters.p1;
	int64_t start_ns = clock_now_ns();
	int ret = node->replay ? replay_capture(node->replay, &frame->sensor, raw, error)
			       : imager_capture(node->imagers[sensor], &frame->sensor, raw,
						statistics, error);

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
