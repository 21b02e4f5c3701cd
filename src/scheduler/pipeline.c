/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "scheduler/pipeline.h"

#include "base/util.h"
#include "scheduler/clock.h"
#include "scheduler/controls/state.h"

/* Frames shorter than this share one run of 3A, in batches about as long as a usual frame. */
#define BATCH_BELOW_NS 15000000
#define BATCH_NS 33400000

static int64_t batch_of(const struct frame *in_hand, int64_t sequence)
{
	int64_t duration_ns = MAX(sensor_duration_ns(&in_hand->sensor), 1);

	return duration_ns < BATCH_BELOW_NS ? ALIGN_DOWN(sequence, BATCH_NS / duration_ns)
					    : sequence;
}

void pipeline_vsync(struct pipeline *pipeline)
{
	planner_vsync(pipeline_planner(pipeline), pipeline_frame(pipeline),
		      &pipeline->channels[1].frame);
}

static bool is_unusual(const struct simcam_controls *controls)
{
	return controls->strobe || controls->test_pattern;
}

/* A test pattern has come through no lens and under no light, so there is nothing to correct. */
static void pass_test_pattern(struct frame *frame)
{
	struct simcam_p1_params *p1 = &frame->parameters.p1;
	struct simcam_p2_params *p2 = &frame->parameters.p2;

	if (!frame->controls.test_pattern)
		return;

	for (int i = 0; i < 3 * SIMCAM_SHADING_Y; i++) {
		for (int x = 0; x < SIMCAM_SHADING_X; x++)
			p1->shading[i % 3][i / 3][x] = 1;
	}
	for (int i = 0; i < 9; i++)
		p2->matrix[i] = i % 4 == 0;
	p2->gains[0] = p2->gains[1] = p2->gains[2] = p2->digital_gain = 1;
	p1->defect_sigmas = p2->denoise_sigmas = frame->parameters.still_denoise_sigmas = 0;
}

static void set_controls(struct channel *channel, const struct simcam_controls *controls)
{
	struct frame *frame = &channel->frame;

	if (is_unusual(controls) && !is_unusual(&frame->controls))
		channel->usual = *frame;
	if (!is_unusual(controls) && is_unusual(&frame->controls)) {
		frame->parameters = channel->usual.parameters;
		frame->results = channel->usual.results;
	}

	frame->controls = *controls;
	memset(&frame->spent, 0, sizeof(frame->spent));
	pass_test_pattern(frame);
}

static bool needs_ipa(struct pipeline *pipeline)
{
	const struct frame *frame = pipeline_frame(pipeline);
	int64_t batch = batch_of(frame, frame->sensor.sequence);
	bool done = pipeline->processed.any && pipeline->processed.batch == batch &&
		    pipeline->processed.plan == frame->plan.number &&
		    pipeline->processed.revision == frame->controls.revision;

	pipeline->processed.any = true;
	pipeline->processed.batch = batch;
	pipeline->processed.plan = frame->plan.number;
	pipeline->processed.revision = frame->controls.revision;
	return !done && !frame->controls.bracket;
}

static void run_ipa(struct channel *channel)
{
	struct ipa_port *ipa = channel->planner.ipa;
	struct frame *frame = &channel->frame;
	int64_t start_ns = clock_now_ns();

	ipa->input->controls = frame->controls;
	ipa->input->frame = (struct simcam_frame_info){
		.sequence = (uint32_t)frame->sensor.sequence,
		.exposure_start_ns = frame->sensor.exposure_start_ns,
		.planned = frame->plan.settings,
		.actual = frame_settings(frame),
	};

	if (ipa_port_call(ipa, IPA_CALL_PROCESS, channel->planner.ipa_timeout_ms)) {
		frame->parameters = ipa->output->parameters;
		frame->results = ipa->output->results;
		pass_test_pattern(frame);
	}

	frame->spent.ipa_ns = clock_now_ns() - start_ns;
}

struct slot *pipeline_run(struct pipeline *pipeline, const struct simcam_controls *controls,
			  stream_set streams, struct error *error)
{
	struct slot *slot = ring_next(pipeline->ring);

	if (!slot) {
		error_no_memory(error);
		return NULL;
	}

	for (int i = 0; i < pipeline->channel_count; i++) {
		struct channel *channel = &pipeline->channels[i];

		channel->frame.sensor.torch_cd = pipeline_frame(pipeline)->sensor.torch_cd;
		set_controls(channel, i ? &channel->frame.plan.controls : controls);
		if (stream_node_capture(pipeline->node, i, &channel->frame, slot, streams,
					&channel->planner.ipa->input->statistics, error))
			return NULL;
	}

	bool process = needs_ipa(pipeline);

	for (int i = 0; i < pipeline->channel_count; i++) {
		if (process)
			run_ipa(&pipeline->channels[i]);
		*(i ? &slot->mono_frame : &slot->frame) = pipeline->channels[i].frame;
	}

	return slot;
}

void pipeline_plan(struct pipeline *pipeline, int64_t sequence,
		   const struct simcam_controls *controls)
{
	struct planner *planner = pipeline_planner(pipeline);
	const struct simcam_controls *last = &planner->newest.controls;

	if (batch_of(pipeline_frame(pipeline), sequence) > planner->newest_sequence ||
	    sequence == planner->newest_sequence || controls->revision != last->revision ||
	    !controls_same_for_sensor(controls, last))
		planner_plan(planner, sequence, controls);
}
