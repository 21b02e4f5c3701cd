/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Automatic and manual white balance. */
#include "algorithm.h"
#include "awb-search.h"

#define MODES (SIMCAM_AWB_CLOUDY + 1)
#define FIRST_TEMPERATURE_K 5000
#define MAX_GAIN 10

/* Distances in chroma: 0.01 is 1 % of a gain. */
#define JUMP 0.1
#define CONVERGED 0.03

/* A lens that moves this far in a frame is sweeping, and its blur mixes the colours. */
#define SWEEP_DIOPTRES 0.5

struct awb_tuning {
	struct locus locus;
	double ranges_k[MODES][2];
	double tint;
	double speed;
	double tolerance;
};

struct awb_state {
	/* A running mean of the estimates, and the light in force, which follows that. */
	struct chroma recent;
	struct chroma light;
	int hurry_frames;
	float lens_dioptres;
	/* The usable share of the last frame that was judged, and the frames passed over since. */
	double usable;
	int blinded_frames;
	int32_t mode;
	bool converged;
};

static void read_range(double range_k[2], struct conf *node, double low_k, double high_k)
{
	if (!conf_numbers(node, 2, 1500, 15000, range_k)) {
		range_k[0] = low_k;
		range_k[1] = high_k;
	}
	if (range_k[0] > range_k[1])
		conf_fail(node, "the lower temperature must come first");
}

static void awb_read(void *data, struct conf *node)
{
	struct awb_tuning *tuning = data;
	struct conf *modes = conf_key(node, "modes");
	double(*ranges)[2] = tuning->ranges_k;

	locus_read(&tuning->locus, conf_key(node, "locus"));
	read_range(ranges[SIMCAM_AWB_AUTO], conf_key(modes, "auto"), 2100, 8500);
	read_range(ranges[SIMCAM_AWB_INCANDESCENT], conf_key(modes, "incandescent"), 2500, 3000);
	read_range(ranges[SIMCAM_AWB_TUNGSTEN], conf_key(modes, "tungsten"), 2800, 3500);
	read_range(ranges[SIMCAM_AWB_FLUORESCENT], conf_key(modes, "fluorescent"), 3800, 4700);
	read_range(ranges[SIMCAM_AWB_INDOOR], conf_key(modes, "indoor"), 3000, 5000);
	read_range(ranges[SIMCAM_AWB_DAYLIGHT], conf_key(modes, "daylight"), 5000, 6600);
	read_range(ranges[SIMCAM_AWB_CLOUDY], conf_key(modes, "cloudy"), 6800, 8500);
	/* Once the common lamps are known, any other tint is rare. */
	tuning->tint = conf_number(conf_key(node, "tint"), 0.001, 1,
				   tuning->locus.points.lamp_count ? 0.007 : 0.03);
	tuning->speed = conf_number(conf_key(node, "speed"), 0.01, 1, 0.5);
	tuning->tolerance = conf_number(conf_key(node, "tolerance"), 0, 0.02, 0.014);
}

/* Long enough for AE and the shading to follow, which both change what AWB sees. */
static void hurry(const struct instance *self)
{
	struct awb_state *state = self->state;

	state->hurry_frames = self->stream->sensor.delay_frames + 2;
}

static void awb_configure(const struct instance *self, struct simcam_p1_params *first)
{
	const struct awb_tuning *tuning = self->tuning;
	struct awb_state *state = self->state;

	(void)first;
	state->light = locus_at(&tuning->locus, FIRST_TEMPERATURE_K);
	self->stream->light = locus_describe(&tuning->locus, state->light);
	hurry(self);
}

/* What a sudden glare or gloom leaves visible is no fair sample, so give AE time to answer it. */
static bool is_blinded(const struct instance *self, double usable)
{
	struct awb_state *state = self->state;

	/* AE runs later, so it has yet to see the first such frame. */
	if (usable < 0.85 * state->usable &&
	    (!state->blinded_frames || !self->stream->exposure_steady) &&
	    state->blinded_frames++ < 2 * self->stream->sensor.delay_frames + 2)
		return true;

	state->usable = usable;
	state->blinded_frames = 0;
	return false;
}

static bool estimate(const struct instance *self, const struct frame *frame, struct chroma *light)
{
	const struct awb_tuning *tuning = self->tuning;
	int mode = CLAMP(frame->controls->awb.mode, 0, MODES - 1);
	const struct awb_query query = { &tuning->locus, self->stream->matrices,
					 tuning->ranges_k[mode], tuning->tint, self->stream->lux };
	struct awb_evidence evidence;

	if (!awb_gather(frame->statistics, &evidence) || is_blinded(self, evidence.usable))
		return false;

	if (!tuning->locus.measured && mode == SIMCAM_AWB_AUTO)
		*light = awb_search_freely(&evidence);
	else
		*light = awb_search_locus(&evidence, &query);

	return true;
}

static struct chroma blend(struct chroma from, struct chroma to, double share)
{
	return (struct chroma){ lerp(from.red, to.red, share), lerp(from.blue, to.blue, share) };
}

static void follow(const struct instance *self, const struct frame *frame)
{
	const struct awb_tuning *tuning = self->tuning;
	struct awb_state *state = self->state;
	struct chroma seen;
	bool sweeping =
		fabsf(frame->info->actual.lens_dioptres - state->lens_dioptres) > SWEEP_DIOPTRES;

	state->lens_dioptres = frame->info->actual.lens_dioptres;
	if (!estimate(self, frame, &seen))
		return;

	if (chroma_distance(seen, state->light) > JUMP ||
	    state->mode != frame->controls->awb.mode) {
		hurry(self);
	} else if (sweeping && state->converged && self->stream->exposure_steady) {
		state->hurry_frames = 0;
		return;
	}

	state->mode = frame->controls->awb.mode;
	state->recent = blend(state->recent, seen, state->hurry_frames ? 1 : 0.5);

	double error = chroma_distance(state->recent, state->light), share = 1;

	if (!state->hurry_frames)
		share = error > tuning->tolerance ? tuning->speed * (1 - tuning->tolerance / error)
						  : 0;
	else if (self->stream->exposure_steady)
		state->hurry_frames--;

	state->light = blend(state->light, state->recent, share);
	state->converged = error < CONVERGED;
}

static void set_gains(float gains[3], struct chroma light)
{
	gains[0] = clamp(exp(-light.red), 1.0 / MAX_GAIN, MAX_GAIN);
	gains[2] = clamp(exp(-light.blue), 1.0 / MAX_GAIN, MAX_GAIN);
}

static struct illuminant set_manually(const struct instance *self,
				      const struct simcam_controls *controls, float gains[3])
{
	const struct awb_tuning *tuning = self->tuning;
	const struct awb_state *state = self->state;
	const float *given = controls->awb.gains;
	double temperature_k = controls->awb.temperature_k;
	struct chroma light = state->light;

	if (given[0] > 0 || given[1] > 0) {
		gains[0] = given[0];
		gains[2] = given[1];
		light = (struct chroma){ -log(fmax(given[0], 1e-3)), -log(fmax(given[1], 1e-3)) };
	} else {
		if (temperature_k > 0)
			light = locus_at(&tuning->locus, temperature_k);
		set_gains(gains, light);
	}

	if (temperature_k > 0)
		return (struct illuminant){ light, temperature_k, 0 };
	return locus_describe(&tuning->locus, light);
}

static void awb_process(const struct instance *self, const struct frame *frame)
{
	const struct awb_tuning *tuning = self->tuning;
	struct awb_state *state = self->state;
	struct stream *stream = self->stream;
	float *gains = frame->parameters->p2.gains;

	gains[0] = gains[1] = gains[2] = 1;
	frame->results->awb_state = SIMCAM_AWB_INACTIVE;
	if (stream->sensor.monochrome)
		return;

	if (frame->controls->awb.automatic) {
		follow(self, frame);
		set_gains(gains, state->light);
		stream->light = locus_describe(&tuning->locus, state->light);
		frame->results->awb_state =
			state->converged ? SIMCAM_AWB_CONVERGED : SIMCAM_AWB_SEARCHING;
	} else {
		stream->light = set_manually(self, frame->controls, gains);
		state->converged = false;
		hurry(self);
	}

	frame->results->temperature_k = lround(stream->light.temperature_k);
}

const struct algorithm awb_algorithm = {
	.name = "awb",
	.tuning_size = sizeof(struct awb_tuning),
	.state_size = sizeof(struct awb_state),
	.read = awb_read,
	.configure = awb_configure,
	.process = awb_process,
};
