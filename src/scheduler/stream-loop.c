/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "scheduler/stream-loop.h"

#include "base/util.h"
#include "scheduler/clock.h"
#include "scheduler/controls/state.h"
#include "scheduler/grace.h"
#include "scheduler/serving.h"

/*
 * The sensor takes this long to power up. Requests queued meanwhile have their
 * settings on the very first frames. Under the virtual clock it gives clients
 * that finish setting up after queueing the moment that they count on.
 */
#define POWER_UP_NS 20000000

/* A host may fall behind by the longer of these, and catch up before frames are lost. */
#define MAX_LATE_FRAMES 2
#define MAX_LATE_NS 33000000

static bool frame_suits(struct stream_loop *loop, int64_t sequence, const struct request *request)
{
	return controls_same_for_sensor(planner_controls(planner_of(loop), sequence),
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
static void plan_ahead(struct stream_loop *loop)
{
	int64_t next = in_hand(loop)->sensor.sequence + 1;
	int64_t sequence = next - 1 + planner_of(loop)->delay_frames;
	/* Under the virtual clock, what else is queued by now must make no difference. */
	const struct request *waiting =
		loop->clock == CLOCK_KIND_REAL ? request_queue_peek(loop->queue, NULL) : NULL;
	struct simcam_controls controls;

	if (pictures_plan(&loop->pictures, &controls))
		planner_plan(planner_of(loop), sequence, &controls);
	else
		pipeline_plan(&loop->pipeline, sequence,
			      coming_controls(loop, next, waiting, sequence));
}

/* Wait for the readout of the frame in hand, giving new requests the last frame still open. */
static bool await_readout(struct stream_loop *loop)
{
	struct planner *planner = planner_of(loop);
	int64_t first = in_hand(loop)->sensor.sequence, open = first - 1 + planner->delay_frames;
	int64_t readout_ns = loop->epoch_ns + in_hand(loop)->sensor.readout_ns;

	do {
		const struct simcam_controls *controls =
			coming_controls(loop, first, request_queue_peek(loop->queue, NULL), open);

		if (!pictures_own_sensor(&loop->pictures) &&
		    !controls_same_for_sensor(controls, planner_controls(planner, open)))
			planner_plan(planner, open, controls);
		if (!request_queue_wait(loop->queue, readout_ns, &loop->arrivals))
			return false;
	} while (clock_now_ns() < readout_ns);

	return true;
}

/* Latch the next frame that the host has time for. */
static void next_real_frame(struct stream_loop *loop)
{
	const struct sensor_frame *frame = &in_hand(loop)->sensor;
	const struct request *request = request_queue_peek(loop->queue, NULL);
	int64_t now_ns = clock_now_ns() - loop->epoch_ns;

	pipeline_vsync(&loop->pipeline);
	if (pictures_own_sensor(&loop->pictures))
		return;

	/* Catching up is of no use to a request that came after the frame. */
	bool wanted = request && request->queued_ns - loop->epoch_ns <= frame->readout_ns;
	int64_t allowed_ns = MAX(MAX_LATE_FRAMES * sensor_duration_ns(frame), MAX_LATE_NS);

	if (wanted && now_ns <= frame->readout_ns + allowed_ns)
		return;

	while (now_ns > frame->readout_ns + sensor_duration_ns(frame))
		pipeline_vsync(&loop->pipeline);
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
 * Simulated time has stood still since the last frame, so that is the moment of the request,
 * and it is never too late for its settings to be written the sensor's delay ahead of it.
 */
static bool next_virtual_frame(struct stream_loop *loop)
{
	int64_t sequence = in_hand(loop)->sensor.sequence + 1;

	if (pictures_gathering(&loop->pictures)) {
		pipeline_vsync(&loop->pipeline);
		return true;
	}

	/* The frames of a stall are lost. */
	for (; in_hand(loop)->sensor.readout_ns < loop->stalled_until_ns; sequence++)
		pipeline_vsync(&loop->pipeline);

	if (!await_request(loop, CLOCK_NEVER))
		return false;

	struct request *request = request_queue_peek(loop->queue, NULL);

	pictures_look_back(&loop->pictures, request, in_hand(loop)->sensor.readout_ns);
	if (!frame_suits(loop, sequence, request))
		planner_plan(planner_of(loop), sequence, &request->controls);
	pipeline_vsync(&loop->pipeline);
	return true;
}

/* Run the frame in hand for the first waiting request, or NULL. False if the stream stops. */
static bool serve(struct stream_loop *loop, struct request *request)
{
	struct serving serving;

	if (request)
		request_queue_await_next(loop->queue, request, request->queued_ns + loop->grace_ns);
	if (!serving_await(loop, &serving))
		return false;

	serving_capture(loop, &serving, request);
	plan_ahead(loop);
	return serving_finish(loop, &serving);
}

/* Latch the first frame. Returns false if the stream stops first. */
static bool power_up(struct stream_loop *loop)
{
	int64_t ready_ns = clock_now_ns() + POWER_UP_NS;
	struct planner *planner = planner_of(loop);

	if (!await_request(loop, loop->clock == CLOCK_KIND_REAL ? ready_ns : CLOCK_NEVER))
		return false;

	const struct request *request = request_queue_peek(loop->queue, NULL);

	planner_reset(planner);
	planner_plan(planner, 0, request ? &request->controls : &loop->idle_controls);
	planner_stream(planner, true);
	pipeline_vsync(&loop->pipeline);
	serving_prepare(loop);

	if (!request_queue_wait(loop->queue, ready_ns, NULL))
		return false;

	/*
	 * Drawing the scene is no part of the camera, and must not cost it frames. The first
	 * may have been exposed meanwhile.
	 */
	int64_t drawn_ns = MAX(ready_ns, clock_now_ns() - in_hand(loop)->sensor.readout_ns);

	if (loop->clock == CLOCK_KIND_REAL)
		loop->epoch_ns = MAX(loop->epoch_ns, drawn_ns);
	return true;
}

/* The request that the frame in hand can serve under the real clock, or NULL. */
static struct request *match_request(struct stream_loop *loop)
{
	const struct sensor_frame *frame = &in_hand(loop)->sensor;
	int64_t readout_ns = loop->epoch_ns + frame->readout_ns;
	struct request *first = request_queue_peek(loop->queue, NULL), *request = first;

	/* Stills that were asked for before this frame take theirs before it displaces one. */
	while (request && request->queued_ns < readout_ns &&
	       pictures_look_back(&loop->pictures, request, request->queued_ns - loop->epoch_ns))
		request = request_queue_peek(loop->queue, request);

	return first && first->queued_ns <= readout_ns &&
			       frame_suits(loop, frame->sequence, first) &&
			       pictures_ready(&loop->pictures, first)
		       ? first
		       : NULL;
}

static void run_real(struct stream_loop *loop)
{
	while (await_readout(loop) && serve(loop, match_request(loop)))
		next_real_frame(loop);
}

/*
 * Whether later requests are queued yet must make no difference, so none
 * shares a picture's frames.
 */
static void run_virtual(struct stream_loop *loop)
{
	while (serve(loop, pictures_gathering(&loop->pictures)
				   ? NULL
				   : request_queue_peek(loop->queue, NULL)) &&
	       next_virtual_frame(loop))
		continue;
}

void *stream_loop_run(void *data)
{
	struct stream_loop *loop = data;

	loop->grace_ns = grace_for_client_ns(loop->clock);
	if (power_up(loop))
		(loop->clock == CLOCK_KIND_REAL ? run_real : run_virtual)(loop);

	planner_stream(planner_of(loop), false);
	return NULL;
}
