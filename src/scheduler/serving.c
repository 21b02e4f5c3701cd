/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "scheduler/serving.h"

#include "base/util.h"
#include "scheduler/clock.h"
#include "scheduler/controls/metadata.h"
#include "scheduler/controls/state.h"

/* Under the virtual clock streams begin at noon UTC on 1 January 2025, so that EXIF repeats. */
#define VIRTUAL_WALL_NS INT64_C(1735732800000000000)

/* Report the first of a run of failures. */
static void note_failure(struct stream_loop *loop, bool failure, const struct error *error)
{
	if (failure && !loop->failing)
		log_message(loop->log, LOG_LEVEL_ERROR, "Frame %lld failed: %s",
			    (long long)in_hand(loop)->sensor.sequence, error->text);
	loop->failing = failure;
}

static void follow_world(struct stream_loop *loop, double time_s)
{
	struct scene *replaced;
	struct error error;
	int ret = outlook_follow(loop->outlook, time_s, &replaced, &error);

	if (replaced && stream_node_set_scene(loop->pipeline.node, loop->outlook->scene, &error))
		ret = -ENOMEM;
	if (ret)
		log_message(loop->log, LOG_LEVEL_ERROR, "Cannot change the scene: %s", error.text);
	scene_free(replaced);
}

void serving_prepare(struct stream_loop *loop)
{
	struct pipeline *pipeline = &loop->pipeline;
	struct error error;

	outlook_rewind(loop->outlook);
	follow_world(loop, 0);
	for (int i = 0; i < pipeline->channel_count; i++)
		note_failure(loop,
			     stream_node_prepare(pipeline->node, i, &pipeline->channels[i].frame,
						 &error),
			     &error);
}

static void inject_due_faults(struct stream_loop *loop)
{
	struct fault fault;

	while (outlook_next_fault(loop->outlook, in_hand(loop)->sensor.readout_ns * 1e-9, &fault)) {
		if (fault_is_for(&fault, loop->station->camera->id) &&
		    !fault_precedes_stream(&fault))
			station_inject(loop->station, &fault, true);
	}
}

static bool sit_out_stall(struct stream_loop *loop, int duration_ms)
{
	int64_t duration_ns = duration_ms * INT64_C(1000000);
	int64_t end_ns = duration_ms == FAULT_ENDLESS ? CLOCK_NEVER : clock_now_ns() + duration_ns;

	while (station_stalled(loop->station, clock_now_ns() >= end_ns)) {
		if (!request_queue_wait(loop->queue, end_ns, &loop->arrivals))
			return false;
	}

	/* One that was cut short costs the virtual clock no more than this frame. */
	if (clock_now_ns() >= end_ns)
		loop->stalled_until_ns = in_hand(loop)->sensor.readout_ns + duration_ns;
	return true;
}

bool serving_await(struct stream_loop *loop, struct serving *serving)
{
	const struct armed_fault *stall = &serving->conditions.faults[FAULT_STALL];
	const struct sensor_frame *frame = &in_hand(loop)->sensor;

	inject_due_faults(loop);
	while (!station_begin_frame(loop->station, &serving->conditions)) {
		if (!request_queue_wait(loop->queue, CLOCK_NEVER, &loop->arrivals))
			return false;
	}

	if (serving->conditions.serial > loop->outlook->serial)
		follow_world(loop, frame->stage_ns * 1e-9);
	return !stall->count || sit_out_stall(loop, stall->amount);
}

/* Tie the frame in hand to a request, or to none, and to the clocks. Returns its controls. */
static struct simcam_controls assign(struct stream_loop *loop, const struct serving *serving)
{
	const struct request *request = serving->request;
	struct simcam_controls controls = request ? request->controls : loop->idle_controls;
	struct frame *frame = in_hand(loop);

	frame->request = request ? request->number : -1;
	frame->epoch_ns = loop->epoch_ns;
	mishaps_strike(&loop->mishaps, &serving->conditions, loop->station->world->options.seed,
		       frame);

	int64_t start_ns = frame->epoch_ns + frame->sensor.exposure_start_ns;

	frame->local_time = loop->clock == CLOCK_KIND_REAL;
	frame->wall_ns = frame->local_time ? clock_to_wall_ns(start_ns)
					   : VIRTUAL_WALL_NS + (start_ns - loop->epoch_ns);

	if (request) {
		loop->idle_controls = controls;
		controls_clear_triggers(&loop->idle_controls);
	} else if (frame->plan.controls.strobe || frame->plan.controls.bracket) {
		controls = frame->plan.controls;
	} else {
		/* It may be exposed for a request that is still on its way. */
		controls.ae = frame->plan.controls.ae;
	}

	return controls;
}

void serving_capture(struct stream_loop *loop, struct serving *serving, struct request *request)
{
	const struct armed_fault *faults = serving->conditions.faults;
	struct pictures *pictures = &loop->pictures;

	request = serving->request =
		faults[FAULT_DROP].count || faults[FAULT_STALL].count ? NULL : request;

	struct simcam_controls controls = assign(loop, serving);
	stream_set all = request ? request->streams : 0;
	stream_set pictured = request ? pictures_streams(pictures, request) : 0;

	serving->slot = pipeline_run(&loop->pipeline, &controls, all & ~pictured, &serving->error);
	if (request)
		request_queue_advance(loop->queue);
	if (!serving->slot && request && !request->past)
		pictured = 0;

	serving->streams = all & ~pictured;
	serving->whole = !pictured;

	/* From here the request may be freed, unless it has streams left for this thread. */
	if (pictured)
		pictures_begin(pictures, request, serving->slot,
			       &planner_of(loop)->ipa->input->statistics);
	else if (pictures_gathering(pictures))
		pictures_offer(pictures, serving->slot);
}

/* However fast the host is, the last row cannot arrive before it is read. */
static int64_t ready_ns(const struct stream_loop *loop, const struct frame *frame)
{
	int64_t due_ns = loop->clock == CLOCK_KIND_REAL
				 ? frame->epoch_ns + frame->sensor.readout_end_ns
				 : clock_now_ns();

	return due_ns + frame->damage.late_ns;
}

bool serving_finish(struct stream_loop *loop, struct serving *serving)
{
	const struct planner *planner = planner_of(loop);
	struct request *request = serving->request;
	struct frame *frame = in_hand(loop);
	struct scene_truth truth;
	bool good = serving->slot;

	if (good && serving->streams)
		good = !stream_node_develop(loop->pipeline.node, frame, serving->slot, request,
					    serving->streams, &serving->error);

	note_failure(loop, !good, &serving->error);
	scene_truth(loop->outlook->scene, frame->sensor.middle_ns * 1e-9, &truth);
	trace_frame(loop->pictures.trace, frame, &truth);
	if (!request_queue_wait(loop->queue, serving->streams ? ready_ns(loop, frame) : 0, NULL))
		return false;

	station_end_frame(loop->station, frame, &truth);
	if (!serving->streams)
		return true;

	if (serving->whole)
		metadata_fill(&request->metadata, frame, planner->chip->description, planner->mode);
	request_queue_deliver(loop->queue, request, serving->streams, frame_delivery(frame, !good));
	return true;
}
