/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "af-watch.h"

/* Frames that make up the reference. */
#define LEARN_FRAMES 4

/* The least changes that count, and for how many frames in a row. */
#define PHASE_CHANGE_DIOPTRES 0.1
#define PHASE_FRAMES 2
#define CONTRAST_CHANGE 0.08
#define CONTRAST_FRAMES 3
/* While the contrast keeps moving a scan would be misled, so it waits up to this long. */
#define RESTLESS_FRAMES 30

void af_watch_start(struct af_watch *watch)
{
	*watch = (struct af_watch){ 0 };
}

static void learn_contrast(struct af_watch *watch, const struct af_sample *sample)
{
	struct af_sample *reference = &watch->reference;
	double share = 1.0 / ++watch->frames;

	for (int s = 0; s < AF_SCALES; s++) {
		if (watch->frames > 1)
			watch->jitter[s] =
				lerp(watch->jitter[s], fabs(sample->contrast[s] - watch->recent[s]),
				     share);
		reference->contrast[s] = lerp(reference->contrast[s], sample->contrast[s], share);
		watch->recent[s] = sample->contrast[s];
	}
	reference->floor = sample->floor;
	watch->contrast_alarms = 0;
}

static bool contrast_changed(struct af_watch *watch, const struct af_sample *sample)
{
	const struct af_sample *reference = &watch->reference;
	bool changed = false, restless = false;

	for (int s = 0; s < AF_SCALES; s++) {
		double move = fabs(sample->contrast[s] - watch->recent[s]);
		/* The noise model is not exact, so a change of gain leaves a trace. */
		double margin = CONTRAST_CHANGE * fabs(reference->contrast[s]) +
				4 * fmax(sample->error[s], watch->jitter[s]) +
				0.5 * fabs(sample->floor - reference->floor) + 0.02 * sample->floor;

		changed |= fabs(sample->contrast[s] - reference->contrast[s]) > margin;
		restless |= move > margin / 3;
		watch->jitter[s] = lerp(watch->jitter[s], fmin(move, margin / 2), 0.1);
		watch->recent[s] = sample->contrast[s];
	}

	watch->contrast_alarms = changed ? watch->contrast_alarms + 1 : 0;

	return watch->contrast_alarms >= (restless ? RESTLESS_FRAMES : CONTRAST_FRAMES);
}

static bool phase_changed(struct af_watch *watch, double dioptres, double error)
{
	bool moved = fabs(dioptres - watch->subject_dioptres) > PHASE_CHANGE_DIOPTRES + 4 * error;

	watch->phase_alarms = moved ? watch->phase_alarms + 1 : 0;

	return watch->phase_alarms >= PHASE_FRAMES;
}

bool af_watch_step(struct af_watch *watch, const struct af_lens *lens, const struct stream *stream,
		   const struct af_sample *sample)
{
	double dioptres;
	double error = af_phase_estimate(lens, sample, &dioptres);
	bool phase = error < AF_PHASE_USABLE_DIOPTRES;

	if (phase && !watch->frames && !watch->has_subject) {
		/* The lens itself is the better reference, unless phase disagrees with it. */
		bool agrees = fabs(dioptres - sample->lens_dioptres) < 0.05 + 3 * error;

		watch->subject_dioptres = agrees ? sample->lens_dioptres : dioptres;
		watch->has_subject = true;
	} else if (!watch->frames && !watch->has_subject) {
		watch->subject_dioptres = sample->lens_dioptres;
	}

	if (phase && phase_changed(watch, dioptres, error))
		return true;

	/* Where phase vouches for the focus, a change of contrast is only a change of view. */
	if (error < PHASE_CHANGE_DIOPTRES && !watch->phase_alarms && watch->has_subject)
		watch->frames = 0;

	if (watch->frames < LEARN_FRAMES) {
		learn_contrast(watch, sample);
		return false;
	}

	return stream->exposure_steady && contrast_changed(watch, sample);
}
