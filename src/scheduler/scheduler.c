/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "scheduler/scheduler.h"

#include "base/thread.h"
#include "base/util.h"
#include "scheduler/clock.h"
#include "scheduler/controls/state.h"
#include "scheduler/stream-loop.h"
#include "sensor/view.h"

/* Under the virtual clock a slow IPA must not change the frames, so only a hung one times out. */
#define REAL_IPA_TIMEOUT_MS 1000
#define VIRTUAL_IPA_TIMEOUT_MS 10000

/* One of the camera's sensors, in the configured mode. */
struct unit {
	const struct sensor_description *description;
	const struct sensor_mode *mode;
	struct simcam_sensor_info info;
	struct chip chip;
};

struct scheduler {
	struct station *station;
	const struct camera_description *camera;
	const struct options *options;
	struct scheduler_host host;

	int sensor_count;
	struct unit units[MAX_SENSORS];
	struct control_table control_table;
	struct control_state control_state;
	struct request_queue queue;

	/* While configured. */
	struct topology topology;
	struct outlook outlook;
	struct ring *ring;
	struct stream_node *stream_node;
	struct still_node *still_node;

	/* What the last stream left. */
	const struct sensor_mode *last_mode;
	int64_t last_frame_end_ns;

	/* While streaming. */
	bool streaming;
	pthread_t thread;
	struct trace trace;
	struct stream_loop loop;
};

static void set_topology(struct scheduler *scheduler, const struct topology *topology)
{
	const struct camera_description *camera = scheduler->camera;

	scheduler->topology = *topology;
	for (int i = 0; i < scheduler->sensor_count; i++) {
		struct unit *unit = &scheduler->units[i];

		unit->description = camera_sensor(camera, i);
		unit->mode = topology_mode(&scheduler->topology, i);
		unit->info = driver_info(unit->description, unit->mode);
	}

	control_table_for_camera(&scheduler->control_table, camera, topology->mode,
				 scheduler->host.dialect);
	control_state_init(&scheduler->control_state, &scheduler->control_table, &camera->defaults,
			   scheduler->host.log);
}

struct scheduler *scheduler_create(struct station *station, const struct scheduler_host *host)
{
	const struct camera_description *camera = station->camera;
	struct scheduler *scheduler = calloc(1, sizeof(*scheduler));

	if (!scheduler)
		return NULL;

	scheduler->camera = camera;
	scheduler->station = station;
	scheduler->options = &station->world->options;
	scheduler->outlook.world = station->world;
	scheduler->outlook.aspect = view_aspect(camera->sensor.array, camera->rotation);
	scheduler->host = *host;
	scheduler->trace.fd = -1;
	scheduler->sensor_count = 1 + camera->dual;
	scheduler->units[0].chip.registers.observer = trace_register;
	scheduler->units[0].chip.registers.observer_context = &scheduler->trace;
	request_queue_init(&scheduler->queue, host->notify, host->context);
	set_topology(scheduler,
		     &(struct topology){ .camera = camera, .mode = topology_default_mode(camera) });
	return scheduler;
}

void scheduler_destroy(struct scheduler *scheduler)
{
	if (!scheduler)
		return;

	scheduler_release(scheduler);
	request_queue_destroy(&scheduler->queue);
	free(scheduler);
}

const struct simcam_sensor_info *scheduler_sensor(const struct scheduler *scheduler, int index)
{
	return &scheduler->units[index].info;
}

const struct control_table *scheduler_controls(const struct scheduler *scheduler)
{
	return &scheduler->control_table;
}

/* A sensor is powered down between streams, and forgets its registers. */
static int program_sensors(struct scheduler *scheduler, struct error *error)
{
	const struct topology *topology = &scheduler->topology;

	for (int i = 0; i < scheduler->sensor_count; i++) {
		struct unit *unit = &scheduler->units[i];
		int ret = driver_probe(&unit->chip, unit->description, error);

		if (ret)
			return ret;
		driver_set_mode(&unit->chip, unit->mode, topology->hflip, topology->vflip);
	}

	return 0;
}

static int create_nodes(struct scheduler *scheduler, struct error *error)
{
	const struct topology *topology = &scheduler->topology;
	struct sensor_readout readouts[MAX_SENSORS] = { 0 };

	for (int i = 0; i < scheduler->sensor_count; i++)
		readouts[i] = chip_readout(&scheduler->units[i].chip);

	scheduler->ring = ring_create(&readouts[0].format,
				      scheduler->camera->dual ? &readouts[1].format : NULL,
				      topology_streams(topology, STREAM_STILL));
	if (!scheduler->ring)
		return error_no_memory(error);

	int ret = stream_node_create(topology, readouts, scheduler->outlook.scene,
				     scheduler->options, &scheduler->stream_node, error);

	return ret ? ret
		   : still_node_create(topology, scheduler->options, scheduler->ring,
				       &scheduler->queue, scheduler->host.log,
				       &scheduler->still_node, error);
}

int scheduler_configure(struct scheduler *scheduler, const struct topology *topology,
			struct error *error)
{
	struct scene *none;

	if (topology->camera != scheduler->camera)
		return error_set(error, -EINVAL, "the configuration is for %s, not for %s",
				 topology->camera->id, scheduler->camera->id);

	int ret = station_trip(scheduler->station, FAULT_CONFIGURE, error);

	if (ret)
		return ret;

	scheduler_release(scheduler);
	set_topology(scheduler, topology);

	ret = outlook_follow(&scheduler->outlook, 0, &none, error);
	if (!ret)
		ret = program_sensors(scheduler, error);
	if (!ret)
		ret = create_nodes(scheduler, error);
	if (ret)
		scheduler_release(scheduler);
	return ret;
}

void scheduler_release(struct scheduler *scheduler)
{
	scheduler_stop(scheduler);
	still_node_destroy(scheduler->still_node);
	stream_node_destroy(scheduler->stream_node);
	ring_destroy(scheduler->ring);
	outlook_close(&scheduler->outlook);

	scheduler->still_node = NULL;
	scheduler->stream_node = NULL;
	scheduler->ring = NULL;
}

/* Virtual time may have run ahead of the host's, and timestamps must never go back. */
static int64_t earliest_start_ns(const struct scheduler *scheduler)
{
	int64_t start_ns = MAX(clock_now_ns(), scheduler->last_frame_end_ns);

	if (scheduler->last_mode && scheduler->last_mode != scheduler->topology.mode)
		start_ns += (int64_t)scheduler->camera->sensor.mode_change_ns;
	return start_ns;
}

static void set_up_channel(struct scheduler *scheduler, int index, struct ipa_port *ipa)
{
	struct channel *channel = &scheduler->loop.pipeline.channels[index];
	struct unit *unit = &scheduler->units[index];
	bool real = scheduler->options->clock == CLOCK_KIND_REAL;

	channel->frame.parameters = ipa->output->parameters;
	channel->planner = (struct planner){
		.chip = &unit->chip,
		.mode = unit->mode,
		.ipa = ipa,
		.ipa_timeout_ms = real ? REAL_IPA_TIMEOUT_MS : VIRTUAL_IPA_TIMEOUT_MS,
		.delay_frames = unit->info.delay_frames,
		.follower = index + 1 < scheduler->sensor_count ? &channel[1].planner : NULL,
	};
	ipa_port_interrupt(ipa, false);
}

static void set_up_loop(struct scheduler *scheduler, struct ipa_port *const ipas[MAX_SENSORS])
{
	enum clock_kind clock = scheduler->options->clock;

	scheduler->loop = (struct stream_loop){
		.clock = clock,
		.pipeline = {
			.channel_count = scheduler->sensor_count,
			.ring = scheduler->ring,
			.node = scheduler->stream_node,
		},
		.pictures = {
			.topology = &scheduler->topology,
			.ring = scheduler->ring,
			.node = scheduler->still_node,
			.trace = &scheduler->trace,
			.patient = clock == CLOCK_KIND_VIRTUAL,
		},
		.station = scheduler->station,
		.outlook = &scheduler->outlook,
		.queue = &scheduler->queue,
		.log = scheduler->host.log,
		.idle_controls = scheduler->control_state.controls,
		.epoch_ns = earliest_start_ns(scheduler),
	};
	controls_clear_triggers(&scheduler->loop.idle_controls);
	for (int i = 0; i < scheduler->sensor_count; i++)
		set_up_channel(scheduler, i, ipas[i]);
}

static int start_threads(struct scheduler *scheduler, struct error *error)
{
	int ret = still_node_start(scheduler->still_node);

	if (!ret &&
	    (ret = thread_start(&scheduler->thread, "simcam", stream_loop_run, &scheduler->loop)))
		still_node_stop(scheduler->still_node);

	return ret ? error_set(error, ret, "cannot start the camera's threads: %s", strerror(-ret))
		   : 0;
}

int scheduler_start(struct scheduler *scheduler, struct ipa_port *const ipas[MAX_SENSORS],
		    const struct control_values *controls, struct error *error)
{
	if (!scheduler->stream_node)
		return error_set(error, -EINVAL, "the camera is not configured");

	int ret = station_trip(scheduler->station, FAULT_START, error);

	if (ret)
		return ret;

	trace_open(&scheduler->trace, &scheduler->topology, scheduler->options,
		   scheduler->outlook.name, scheduler->host.log);
	control_state_apply(&scheduler->control_state, controls);
	set_up_loop(scheduler, ipas);
	request_queue_close(&scheduler->queue, false);
	station_begin_stream(scheduler->station, &scheduler->queue);

	ret = program_sensors(scheduler, error);
	if (!ret)
		ret = start_threads(scheduler, error);
	if (ret) {
		station_end_stream(scheduler->station);
		trace_close(&scheduler->trace);
	}
	scheduler->streaming = !ret;
	return ret;
}

void scheduler_stop(struct scheduler *scheduler)
{
	const struct stream_loop *loop = &scheduler->loop;
	const struct channel *channels = loop->pipeline.channels;

	if (!scheduler->streaming)
		return;

	request_queue_close(&scheduler->queue, true);
	for (int i = 0; i < scheduler->sensor_count; i++)
		ipa_port_interrupt(channels[i].planner.ipa, true);
	pthread_join(scheduler->thread, NULL);
	still_node_stop(scheduler->still_node);
	station_end_stream(scheduler->station);
	scheduler->streaming = false;

	request_queue_cancel(&scheduler->queue);
	ring_clear(scheduler->ring);
	stream_node_unmap(scheduler->stream_node);
	trace_close(&scheduler->trace);
	scheduler->last_mode = scheduler->topology.mode;
	if (loop->clock == CLOCK_KIND_VIRTUAL)
		scheduler->last_frame_end_ns =
			loop->epoch_ns + channels[0].frame.sensor.readout_end_ns;
}

int scheduler_queue(struct scheduler *scheduler, struct request *request,
		    const struct control_values *controls, struct error *error)
{
	const struct topology *topology = &scheduler->topology;

	for (int i = 0; i < topology->stream_count; i++) {
		struct buffer *buffer = &request->buffers[i];

		if (buffer->plane_count &&
		    buffer_check(buffer, &topology->streams[i].layout, error))
			return -EINVAL;
		request->streams |= (stream_set)(buffer->plane_count > 0) << i;
	}

	control_state_apply(&scheduler->control_state, controls);
	request->controls = control_state_take(&scheduler->control_state);
	request_queue_push(&scheduler->queue, request);
	return 0;
}

struct request *scheduler_take(struct scheduler *scheduler, int *stream)
{
	return request_queue_take(&scheduler->queue, stream);
}
