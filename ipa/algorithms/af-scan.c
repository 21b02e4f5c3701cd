/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Every sample carries the position that the lens really had, so a sweep moves on
 * with each frame and never waits out the delay, and lost frames cost only time.
 */
#include "af-scan.h"

/* In dioptres: near enough to have landed, and a phase error that needs no refining. */
#define LANDED 0.04
#define PHASE_PRECISE 0.04
/* How far beyond the range a subject still counts as in focus. */
#define RANGE_SLACK 0.2

/* Bounds on waiting, in frames beyond the delay. */
#define EXPOSURE_PATIENCE 6
#define PHASE_PATIENCE 8
#define LENS_PATIENCE 30
#define MAX_RESTARTS 2
#define MAX_CORRECTIONS 2

/* The arguments of one step. */
struct step {
	struct af_scan *scan;
	struct af_lens *lens;
	const struct stream *stream;
	const struct simcam_frame_info *info;
	const struct af_sample *sample;
};

void af_scan_start(struct af_scan *scan, const struct af_goal *goal)
{
	*scan = (struct af_scan){ .goal = *goal };
}

double af_phase_estimate(const struct af_lens *lens, const struct af_sample *sample,
			 double *dioptres)
{
	*dioptres = sample->lens_dioptres;
	if (lens->phase_slope <= 0)
		return INFINITY;

	*dioptres += sample->shift / lens->phase_slope;
	return fmax(sample->shift_error / lens->phase_slope, 1e-3);
}

static void enter(struct af_scan *scan, enum af_stage stage)
{
	scan->stage = stage;
	scan->stage_frames = 0;
}

static bool waited(const struct step *step, int patience)
{
	return step->scan->stage_frames > patience + step->stream->sensor.delay_frames;
}

static double reachable(const struct step *step, double dioptres)
{
	return clamp(dioptres, step->stream->sensor.min_dioptres,
		     step->stream->sensor.max_dioptres);
}

static double in_range(const struct af_scan *scan, double dioptres)
{
	return clamp(dioptres, scan->goal.far_dioptres, scan->goal.near_dioptres);
}

static double coarse_step(const struct af_scan *scan)
{
	return fmax((scan->goal.near_dioptres - scan->goal.far_dioptres) / scan->goal.coarse_steps,
		    0.2);
}

/* How far the fine sweep goes to each side. */
static double fine_reach(const struct af_scan *scan)
{
	return 0.75 * coarse_step(scan);
}

/* Has the last command reached the lens, and the lens come within `tolerance` or stopped? */
static bool arrived(const struct step *step, double tolerance)
{
	const struct simcam_frame_info *now = step->info, *before = &step->scan->previous;
	float command = step->lens->command_dioptres;

	if (now->planned.lens_dioptres != command)
		return false;

	return fabsf(now->actual.lens_dioptres - command) < tolerance ||
	       (before->planned.lens_dioptres == command &&
		fabsf(now->actual.lens_dioptres - before->actual.lens_dioptres) < 0.02f);
}

static void land(const struct step *step, bool found, double dioptres)
{
	struct af_scan *scan = step->scan;

	scan->target_dioptres = in_range(scan, found ? dioptres : scan->goal.rest_dioptres);
	scan->subject_found = found && fabs(scan->target_dioptres - dioptres) < RANGE_SLACK;
	scan->corrections = 0;
	step->lens->command_dioptres = scan->target_dioptres;
	enter(scan, AF_STAGE_LAND);
}

/* Begin at the end that the lens is nearer to. */
static void start_sweep(const struct step *step, enum af_stage stage, double far, double near,
			int steps)
{
	struct af_scan *scan = step->scan;
	bool inwards = step->lens->command_dioptres < (far + near) / 2;

	scan->sweep_dioptres[0] = reachable(step, inwards ? far : near);
	scan->sweep_dioptres[1] = reachable(step, inwards ? near : far);
	scan->sweep_steps = steps;
	scan->sweep_step = 0;
	step->lens->command_dioptres = scan->sweep_dioptres[0];
	enter(scan, stage);
}

/* Passing the ends of the range a little shows both flanks of a peak that lies there. */
static void start_coarse(const struct step *step)
{
	struct af_scan *scan = step->scan;
	double margin = coarse_step(scan) / 2;

	scan->curve.count = 0;
	start_sweep(step, AF_STAGE_COARSE, scan->goal.far_dioptres - margin,
		    scan->goal.near_dioptres + margin, scan->goal.coarse_steps);
}

static void start_fine(const struct step *step, double dioptres)
{
	double reach = fine_reach(step->scan);

	start_sweep(step, AF_STAGE_FINE, dioptres - reach, dioptres + reach,
		    step->scan->goal.fine_steps);
}

/* Returns true once the frame at the end of the sweep has been seen. */
static bool sweep(const struct step *step)
{
	struct af_scan *scan = step->scan;

	if (scan->sweep_step == scan->sweep_steps)
		return arrived(step, coarse_step(scan) / 2) || waited(step, LENS_PATIENCE);

	/* A lens that has far to go would otherwise miss the start. */
	if (!scan->sweep_step && scan->stage == AF_STAGE_COARSE &&
	    fabs(step->sample->lens_dioptres - scan->sweep_dioptres[0]) > 2 * coarse_step(scan) &&
	    !arrived(step, 0) && !waited(step, LENS_PATIENCE))
		return false;

	scan->sweep_step++;
	step->lens->command_dioptres = lerp(scan->sweep_dioptres[0], scan->sweep_dioptres[1],
					    (double)scan->sweep_step / scan->sweep_steps);
	return false;
}

/* Returns false, having done nothing, when phase detection has nothing to offer. */
static bool follow_phase(const struct step *step)
{
	struct af_scan *scan = step->scan;
	double dioptres;
	double error = af_phase_estimate(step->lens, step->sample, &dioptres);

	if (scan->phase_tried || error > AF_PHASE_USABLE_DIOPTRES)
		return false;

	if (scan->stage != AF_STAGE_PHASE)
		enter(scan, AF_STAGE_PHASE);
	scan->peak.found = false;

	/* An imperfect slope makes estimates from far out of focus the worse ones. */
	double weight =
		1 / (square(error) + square(0.1 * (dioptres - step->sample->lens_dioptres)));

	if (square(dioptres - scan->phase_dioptres) * scan->phase_weight >
	    9 * (1 + scan->phase_weight / weight))
		scan->phase_weight = 0;
	scan->phase_weight += weight;
	scan->phase_dioptres = lerp(scan->phase_dioptres, dioptres, weight / scan->phase_weight);
	step->lens->command_dioptres = in_range(scan, scan->phase_dioptres);

	bool there = fabs(step->sample->lens_dioptres - step->lens->command_dioptres) < 0.3;
	bool beyond = fabs(step->lens->command_dioptres - scan->phase_dioptres) > 0.5;

	if (there && (beyond || scan->phase_weight * square(PHASE_PRECISE) > 1)) {
		land(step, true, scan->phase_dioptres);
	} else if (waited(step, PHASE_PATIENCE)) {
		scan->phase_tried = true;
		scan->curve.count = 0;
		if (there)
			start_fine(step, scan->phase_dioptres);
		else
			start_coarse(step);
	}

	return true;
}

static void begin(const struct step *step)
{
	if (!follow_phase(step) &&
	    (step->stream->exposure_steady || waited(step, EXPOSURE_PATIENCE)))
		start_coarse(step);
}

static bool restart(struct af_scan *scan)
{
	if (scan->restarts == MAX_RESTARTS)
		return false;

	scan->restarts++;
	scan->peak.found = false;
	enter(scan, AF_STAGE_BEGIN);
	return true;
}

/*
 * Add the sample to the curve. Clipping and errors of the noise model make samples under
 * very different light unlike, so then the scan starts again and this returns false.
 */
static bool collect(const struct step *step)
{
	struct af_scan *scan = step->scan;
	const struct af_sample *first = scan->curve.samples, *sample = step->sample;
	double contrast = fmax(fabs(first->contrast[AF_FINE]), fabs(sample->contrast[AF_FINE]));
	double floor_change = fabs(sample->floor - first->floor);

	if (scan->curve.count &&
	    (fabs(log2(sample->level / first->level)) > 1 ||
	     (floor_change > 0.5 * fmin(sample->floor, first->floor) && floor_change > contrast)) &&
	    restart(scan))
		return false;

	af_curve_add(&scan->curve, sample);
	return true;
}

/* Is the sweep so far down the other side of a peak that the rest is not worth seeing? */
static bool past_peak(const struct step *step)
{
	const struct af_scan *scan = step->scan;
	double direction = scan->sweep_dioptres[1] - scan->sweep_dioptres[0];
	double beyond =
		(step->sample->lens_dioptres - scan->peak.dioptres) * copysign(1, direction);

	return scan->peak.found && scan->sweep_step > step->stream->sensor.delay_frames &&
	       beyond > 2 * coarse_step(scan) &&
	       step->sample->contrast[scan->peak.scale] < 0.25 * scan->peak.contrast;
}

static void search_coarsely(const struct step *step)
{
	struct af_scan *scan = step->scan;

	if (!collect(step))
		return;

	if (step->lens->phase_slope <= 0)
		step->lens->phase_slope = af_curve_phase_slope(&scan->curve);
	if (follow_phase(step))
		return;

	scan->peak = af_curve_peak(&scan->curve);
	if (!past_peak(step) && !sweep(step))
		return;

	if (scan->peak.found)
		start_fine(step, scan->peak.dioptres);
	else
		land(step, false, 0);
}

static void search_finely(const struct step *step)
{
	struct af_scan *scan = step->scan;

	if (!collect(step) || !sweep(step))
		return;

	scan->peak = af_curve_peak(&scan->curve);
	if (scan->peak.found)
		land(step, true,
		     af_curve_subject(&scan->curve, scan->peak.dioptres, fine_reach(scan)));
	else
		land(step, scan->phase_weight > 0, scan->phase_dioptres);
}

static enum simcam_af_state finish(const struct step *step)
{
	struct af_scan *scan = step->scan;
	const struct af_sample *sample = step->sample;
	double miss = scan->target_dioptres - sample->lens_dioptres;

	if (!waited(step, LENS_PATIENCE)) {
		/* A lens that only passes the target on its way elsewhere has not landed. */
		if (fabs(step->info->planned.lens_dioptres - step->lens->command_dioptres) > LANDED)
			return SIMCAM_AF_SCANNING;

		if (fabs(miss) > LANDED && !arrived(step, 0))
			return SIMCAM_AF_SCANNING;

		/* The motor's hysteresis stops it short. */
		if (fabs(miss) > LANDED && scan->corrections++ < MAX_CORRECTIONS) {
			step->lens->command_dioptres = reachable(
				step, step->lens->command_dioptres + clamp(miss, -0.5, 0.5));
			return SIMCAM_AF_SCANNING;
		}
	}

	if (!scan->subject_found || fabs(miss) > RANGE_SLACK)
		return SIMCAM_AF_FAILED;

	/* Much less contrast than the sweep saw here means that the scene has changed since. */
	enum af_scale scale = scan->peak.scale;

	if (scan->peak.found &&
	    sample->contrast[scale] + 5 * sample->error[scale] < 0.6 * scan->peak.contrast)
		return restart(scan) ? SIMCAM_AF_SCANNING : SIMCAM_AF_FAILED;

	return SIMCAM_AF_FOCUSED;
}

enum simcam_af_state af_scan_step(struct af_scan *scan, struct af_lens *lens,
				  const struct stream *stream, const struct simcam_frame_info *info,
				  const struct af_sample *sample)
{
	const struct step step = { scan, lens, stream, info, sample };
	enum simcam_af_state state = SIMCAM_AF_SCANNING;

	scan->stage_frames++;

	switch (scan->stage) {
	case AF_STAGE_BEGIN:
	case AF_STAGE_PHASE:
		begin(&step);
		break;
	case AF_STAGE_COARSE:
		search_coarsely(&step);
		break;
	case AF_STAGE_FINE:
		search_finely(&step);
		break;
	case AF_STAGE_LAND:
		state = finish(&step);
		break;
	}

	scan->previous = *info;
	return state;
}
