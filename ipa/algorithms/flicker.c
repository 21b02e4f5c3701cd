/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Detection of mains flicker.
 *
 * A light that varies as 1 + Re(c exp(iwt)) leaves bands 1 + Re(c h exp(iwr)) on a
 * frame, where r is a row's delay and h follows from the frame's start and exposure.
 * The ratio of two frames is free of the scene, stripes and all, and gives c where
 * their h differ. Real flicker gives the same c again and again.
 *
 * When frames last a whole number of periods, as at 30 fps under 60 Hz mains, the
 * bands stand still and h never differs. A probe then has AE trade a little exposure
 * time for gain on two frames: enough to measure, but too little to see.
 */
#include <complex.h>

#include "algorithm.h"

#define BANDS SIMCAM_ROW_BANDS

/* The least change of h that can be measured, and the least depth that matters. */
#define MIN_CHANGE (FLICKER_PROBE_DEPTH / 2)
#define MIN_DEPTH 0.02
#define VOTES_NEEDED 3
/* A wave that accounts for this share of the difference of 128 bands is not noise. */
#define MIN_EXPLAINED 0.1

/* A probe shortens every other frame for this long, at most so often. */
#define PROBE_FRAMES 4
#define PROBE_PAUSE_NS 3000000000ll

static const double frequencies_hz[] = { 100, 120 };

#define CANDIDATES ARRAY_SIZE(frequencies_hz)

struct view {
	/* The logarithm of each band, less their mean. */
	float profile[BANDS];
	double lux;
	struct simcam_frame_info info;
};

struct candidate {
	/* exp(iwr) for each band, less their mean. */
	double complex wave[BANDS];
	double complex last_depth;
	/* How deep it was when it was last detected. */
	double known_depth;
	int votes;
	int doubts;
	/* For how many frames in a row it could be measured. */
	int watched;
};

struct flicker_state {
	struct candidate candidates[CANDIDATES];
	/* Counts candidates from 1; 0 for none. No pointer, as the flash works on a copy. */
	size_t detected;
	struct view previous;
	/* The view when the last probe began. Its lux is 0 before the first. */
	struct view probed;
	int probe_frames;
};

struct fit {
	bool measurable;
	double complex depth;
	/* The share of the difference between the frames that the wave accounts for. */
	double explained;
};

static int32_t period_us(size_t candidate)
{
	return lround(1e6 / frequencies_hz[candidate]);
}

static void flicker_configure(const struct instance *self, struct simcam_p1_params *first)
{
	struct flicker_state *state = self->state;
	const struct simcam_sensor_info *sensor = &self->stream->sensor;
	double band_s = sensor->row_ns * 1e-9 * sensor->size.height / BANDS;

	(void)first;
	for (size_t i = 0; i < CANDIDATES; i++) {
		double complex *wave = state->candidates[i].wave;
		double complex mean = 0;

		for (int b = 0; b < BANDS; b++) {
			wave[b] = cexp(2 * M_PI * I * frequencies_hz[i] * band_s * (b + 0.5));
			mean += wave[b] / BANDS;
		}
		for (int b = 0; b < BANDS; b++)
			wave[b] -= mean;
	}
}

static void look(struct view *view, const struct frame *frame)
{
	const float *bands = frame->statistics->row_bands;
	double level = 0, mean = 0;

	for (int b = 0; b < BANDS; b++)
		level += fmax(bands[b], 0) / BANDS;

	/* The offset keeps the noise of black bands small. */
	for (int b = 0; b < BANDS; b++) {
		view->profile[b] = log(fmax(bands[b], 0) + 0.05 * level + 1e-6);
		mean += view->profile[b] / BANDS;
	}
	for (int b = 0; b < BANDS; b++)
		view->profile[b] -= mean;

	view->lux = frame->results->lux + 1e-6;
	view->info = *frame->info;
}

/* The mean square of the difference of two profiles. */
static double difference(const struct view *a, const struct view *b)
{
	double sum = 0;

	for (int i = 0; i < BANDS; i++)
		sum += square(a->profile[i] - b->profile[i]);

	return sum / BANDS;
}

/* h: the mean of exp(iwt) over the exposure of the first row. */
static double complex response(const struct simcam_frame_info *info, double hz)
{
	double half = M_PI * hz * 1e-9 * fmax(info->actual.exposure_ns, 1);
	/* A second holds a whole number of periods. */
	double start = 2 * M_PI * hz * 1e-9 * (info->exposure_start_ns % 1000000000);

	return sin(half) / half * cexp(I * (start + half));
}

static struct fit fit_wave(const struct candidate *candidate, double hz, const struct view *now,
			   const struct view *before)
{
	double complex change = response(&now->info, hz) - response(&before->info, hz);
	double cc = 0, cs = 0, ss = 0, cd = 0, sd = 0;

	for (int b = 0; b < BANDS; b++) {
		double c = creal(candidate->wave[b]), s = cimag(candidate->wave[b]);
		double d = now->profile[b] - before->profile[b];

		cc += c * c;
		cs += c * s;
		ss += s * s;
		cd += c * d;
		sd += s * d;
	}

	double determinant = cc * ss - cs * cs;

	if (cabs(change) < MIN_CHANGE || determinant < 1e-3)
		return (struct fit){ 0 };

	double cosine = (cd * ss - sd * cs) / determinant;
	double sine = (sd * cc - cd * cs) / determinant;

	return (struct fit){
		.measurable = true,
		.depth = (cosine - I * sine) / change,
		.explained = (cosine * cd + sine * sd) / (BANDS * difference(now, before) + 1e-12),
	};
}

static void vote(struct candidate *candidate, const struct fit *fit, double best_explained)
{
	double depth = cabs(fit->depth);
	bool seen = depth > MIN_DEPTH && fit->explained > MIN_EXPLAINED &&
		    fit->explained > best_explained - 0.2;
	bool same = cabs(fit->depth - candidate->last_depth) < 0.4 * depth;

	candidate->votes = !seen ? 0 : same ? MIN(candidate->votes + 1, VOTES_NEEDED) : 1;
	if (candidate->votes == VOTES_NEEDED)
		candidate->known_depth = depth;

	bool gone = depth < fmax(MIN_DEPTH / 2, candidate->known_depth / 3);

	candidate->doubts = gone ? MIN(candidate->doubts + 1, VOTES_NEEDED) : 0;
	candidate->last_depth = fit->depth;
}

static void detect(struct flicker_state *state, const struct view *now)
{
	const struct view *before = &state->previous;
	struct fit fits[CANDIDATES];
	double best = 0;

	/* A change of level moves what is clipped, and that could pass for bands. */
	if (!before->lux || fabs(log2(now->lux / before->lux)) > 1 ||
	    fabs(log2(sensor_exposure_s(&now->info.actual) /
		      sensor_exposure_s(&before->info.actual))) > 0.5)
		return;

	for (size_t i = 0; i < CANDIDATES; i++) {
		fits[i] = fit_wave(&state->candidates[i], frequencies_hz[i], now, before);
		best = fmax(best, fits[i].explained);
	}

	for (size_t i = 0; i < CANDIDATES; i++) {
		struct candidate *candidate = &state->candidates[i];

		candidate->watched =
			fits[i].measurable ? MIN(candidate->watched + 1, VOTES_NEEDED) : 0;
		if (fits[i].measurable)
			vote(candidate, &fits[i], best);
	}

	/* A short readout shows too little of a wave to tell them apart: the votes come first. */
	best = 0;
	for (size_t i = 0; i < CANDIDATES; i++) {
		struct candidate *candidate = &state->candidates[i];

		if (candidate->votes == VOTES_NEEDED && fits[i].explained > best) {
			best = fits[i].explained;
			state->detected = i + 1;
		} else if (state->detected == i + 1 && candidate->doubts == VOTES_NEEDED) {
			state->detected = 0;
		}
	}
}

/* Could bands that stand still be on the frames unnoticed? */
static bool bands_may_hide(const struct flicker_state *state, const struct view *now)
{
	for (size_t i = 0; i < CANDIDATES; i++) {
		if (!state->candidates[i].watched &&
		    cabs(response(&now->info, frequencies_hz[i])) > FLICKER_PROBE_DEPTH &&
		    now->info.actual.exposure_ns > 1000 * period_us(i))
			return true;
	}

	return false;
}

/* Probe at first and under a new light, and for a new view only if it may hold bands. */
static bool probe_is_due(const struct flicker_state *state, const struct view *now)
{
	const struct view *probed = &state->probed;

	if (MIN(state->candidates[0].watched, state->candidates[1].watched) == VOTES_NEEDED)
		return false;
	if (!probed->lux)
		return true;
	if (now->info.exposure_start_ns - probed->info.exposure_start_ns < PROBE_PAUSE_NS)
		return false;
	if (fabs(log2(now->lux / probed->lux)) > 0.5)
		return true;
	if (!bands_may_hide(state, now))
		return false;

	double change = difference(now, probed);

	return change > square(0.01) && change > 10 * difference(now, &state->previous);
}

static void flicker_process(const struct instance *self, const struct frame *frame)
{
	struct flicker_state *state = self->state;
	struct stream *stream = self->stream;
	struct view now;

	look(&now, frame);
	detect(state, &now);

	if (frame->controls->ae.flicker_mode != SIMCAM_FLICKER_AUTO ||
	    frame->controls->ae.exposure_manual) {
		state->probed.lux = 0;
		state->probe_frames = 0;
	} else if (state->probe_frames) {
		state->probe_frames--;
	} else if (stream->exposure_steady && probe_is_due(state, &now)) {
		state->probed = now;
		state->probe_frames = PROBE_FRAMES;
	}
	state->previous = now;

	if (state->detected)
		frame->results->flicker_period_us = period_us(state->detected - 1);

	/* Until flicker shows, avoid the kind that would stand still and go unseen. */
	stream->flicker_period_us =
		state->detected ? frame->results->flicker_period_us : period_us(CANDIDATES - 1);
	stream->flicker_seen = state->detected;
	stream->flicker_probe = state->probe_frames % 2;
}

const struct algorithm flicker_algorithm = {
	.name = "flicker",
	.state_size = sizeof(struct flicker_state),
	.configure = flicker_configure,
	.process = flicker_process,
};
