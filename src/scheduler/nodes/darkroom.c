/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "scheduler/nodes/darkroom.h"

#include <stdlib.h>

#include "base/cpu.h"
#include "merge/burst.h"
#include "scheduler/nodes/framing.h"

struct darkroom {
	const struct topology *topology;
	struct pool *pool;
	struct p1 *p1;
	struct fusion fusion;
	struct outputs outputs;
	struct simcam_statistics unused;

	/* The picture under way. The burst is large, so it lasts no longer. */
	struct development development;
	struct burst *burst;
};

struct darkroom *darkroom_create(const struct topology *topology, int threads, struct error *error)
{
	struct darkroom *darkroom = calloc(1, sizeof(*darkroom));
	struct raw_format format = topology_raw_format(topology, 0);
	enum stream_kind kind =
		topology_streams(topology, STREAM_STILL) ? STREAM_STILL : STREAM_LIVE;

	if (!darkroom || !(darkroom->pool = pool_create(threads)) ||
	    !(darkroom->p1 = p1_create(&format, darkroom->pool, cpu_flags())) ||
	    fusion_open(&darkroom->fusion, topology, darkroom->pool)) {
		error_no_memory(error);
	} else if (!outputs_open(&darkroom->outputs, topology, kind, true, darkroom->pool, error)) {
		darkroom->topology = topology;
		return darkroom;
	}

	darkroom_destroy(darkroom);
	return NULL;
}

static void drop_burst(struct darkroom *darkroom)
{
	if (darkroom->burst)
		burst_destroy(darkroom->burst);
	darkroom->burst = NULL;
}

void darkroom_destroy(struct darkroom *darkroom)
{
	if (!darkroom)
		return;

	drop_burst(darkroom);
	outputs_close(&darkroom->outputs);
	fusion_close(&darkroom->fusion);
	if (darkroom->p1)
		p1_destroy(darkroom->p1);
	pool_destroy(darkroom->pool);
	free(darkroom);
}

static struct development correct(struct darkroom *darkroom, const struct frame *frame,
				  const struct raw_frame *raw, int shrink)
{
	const struct simcam_parameters *parameters = &frame->parameters;

	return development_of(
		frame,
		shrink == 1 ? p1_run_still(darkroom->p1, raw, &parameters->p1, parameters->p2.gains)
			    : p1_run(darkroom->p1, raw, &parameters->p1, shrink, &darkroom->unused),
		shrink);
}

static int add_reference(struct darkroom *darkroom, const struct still_shot *shot,
			 const struct frame *reference, struct error *error)
{
	const struct slot *slot = shot->slot;
	int shrink = framing_shrink(darkroom->topology, &reference->controls.crop, shot->streams);
	int ret = outputs_write_raw(&darkroom->outputs, darkroom->p1, &slot->raw, shot->request,
				    shot->streams, error);

	drop_burst(darkroom);
	darkroom->development.shrink = shrink;
	if (ret || !shrink)
		return ret;

	darkroom->development = correct(darkroom, reference, &slot->raw, shrink);
	darkroom->development.params.denoise_sigmas = reference->parameters.still_denoise_sigmas;
	if (reference->merged == SIMCAM_HDR_OFF) {
		if (darkroom->fusion.p1)
			darkroom->fusion.corrected =
				p1_run_still(darkroom->fusion.p1, &slot->mono_raw,
					     &slot->mono_frame.parameters.p1,
					     slot->mono_frame.parameters.p2.gains);
		fusion_apply(&darkroom->fusion, &slot->mono_frame, &darkroom->development);
		return 0;
	}

	struct merge_frame input = development_input(&darkroom->development);

	darkroom->burst = burst_create(
		(struct simcam_size){ input.raw->format.width, input.raw->format.height },
		darkroom->pool, cpu_flags());
	return darkroom->burst && !burst_begin(darkroom->burst, &input) ? 0
									: error_no_memory(error);
}

static double exposure_of(const struct frame *frame)
{
	return (double)sensor_exposure_ns(&frame->sensor) * frame->sensor.gain;
}

int darkroom_add(struct darkroom *darkroom, const struct still_shot *shot,
		 const struct frame *reference, struct error *error)
{
	if (shot->first)
		return add_reference(darkroom, shot, reference, error);
	if (!darkroom->burst)
		return 0;

	/* All frames take the reference's shading, so that they can be compared. */
	const struct frame *own = &shot->slot->frame;
	struct frame frame = *reference;

	frame.parameters.p1.noise = frame.parameters.p2.noise = own->parameters.p2.noise;

	struct development other =
		correct(darkroom, &frame, &shot->slot->raw, darkroom->development.shrink);
	struct merge_frame input = development_input(&other);

	/* A frame whose exposure is too far from the reference's is refused, and the rest serve. */
	burst_add(darkroom->burst, &input, exposure_of(own) / exposure_of(reference));
	return 0;
}

int darkroom_finish(struct darkroom *darkroom, const struct still_shot *shot, struct error *error)
{
	struct development *development = &darkroom->development;

	if (!development->shrink)
		return 0;

	if (darkroom->burst)
		development_adopt(development,
				  shot->kind == PICTURE_HDR
					  ? burst_finish_hdr(darkroom->burst, &development->params)
					  : burst_finish(darkroom->burst));

	p2_expect_shading(darkroom->outputs.p2, &development->frame->parameters.p1);

	int ret = outputs_develop(&darkroom->outputs, development, shot->request, shot->streams,
				  error);

	drop_burst(darkroom);
	return ret;
}
