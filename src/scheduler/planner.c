/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "scheduler/planner.h"

#include "scheduler/controls/state.h"

void planner_reset(struct planner *planner)
{
	planner->newest = (struct plan){ 0 };
	for (int i = 0; i < PLANNER_SLOTS; i++)
		planner->coming[i].sequence = -1;
	if (planner->follower)
		planner_reset(planner->follower);
}

static void ask_ipa(struct planner *planner, const struct simcam_controls *controls)
{
	struct plan *plan = &planner->newest;

	plan->number++;
	plan->controls = *controls;
	planner->ipa->input->controls = *controls;
	if (ipa_port_call(planner->ipa, IPA_CALL_PLAN, planner->ipa_timeout_ms))
		plan->settings = planner->ipa->output->settings;
}

static void write_plan(struct planner *planner, int64_t sequence)
{
	const struct plan *plan = &planner->newest;
	struct driver_settings settings = {
		.settings = plan->settings,
		.test_pattern = plan->controls.test_pattern,
		.flash = controls_lamp(&plan->controls),
	};

	driver_apply(planner->chip, planner->mode, sequence, &settings);
	planner->newest_sequence = sequence;
	planner->coming[sequence % PLANNER_SLOTS].sequence = sequence;
	planner->coming[sequence % PLANNER_SLOTS].plan = *plan;
}

/*
 * The follower meters for itself, but exposes no longer than the leader,
 * so that both blur alike.
 */
static void follow(struct planner *follower, int64_t sequence, const struct plan *lead)
{
	struct simcam_controls controls = lead->controls;
	struct simcam_settings *settings = &follower->newest.settings;

	controls.ae.exposure_manual = controls.ae.gain_manual = false;
	controls.ae.min_frame_us = controls.ae.max_frame_us =
		(int32_t)(lead->settings.frame_ns / 1000);
	controls.ae.exposure_mode = SIMCAM_AE_EXPOSURE_LONG;
	controls.af.window_count = 0;
	controls.crop = follower->mode->window;
	ask_ipa(follower, &controls);

	if (settings->exposure_ns > lead->settings.exposure_ns && lead->settings.exposure_ns > 0) {
		settings->analogue_gain *=
			(float)settings->exposure_ns / (float)lead->settings.exposure_ns;
		settings->exposure_ns = lead->settings.exposure_ns;
	}
	write_plan(follower, sequence);
}

void planner_plan(struct planner *planner, int64_t sequence, const struct simcam_controls *controls)
{
	ask_ipa(planner, controls);
	write_plan(planner, sequence);
	if (planner->follower)
		follow(planner->follower, sequence, &planner->newest);
}

static const struct plan *plan_of(const struct planner *planner, int64_t sequence)
{
	for (; sequence >= planner->chip->next_sequence; sequence--) {
		if (planner->coming[sequence % PLANNER_SLOTS].sequence == sequence)
			return &planner->coming[sequence % PLANNER_SLOTS].plan;
	}

	return &planner->current;
}

const struct simcam_controls *planner_controls(const struct planner *planner, int64_t sequence)
{
	return &plan_of(planner, sequence)->controls;
}

void planner_stream(struct planner *planner, bool on)
{
	driver_stream(planner->chip, on);
	if (planner->follower)
		planner_stream(planner->follower, on);
}

static void latch(struct planner *planner, struct frame *frame)
{
	frame->plan = *plan_of(planner, planner->chip->next_sequence);
	planner->current = frame->plan;
	chip_vsync(planner->chip, &frame->sensor);
}

void planner_vsync(struct planner *planner, struct frame *frame, struct frame *mono)
{
	latch(planner, frame);
	if (!planner->follower)
		return;

	latch(planner->follower, mono);

	struct sensor_frame *follower = &mono->sensor;
	int64_t shift_ns = frame->sensor.readout_ns - follower->readout_ns;

	follower->stage_ns = frame->sensor.stage_ns;
	follower->exposure_start_ns += shift_ns;
	follower->middle_ns += shift_ns;
	follower->readout_ns += shift_ns;
	follower->readout_end_ns += shift_ns;
}
