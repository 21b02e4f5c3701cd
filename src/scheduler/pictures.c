/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "scheduler/pictures.h"

#include <math.h>

#include "base/util.h"
#include "merge/burst.h"
#include "scheduler/controls/state.h"

/* The flash gives up waiting for 3A after this many frames. */
#define MAX_LIT_FRAMES 24

static enum picture_kind kind_of(const struct simcam_controls *controls, bool wants_flash)
{
	int flash = controls->capture.flash_mode, hdr = controls->capture.hdr_mode;

	if (flash == SIMCAM_FLASH_ON || (flash == SIMCAM_FLASH_AUTO && wants_flash))
		return PICTURE_FLASH;
	if (hdr == SIMCAM_HDR_MULTI_EXPOSURE)
		return PICTURE_HDR;
	if (hdr == SIMCAM_HDR_NIGHT || controls->scene_mode == SIMCAM_SCENE_NIGHT)
		return PICTURE_NIGHT;
	return PICTURE_SINGLE;
}

stream_set pictures_streams(const struct pictures *pictures, const struct request *request)
{
	stream_set still = topology_streams(pictures->topology, STREAM_STILL);
	stream_set live = topology_streams(pictures->topology, STREAM_LIVE);

	/* A raw buffer goes with the still, as both go with the request's metadata. */
	if (still)
		return request->streams & still ? request->streams & ~live : 0;

	/* With no still stream, to ask for flash or HDR is to ask for it in whatever there is. */
	if (request->controls.capture.flash_mode == SIMCAM_FLASH_ON ||
	    (request->controls.capture.hdr_mode != SIMCAM_HDR_OFF && request->streams & live))
		return request->streams;
	return 0;
}

bool pictures_look_back(struct pictures *pictures, struct request *request, int64_t moment_ns)
{
	if (request->past || !pictures_streams(pictures, request))
		return true;

	struct slot *slot = ring_find(pictures->ring, moment_ns);

	if (!slot || !request->controls.capture.zero_shutter_lag || pictures_gathering(pictures))
		return false;

	const struct frame *frame = &slot->frame;

	if (frame->sensor.sequence < pictures->next_sequence ||
	    frame->controls.revision != request->controls.revision ||
	    !controls_same_for_sensor(&frame->plan.controls, &request->controls) ||
	    kind_of(&request->controls, frame->results.wants_flash) != PICTURE_SINGLE)
		return false;

	/* Leave room for the requests ahead of this one, or they would wait for ever. */
	if (!pictures->patient && ring_room(pictures->ring) < 2)
		return false;

	ring_hold(pictures->ring, slot);
	request->past = slot;
	pictures->next_sequence = frame->sensor.sequence + 1;
	return true;
}

static bool has_room(const struct pictures *pictures)
{
	return pictures->patient || ring_room(pictures->ring);
}

bool pictures_ready(const struct pictures *pictures, const struct request *request)
{
	/* It would get an earlier frame than the picture ahead of it on the same stream. */
	if (pictures_gathering(pictures) && pictures->shot.streams & request->streams)
		return false;

	return !pictures_streams(pictures, request) ||
	       (!pictures_gathering(pictures) && (request->past || has_room(pictures)));
}

/* Pass a held frame on. A NULL `slot` ends the picture with what it has. */
static void hand_over(struct pictures *pictures, struct slot *slot)
{
	struct still_shot *shot = &pictures->shot;

	shot->slot = slot;
	shot->first = !pictures->taken;
	shot->last = !slot || pictures->taken + 1 == pictures->count;
	if (slot) {
		pictures->sequences[pictures->taken++] = slot->frame.sensor.sequence;
		pictures->next_sequence =
			MAX(pictures->next_sequence, slot->frame.sensor.sequence + 1);
	}

	still_node_submit(pictures->node, shot);
	if (!shot->last)
		return;

	trace_picture(pictures->trace, pictures->request_number, picture_kind_name(shot->kind),
		      pictures->sequences, pictures->taken);
	shot->request = NULL;
}

static void take(struct pictures *pictures, struct slot *slot)
{
	ring_hold(pictures->ring, slot);
	hand_over(pictures, slot);
}

void pictures_begin(struct pictures *pictures, struct request *request, struct slot *slot,
		    const struct simcam_statistics *statistics)
{
	enum picture_kind kind =
		request->past ? PICTURE_SINGLE
			      : kind_of(&request->controls, slot->frame.results.wants_flash);

	pictures->shot = (struct still_shot){
		.request = request,
		.streams = pictures_streams(pictures, request),
		.kind = kind,
	};
	pictures->request_number = request->number;
	pictures->controls = request->controls;
	controls_clear_triggers(&pictures->controls);
	pictures->reference = frame_settings(request->past ? &request->past->frame : &slot->frame);
	pictures->planned = 1;
	pictures->taken = pictures->lit = 0;
	pictures->count = kind == PICTURE_NIGHT ? PICTURE_MAX_FRAMES : 1;
	if (kind == PICTURE_HDR)
		pictures->count +=
			burst_bracket(statistics, &slot->frame.parameters.p2, pictures->ratios + 1);

	if (request->past)
		hand_over(pictures, request->past);
	else if (kind != PICTURE_FLASH)
		take(pictures, slot);
}

/* Pre-flash frames are lit as the picture is, so 3A meters them as it would any others. */
static bool flash_settled(const struct pictures *pictures, const struct simcam_results *results)
{
	return pictures->lit == MAX_LIT_FRAMES ||
	       (pictures->lit > 1 && results->ae_state != SIMCAM_AE_SEARCHING &&
		results->awb_state != SIMCAM_AWB_SEARCHING &&
		results->af_state != SIMCAM_AF_SCANNING);
}

static bool wants(struct pictures *pictures, const struct frame *frame)
{
	const struct simcam_controls *planned = &frame->plan.controls;

	switch (pictures->shot.kind) {
	case PICTURE_FLASH:
		pictures->lit += planned->strobe;
		return planned->strobe && flash_settled(pictures, &frame->results);
	case PICTURE_HDR:
		return planned->bracket == pictures->taken;
	default:
		return !planned->strobe && !planned->bracket && has_room(pictures);
	}
}

void pictures_offer(struct pictures *pictures, struct slot *slot)
{
	if (!slot)
		hand_over(pictures, NULL);
	else if (wants(pictures, &slot->frame))
		take(pictures, slot);
}

bool pictures_own_sensor(const struct pictures *pictures)
{
	return pictures_gathering(pictures) && pictures->shot.kind != PICTURE_NIGHT;
}

/* Less exposure comes off the gain first, and more goes on it last, which keeps the noise low. */
static void plan_bracket(const struct pictures *pictures, struct simcam_controls *controls)
{
	const struct sensor_description *sensor = &pictures->topology->camera->sensor;
	double least_gain = gain_of_code(&sensor->gain, sensor->gain.min_code);
	double exposure_us = pictures->reference.exposure_ns / 1e3;
	double product_us = exposure_us * pictures->reference.analogue_gain *
			    pictures->ratios[pictures->planned];
	/* A frame much longer than the reference would be too blurred to merge. */
	double longest_us =
		MIN(pictures->ratios[pictures->planned] > 1 ? MAX(exposure_us, 30000) : exposure_us,
		    controls->ae.max_frame_us - sensor->exposure_margin_ns / 1e3);
	double time_us = MAX(MIN(product_us / least_gain, longest_us), 1);

	controls->bracket = pictures->planned;
	controls->ae.exposure_manual = controls->ae.gain_manual = true;
	controls->ae.exposure_us = (int32_t)lround(time_us);
	controls->ae.analogue_gain = (float)(product_us / time_us);
}

bool pictures_plan(struct pictures *pictures, struct simcam_controls *controls)
{
	bool flash = pictures->shot.kind == PICTURE_FLASH;

	if (!pictures_own_sensor(pictures) || (!flash && pictures->planned == pictures->count))
		return false;

	*controls = pictures->controls;
	controls->strobe = flash;
	if (!flash) {
		plan_bracket(pictures, controls);
		pictures->planned++;
	}
	return true;
}
