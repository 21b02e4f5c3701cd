/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "scheduler/planner.h"

void planner_reset(struct planner *planner)
{
	planner->newest = (struct plan){ 0 };
	for (int i = 0; i < PLANNER_SLOTS; i++)
		planner->coming[i].sequence = -1;
}

void planner_plan(struct planner *planner, int64_t sequence, const struct simcam_controls *controls)
{
	struct plan *plan = &planner->newest;

	plan->number++;
	plan->controls = *controls;
	planner->ipa->input->controls = *controls;
	if (ipa_port_call(planner->ipa, IPA_CALL_PLAN, planner->ipa_timeout_ms))
		plan->settings = planner->ipa->output->settings;

	struct driver_settings settings = {
		.settings = plan->settings,
		.test_pattern = controls->test_pattern,
	};

	driver_apply(planner->chip, planner->mode, sequence, &settings);
	planner->coming[sequence % PLANNER_SLOTS].sequence = sequence;
	planner->coming[sequence % PLANNER_SLOTS].plan = *plan;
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

void planner_vsync(struct planner *planner, struct frame *frame)
{
	frame->plan = *plan_of(planner, planner->chip->next_sequence);
	planner->current = frame->plan;
	chip_vsync(planner->chip, &frame->sensor);
}
