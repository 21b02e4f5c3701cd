/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Between the scans of continuous AF: has the subject moved? */
#pragma once

#include "af-scan.h"

struct af_watch {
	/* The contrast as it was after the scan, averaged over `frames`, and the latest. */
	int frames;
	double reference[AF_SCALES];
	double reference_floor;
	double recent[AF_SCALES];
	/* How much the contrast usually moves from frame to frame, through noise and shake. */
	double jitter[AF_SCALES];
	int contrast_alarms;

	/* Where phase detection put the subject after the scan, or else the lens. */
	double subject_dioptres;
	int phase_alarms;
};

/* `sample` is of the frame that ended the scan. */
void af_watch_start(struct af_watch *watch, const struct af_lens *lens,
		    const struct af_sample *sample);

/* Take in a frame. Returns true when a new scan is due. */
bool af_watch_step(struct af_watch *watch, const struct af_lens *lens, const struct stream *stream,
		   const struct af_sample *sample);
