/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "scheduler/stream-loop.h"

#include "base/util.h"
#include "scheduler/clock.h"
#include "scheduler/control-state.h"
#include "scheduler/metadata.h"

/*
 * The sensor takes this long to power up. Requests queued meanwhile have their
 * settings on the very first frames. Under the virtual clock it gives clients
 * that finish setting up after queueing the moment that they count on.
 */
#define POWER_UP_NS 20000000

/* A host may fall this many frames behind and catch up before frames are lost. */
#define MAX_LATE_FRAMES 2

static bool frame_suits(const struct stream_loop *loop, int64_t sequence,
			const struct request *request)
{
	return controls_same_for_sensor(planner_controls(&loop->planner, sequence),
					&request->controls);
}

/*
 * The controls to plan `sequence` for: those of the request that will be first in
 * line once the frames from `first` on have served `request` and those after it.
 */
static const struct simcam_controls *coming_controls(struct stream_loop *loop, int64_t first,
						     const struct request *request,
						     int64_t sequence)
{
	const struct simcam_controls *controls = &loop->idle_controls;

	for (int64_t frame = first; request; frame++) {
		controls = &request->controls;
		if (frame == sequence)
			break;
		if (frame_suits(loop, frame, request))
			request = request_queue_peek(loop->queue, request);
	}

	return controls;
}

/* Plan the first frame that the statistics of the one in hand can reach. */
static void plan_ahead(struct stream_loop *loop, const struct request *served)
{
	int64_t next = loop->frame.sensor.sequence + 1,
		sequence = next - 1 + loop->sensor.delay_frames;
	/* Under the virtual clock, what else is queued by now must make no difference. */
	const struct request *waiting =
		loop->clock == CLOCK_KIND_REAL ? request_queue_peek(loop->queue, served) : NULL;

	planner_plan(&loop->planner, sequence, coming_controls(loop, next, waiting, sequence));
}

/* Wait for the readout of the frame in hand, giving new requests the last frame still open. */
static bool await_readout(struct stream_loop *loop)
{
	int64_t first = loop->frame.sensor.sequence, open = first - 1 + loop->sensor.delay_frames;
	int64_t readout_ns = loop->epoch_ns + loop->frame.sensor.readout_ns;

	do {
		const struct simcam_controls *controls =
			coming_controls(loop, first, request_queue_peek(loop->queue, NULL), open);

		if (!controls_same_for_sensor(controls, planner_controls(&loop->planner, open)))
			planner_plan(&loop->planner, open, controls);
		if (!request_queue_wait(loop->queue, readout_ns, &loop->arrivals))
			return false;
	} while (clock_now_ns() < readout_ns);

	return true;
}

/* Latch the next frame that the host has time for. */
static void next_real_frame(struct stream_loop *loop)
{
	const struct sensor_frame *frame = &loop->frame.sensor;
	const struct request *request = request_queue_peek(loop->queue, NULL);
	int64_t now_ns = clock_now_ns() - loop->epoch_ns;

	planner_vsync(&loop->planner, &loop->frame);

	/* Catching up is of no use to a request that came after the frame. */
	bool wanted = request && request->queued_ns - loop->epoch_ns <= frame->readout_ns;

	if (wanted && now_ns <= frame->readout_ns + MAX_LATE_FRAMES * sensor_duration_ns(frame))
		return;

	while (now_ns > frame->readout_ns + sensor_duration_ns(frame))
		planner_vsync(&loop->planner, &loop->frame);
}

/* Wait for a request, at most until `deadline_ns`. Returns false if the stream stops. */
static bool await_request(struct stream_loop *loop, int64_t deadline_ns)
{
	do {
		bool waiting = request_queue_peek(loop->queue, NULL);

		if (!request_queue_wait(loop->queue, waiting ? 0 : deadline_ns, &loop->arrivals))
			return false;
	} while (!request_queue_peek(loop->queue, NULL) && clock_now_ns() < deadline_ns);

	return true;
}

/*
 * Simulated time has stood still since the last frame, so a request is never too
 * late for its settings to be written the sensor's delay ahead of it.
 */
static bool next_virtual_frame(struct stream_loop *loop)
{
	int64_t sequence = loop->frame.sensor.sequence + 1;

	if (!await_request(loop, CLOCK_NEVER))
		return false;

	const struct request *request = request_queue_peek(loop->queue, NULL);

	if (!frame_suits(loop, sequence, request))
		planner_plan(&loop->planner, sequence, &request->controls);
	planner_vsync(&loop->planner, &loop->frame);
	return true;
}

/* Report the first of a run of failures. Returns whether this was one. */
static bool failed(struct stream_loop *loop, int ret, const struct error *error)
{
	if (ret && !loop->failing)
		log_message(loop->log, LOG_LEVEL_ERROR, "Frame %lld failed: %s",
			    (long long)loop->frame.sensor.sequence, error->text);
	loop->failing = ret;
	return ret;
}

static void run_ipa(struct stream_loop *loop)
{
	struct ipa_port *ipa = loop->planner.ipa;
	struct frame *frame = &loop->frame;
	int64_t start_ns = clock_now_ns();

	ipa->input->controls = frame->controls;
	ipa->input->frame = (struct simcam_frame_info){
		.sequence = (uint32_t)frame->sensor.sequence,
		.exposure_start_ns = frame->sensor.exposure_start_ns,
		.planned = frame->plan.settings,
		.actual = frame_settings(frame),
	};

	if (ipa_port_call(ipa, IPA_CALL_PROCESS, loop->planner.ipa_timeout_ms)) {
		frame->parameters = ipa->output->parameters;
		frame->results = ipa->output->results;
	}

	frame->spent.ipa_ns = clock_now_ns() - start_ns;
}

/* Take the frame in hand through every stage. `request` is NULL for a dummy frame. */
static int run_frame(struct stream_loop *loop, const struct request *request, struct error *error)
{
	const struct buffer *buffers = request ? request->buffers : NULL;
	struct frame *frame = &loop->frame;

	frame->request = request ? request->number : -1;
	frame->controls = request ? request->controls : loop->idle_controls;
	if (request) {
		loop->idle_controls = request->controls;
		controls_clear_triggers(&loop->idle_controls);
	} else {
		/* It may be exposed for a request that is still on its way. */
		frame->controls.ae = frame->plan.controls.ae;
	}

	memset(&frame->spent, 0, sizeof(frame->spent));

	int ret = nodes_capture(loop->nodes, frame, buffers, &loop->planner.ipa->input->statistics,
				error);

	if (!ret)
		run_ipa(loop);
	plan_ahead(loop, request);
	if (!ret && request)
		ret = nodes_develop(loop->nodes, frame, buffers, error);

	trace_frame(loop->trace, frame, loop->scene);
	return ret;
}

/* Returns false if the stream stops first. */
static bool serve(struct stream_loop *loop, struct request *request)
{
	const struct sensor_frame *frame = &loop->frame.sensor;
	struct error error;
	bool failure = failed(loop, run_frame(loop, request, &error), &error);
	int64_t ready_ns =
		loop->clock == CLOCK_KIND_REAL ? loop->epoch_ns + frame->readout_end_ns : 0;

	if (!request)
		return true;

	/* However fast the host is, the last row cannot arrive before it is read. */
	if (!request_queue_wait(loop->queue, ready_ns, NULL))
		return false;

	request->sequence = (uint32_t)frame->sequence;
	request->timestamp_ns = loop->epoch_ns + frame->readout_ns;
	metadata_fill(&request->metadata, &loop->frame, &loop->sensor,
		      loop->planner.chip->description->bits, loop->epoch_ns);
	request_queue_finish(loop->queue, failure ? REQUEST_FAILED : REQUEST_COMPLETE);
	loop->notify(loop->context);
	return true;
}

/* Latch the first frame. Returns false if the stream stops first. */
static bool power_up(struct stream_loop *loop)
{
	int64_t ready_ns = clock_now_ns() + POWER_UP_NS;
	struct error error;

	if (!await_request(loop, loop->clock == CLOCK_KIND_REAL ? ready_ns : CLOCK_NEVER))
		return false;

	const struct request *request = request_queue_peek(loop->queue, NULL);

	planner_reset(&loop->planner);
	planner_plan(&loop->planner, 0, request ? &request->controls : &loop->idle_controls);
	driver_stream(loop->planner.chip, true);
	planner_vsync(&loop->planner, &loop->frame);
	failed(loop, nodes_prepare(loop->nodes, &loop->frame, &error), &error);

	if (!request_queue_wait(loop->queue, ready_ns, NULL))
		return false;

	/* Drawing the scene is no part of the camera, and must not cost it frames. */
	if (loop->clock == CLOCK_KIND_REAL)
		loop->epoch_ns = MAX(loop->epoch_ns, clock_now_ns());
	return true;
}

static void run_real(struct stream_loop *loop)
{
	while (await_readout(loop)) {
		const struct sensor_frame *frame = &loop->frame.sensor;
		struct request *request = request_queue_peek(loop->queue, NULL);
		bool ready = request && request->queued_ns - loop->epoch_ns <= frame->readout_ns &&
			     frame_suits(loop, frame->sequence, request);

		if (!serve(loop, ready ? request : NULL))
			return;
		next_real_frame(loop);
	}
}

static void run_virtual(struct stream_loop *loop)
{
	while (serve(loop, request_queue_peek(loop->queue, NULL)) && next_virtual_frame(loop))
		continue;
}

void *stream_loop_run(void *data)
{
	struct stream_loop *loop = data;

	if (power_up(loop))
		(loop->clock == CLOCK_KIND_REAL ? run_real : run_virtual)(loop);

	driver_stream(loop->planner.chip, false);
	return NULL;
}
