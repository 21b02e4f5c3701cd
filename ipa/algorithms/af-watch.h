/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Between the scans of continuous AF: has the subject moved? */
#pragma once

#include "af-scan.h"

struct af_watch {
	int frames;
	/* The scene as it was after the scan, and as it has been of late. */
	struct af_sample reference;
	double recent[AF_SCALES];
	/* How much the contrast usually moves from frame to frame, through noise and shake. */
	double jitter[AF_SCALES];
	int contrast_alarms;

	bool has_subject;
	double subject_dioptres;
	int phase_alarms;
};

void af_watch_start(struct af_watch *watch);

/* Take in a frame. Returns true when a new scan is due. */
bool af_watch_step(struct af_watch *watch, const struct af_lens *lens, const struct stream *stream,
		   const struct af_sample *sample);
