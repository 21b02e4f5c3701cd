/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "af-watch.h"

/* Frames that make up the reference. */
#define LEARN_FRAMES 8

/* The least changes that count, and for how many frames in a row. */
#define PHASE_CHANGE_DIOPTRES 0.06
#define PHASE_FRAMES 2
#define CONTRAST_CHANGE 0.03
#define CONTRAST_FRAMES 3
/* Until the reference shows how much hand shake moves the contrast, it may be this much. */
#define SHAKE_CHANGE 0.3
/* While the contrast keeps moving a scan would be misled, so it waits up to this long. */
#define RESTLESS_FRAMES 30
/* Phase vouches for the focus if its error is below this. */
#define PHASE_VOUCHES_DIOPTRES 0.1

static void learn_contrast(struct af_watch *watch, const struct af_sample *sample)
{
	double share = 1.0 / ++watch->frames;

	for (int s = 0; s < AF_SCALES; s++) {
		if (watch->frames > 1)
			watch->jitter[s] =
				fmax(watch->jitter[s],
				     fabs(sample->contrast[s] - watch->reference[s]) / 2);
		watch->reference[s] = lerp(watch->reference[s], sample->contrast[s], share);
		watch->recent[s] = sample->contrast[s];
	}
	watch->reference_floor = lerp(watch->reference_floor, sample->floor, share);
}

void af_watch_start(struct af_watch *watch, const struct af_lens *lens,
		    const struct af_sample *sample)
{
	double dioptres;
	double error = af_phase_estimate(lens, sample, &dioptres);
	/* The lens itself is the better reference, unless phase disagrees with it. */
	bool agrees = fabs(dioptres - sample->lens_dioptres) < 0.02 + 3 * error;

	*watch = (struct af_watch){ .subject_dioptres = agrees ? sample->lens_dioptres : dioptres };
	learn_contrast(watch, sample);
}

static bool contrast_changed(struct af_watch *watch, const struct af_sample *sample)
{
	/* The noise model is not exact, so a change of gain leaves a trace. */
	double trace = fabs(sample->floor - watch->reference_floor) + 0.02 * sample->floor;
	double least = watch->frames < LEARN_FRAMES ? SHAKE_CHANGE : CONTRAST_CHANGE;
	bool changed = false, restless = false;

	for (int s = 0; s < AF_SCALES; s++) {
		double move = fabs(sample->contrast[s] - watch->recent[s]);
		double margin = least * fabs(watch->reference[s]) + trace +
				4 * fmax(sample->error[s], watch->jitter[s]);

		changed |= fabs(sample->contrast[s] - watch->reference[s]) > margin;
		restless |= move > margin / 3;
		watch->jitter[s] = lerp(watch->jitter[s], fmin(move, margin / 2), 0.1);
		watch->recent[s] = sample->contrast[s];
	}

	watch->contrast_alarms = changed ? MIN(watch->contrast_alarms + 1, RESTLESS_FRAMES) : 0;
	if (!changed && watch->frames < LEARN_FRAMES)
		learn_contrast(watch, sample);

	return watch->contrast_alarms >= (restless ? RESTLESS_FRAMES : CONTRAST_FRAMES);
}

bool af_watch_step(struct af_watch *watch, const struct af_lens *lens, const struct stream *stream,
		   const struct af_sample *sample)
{
	double dioptres;
	double error = af_phase_estimate(lens, sample, &dioptres);
	bool moved = error < AF_PHASE_USABLE_DIOPTRES &&
		     fabs(dioptres - watch->subject_dioptres) > PHASE_CHANGE_DIOPTRES + 4 * error;

	watch->phase_alarms = moved ? MIN(watch->phase_alarms + 1, PHASE_FRAMES) : 0;
	if (moved)
		return watch->phase_alarms == PHASE_FRAMES;

	/* Where phase vouches for the focus, a change of contrast is only a change of view. */
	if (error < PHASE_VOUCHES_DIOPTRES) {
		watch->frames = 0;
		learn_contrast(watch, sample);
	}

	return stream->exposure_steady && contrast_changed(watch, sample);
}
