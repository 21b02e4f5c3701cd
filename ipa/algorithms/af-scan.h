/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* One search for focus: by phase where that is good enough, else by contrast. */
#pragma once

#include "af-curve.h"

/* A phase estimate with a larger error than this is not used. */
#define AF_PHASE_USABLE_DIOPTRES 0.5

enum af_stage {
	AF_STAGE_BEGIN,
	AF_STAGE_PHASE,
	AF_STAGE_COARSE,
	AF_STAGE_FINE,
	AF_STAGE_LAND,
};

/* What outlasts a scan. */
struct af_lens {
	/* Where to send the lens next. */
	double command_dioptres;
	/* Phase shift per dioptre: tuned, or learnt during a sweep. 0 while unknown. */
	double phase_slope;
};

struct af_goal {
	/* Where the subject may be, within the lens's travel. */
	double far_dioptres;
	double near_dioptres;
	/* Where to leave the lens when there is no subject. */
	double rest_dioptres;
	int coarse_steps;
	int fine_steps;
};

struct af_scan {
	struct af_goal goal;
	enum af_stage stage;
	int stage_frames;
	int restarts;

	struct af_curve curve;
	double sweep_dioptres[2];
	int sweep_steps;
	int sweep_step;

	/* The subject by phase, as a running mean, and the inverse of its variance. */
	double phase_dioptres;
	double phase_weight;
	bool phase_tried;

	struct af_peak peak;
	double target_dioptres;
	bool subject_found;
	int corrections;
	struct simcam_frame_info previous;
};

void af_scan_start(struct af_scan *scan, const struct af_goal *goal);

/* Take in a frame and move the lens on. Returns Scanning, Focused or Failed. */
enum simcam_af_state af_scan_step(struct af_scan *scan, struct af_lens *lens,
				  const struct stream *stream, const struct simcam_frame_info *info,
				  const struct af_sample *sample);

/* Where phase detection puts the subject. Returns the error, which may be INFINITY. */
double af_phase_estimate(const struct af_lens *lens, const struct af_sample *sample,
			 double *dioptres);
