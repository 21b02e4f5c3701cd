/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "scheduler/scheduler.h"

#include "base/thread.h"
#include "base/util.h"
#include "scheduler/clock.h"
#include "scheduler/control-state.h"
#include "scheduler/stream-loop.h"
#include "sensor/view.h"

/* Under the virtual clock a slow IPA must not change the frames, so only a hung one times out. */
#define REAL_IPA_TIMEOUT_MS 1000
#define VIRTUAL_IPA_TIMEOUT_MS 10000

struct scheduler {
	const struct camera_description *camera;
	const struct options *options;
	struct scheduler_host host;

	struct simcam_sensor_info sensor;
	struct control_table control_table;
	struct control_state control_state;
	struct request_queue queue;

	/* While configured. */
	struct topology topology;
	struct scene *scene;
	struct chip chip;
	struct nodes *nodes;

	/* What the last stream left. */
	const struct sensor_mode *last_mode;
	int64_t last_frame_end_ns;

	/* While streaming. */
	bool streaming;
	pthread_t thread;
	struct trace trace;
	struct stream_loop loop;
};

static void set_mode(struct scheduler *scheduler, const struct sensor_mode *mode)
{
	scheduler->sensor = driver_info(&scheduler->camera->sensor, mode);
	control_table_init(&scheduler->control_table, &scheduler->sensor, scheduler->host.dialect);
	control_state_init(&scheduler->control_state, &scheduler->control_table,
			   scheduler->host.log);
}

struct scheduler *scheduler_create(const struct camera_description *camera,
				   const struct options *options, const struct scheduler_host *host)
{
	struct scheduler *scheduler = calloc(1, sizeof(*scheduler));

	if (!scheduler)
		return NULL;

	scheduler->camera = camera;
	scheduler->options = options;
	scheduler->host = *host;
	scheduler->trace.fd = -1;
	scheduler->chip.registers.observer = trace_register;
	scheduler->chip.registers.observer_context = &scheduler->trace;
	request_queue_init(&scheduler->queue);
	set_mode(scheduler, topology_default_mode(camera));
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

const struct simcam_sensor_info *scheduler_sensor(const struct scheduler *scheduler)
{
	return &scheduler->sensor;
}

const struct control_table *scheduler_controls(const struct scheduler *scheduler)
{
	return &scheduler->control_table;
}

/* The sensor is powered down between streams, and forgets its registers. */
static int program_sensor(struct scheduler *scheduler, struct error *error)
{
	const struct topology *topology = &scheduler->topology;
	int ret = driver_probe(&scheduler->chip, &scheduler->camera->sensor, error);

	if (!ret)
		driver_set_mode(&scheduler->chip, topology->mode, topology->hflip, topology->vflip);
	return ret;
}

int scheduler_configure(struct scheduler *scheduler, const struct topology *topology,
			struct error *error)
{
	const struct camera_description *camera = scheduler->camera;

	scheduler_release(scheduler);
	scheduler->topology = *topology;
	set_mode(scheduler, topology->mode);

	scheduler->scene = scene_load(scheduler->options->scene,
				      view_aspect(camera->sensor.array, camera->rotation), error);
	if (!scheduler->scene)
		return -EINVAL;

	int ret = program_sensor(scheduler, error);

	if (ret)
		return ret;

	struct sensor_readout readout = chip_readout(&scheduler->chip);

	scheduler->nodes =
		nodes_create(&scheduler->topology, &readout, scheduler->scene, scheduler->options);
	return scheduler->nodes ? 0 : error_no_memory(error);
}

void scheduler_release(struct scheduler *scheduler)
{
	scheduler_stop(scheduler);
	nodes_destroy(scheduler->nodes);
	scheduler->nodes = NULL;
	if (scheduler->scene)
		scene_free(scheduler->scene);
	scheduler->scene = NULL;
}

/* Virtual time may have run ahead of the host's, and timestamps must never go back. */
static int64_t earliest_start_ns(const struct scheduler *scheduler)
{
	int64_t start_ns = MAX(clock_now_ns(), scheduler->last_frame_end_ns);

	if (scheduler->last_mode && scheduler->last_mode != scheduler->topology.mode)
		start_ns += (int64_t)scheduler->camera->sensor.mode_change_ns;
	return start_ns;
}

static void set_up_loop(struct scheduler *scheduler, struct ipa_port *ipa)
{
	enum clock_kind clock = scheduler->options->clock;

	scheduler->loop = (struct stream_loop){
		.clock = clock,
		.sensor = scheduler->sensor,
		.planner = {
			.chip = &scheduler->chip,
			.mode = scheduler->topology.mode,
			.ipa = ipa,
			.ipa_timeout_ms =
				clock == CLOCK_KIND_REAL ? REAL_IPA_TIMEOUT_MS : VIRTUAL_IPA_TIMEOUT_MS,
		},
		.nodes = scheduler->nodes,
		.scene = scheduler->scene,
		.trace = &scheduler->trace,
		.queue = &scheduler->queue,
		.log = scheduler->host.log,
		.notify = scheduler->host.notify,
		.context = scheduler->host.context,
		.idle_controls = scheduler->control_state.controls,
		.epoch_ns = earliest_start_ns(scheduler),
		.frame.parameters = ipa->output->parameters,
	};
	controls_clear_triggers(&scheduler->loop.idle_controls);
}

int scheduler_start(struct scheduler *scheduler, struct ipa_port *ipa,
		    const struct control_values *controls, struct error *error)
{
	if (!scheduler->nodes)
		return error_set(error, -EINVAL, "the camera is not configured");

	trace_open(&scheduler->trace, &scheduler->topology, scheduler->options,
		   scheduler->host.log);
	control_state_apply(&scheduler->control_state, controls);
	set_up_loop(scheduler, ipa);
	request_queue_close(&scheduler->queue, false);
	ipa_port_interrupt(ipa, false);

	int ret = program_sensor(scheduler, error);

	if (!ret &&
	    (ret = thread_start(&scheduler->thread, "simcam", stream_loop_run, &scheduler->loop)))
		error_set(error, ret, "cannot start the camera's thread: %s", strerror(-ret));

	if (ret)
		trace_close(&scheduler->trace);
	scheduler->streaming = !ret;
	return ret;
}

void scheduler_stop(struct scheduler *scheduler)
{
	const struct stream_loop *loop = &scheduler->loop;

	if (!scheduler->streaming)
		return;

	request_queue_close(&scheduler->queue, true);
	ipa_port_interrupt(loop->planner.ipa, true);
	pthread_join(scheduler->thread, NULL);
	scheduler->streaming = false;

	while (request_queue_peek(&scheduler->queue, NULL))
		request_queue_finish(&scheduler->queue, REQUEST_CANCELLED);

	nodes_unmap(scheduler->nodes);
	trace_close(&scheduler->trace);
	scheduler->last_mode = scheduler->topology.mode;
	if (loop->clock == CLOCK_KIND_VIRTUAL)
		scheduler->last_frame_end_ns = loop->epoch_ns + loop->frame.sensor.readout_end_ns;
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
	}

	control_state_apply(&scheduler->control_state, controls);
	request->controls = control_state_take(&scheduler->control_state);
	request_queue_push(&scheduler->queue, request);
	return 0;
}

struct request *scheduler_take(struct scheduler *scheduler)
{
	return request_queue_take(&scheduler->queue);
}
