/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Running scenarios, and what they share. */
#pragma once

#include "lab/lab.h"
#include "score/board.h"
#include "score/subject.h"

/* 300 frames at rest, after the slowest scan that is allowed. */
#define SETTLING_FRAMES 45
#define LONG_FRAMES (SETTLING_FRAMES + 300)

#define LIGHT_COUNT 9

struct trial {
	struct lab lab;
	struct board board;
	struct simcam_size size;
	uint64_t seed;
	/* How far the whole run has come, for the progress line. */
	int percent;
	struct error error;

	/* The latest shoot. `levels` are linear luminances, if trial_see_level() saw it. */
	struct traced_frame frames[LONG_FRAMES];
	double levels[LONG_FRAMES];
	int frame_count;

	/* A grey card under each light of AWB's scenarios, once `lights_known`. */
	bool lights_known;
	struct grid flats[LIGHT_COUNT];
	double whites[LIGHT_COUNT][3];
};

/* Shoot the scene whose text is printed by `format`. The size and seed are the trial's. */
int trial_shoot(struct trial *trial, const char *title, struct shoot shoot, const char *format, ...)
	__attribute__((format(printf, 4, 5)));

/* For `shoot.see`, with the trial as the context. */
void trial_see_level(void *context, int frame, const struct picture *picture);

/* The frame duration of the timelines: 30 fps, if the camera is that fast. */
double trial_frame_s(const struct trial *trial);

/* A script that keeps frames from growing longer than that many of those. */
void trial_limit_frames(const struct trial *trial, int multiple, char *script, size_t size);

/* Exposure time times every gain. */
static inline double total_exposure_s(const struct traced_frame *frame)
{
	return 1e-6 * frame->applied.exposure_us * frame->applied.analogue_gain *
	       frame->applied.digital_gain;
}

/* The angle between the colour that a frame's gains make grey, and `white`. */
double white_error_degrees(const struct traced_frame *frame, const double white[3]);

/* The first frame from which all `errors` are within `tolerance`; INFINITY if the last is not. */
double frames_to_settle(const double *errors, int count, double tolerance);

/* The scenarios. Each adds to the board what applies to the camera, and returns 0 or -errno. */
int score_as_written(struct trial *trial, const struct subject *subject);
int score_light_steps(struct trial *trial, const struct subject *subject);
int score_illuminants(struct trial *trial, const struct subject *subject);
int score_focus_steps(struct trial *trial, const struct subject *subject);

int score_grey_card(struct trial *trial);
int score_drift(struct trial *trial);
int score_flicker(struct trial *trial);
int score_one_colour(struct trial *trial);
int score_charts(struct trial *trial);
int score_hard_focus(struct trial *trial);
int score_consistency(struct trial *trial);
