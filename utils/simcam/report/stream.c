/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "stream.h"

#include <math.h>

#include "../lab/colour.h"
#include "base/util.h"
#include "chart.h"
#include "html.h"

#define MAX_STATES 8

/* Define a frame_value. */
#define VALUE(name, expression)                                                                    \
	static double name(const struct traced_frame *frame)                                       \
	{                                                                                          \
		return expression;                                                                 \
	}

/* The trace has 0 for what is not known or not there. */
static double positive(double value)
{
	return value > 0 ? value : NAN;
}

VALUE(lux, frame->ae.lux)
VALUE(true_lux, frame->truth.lux)
VALUE(lux_error_ev, log2(lux(frame) / true_lux(frame)))
VALUE(exposure_ms, frame->applied.exposure_us / 1e3)
VALUE(duration_ms, frame->applied.frame_us / 1e3)
VALUE(analogue_gain, frame->applied.analogue_gain)
VALUE(digital_gain, frame->applied.digital_gain)
VALUE(level_ev,
      log2(true_lux(frame) * exposure_ms(frame) / 1e3 * analogue_gain(frame) * digital_gain(frame)))
VALUE(flicker_hz, 1e6 / positive(frame->ae.flicker_period_us))
VALUE(true_flicker_hz, positive(frame->truth.flicker_hz))

VALUE(kelvin, positive(frame->awb.temperature_k))
VALUE(true_kelvin, positive(frame->truth.temperature_k))
VALUE(red_gain, frame->applied.colour_gains[0])
VALUE(blue_gain, frame->applied.colour_gains[1])
VALUE(true_red_gain, frame->truth.white[1] / frame->truth.white[0])
VALUE(true_blue_gain, frame->truth.white[1] / frame->truth.white[2])

VALUE(drive, frame->applied.lens_dioptres)
VALUE(focus, frame->truth.focus_dioptres)
VALUE(subject, frame->truth.subject_dioptres)
VALUE(focus_error, focus(frame) - subject(frame))
VALUE(focus_figure, frame->af.figure)

VALUE(sensor_ms, positive(frame->host_ns.sensor) / 1e6)
VALUE(p1_ms, positive(frame->host_ns.p1) / 1e6)
VALUE(ipa_ms, positive(frame->host_ns.ipa) / 1e6)
VALUE(p2_ms, positive(frame->host_ns.p2) / 1e6)

/* The angle between the colour that the gains make grey and the one that is. */
static double white_error_degrees(const struct traced_frame *frame)
{
	const double white[3] = { 1 / red_gain(frame), 1, 1 / blue_gain(frame) };

	return colour_degrees(white, frame->truth.white);
}

/* clang-format off */
static const struct plot ae_plots[] = {
	{ "Picture level: true lux × seconds × gain, in EV", false, 1,
	  { { "level", "blue", level_ev } } },
	{ "Illuminance, lux", true, 5,
	  { { "truth", "grey truth", true_lux }, { "estimate", "blue", lux } } },
	{ "Exposure, ms", true, 5,
	  { { "frame duration", "grey", duration_ms }, { "exposure", "blue", exposure_ms } } },
	{ "Gain", true, 5,
	  { { "analogue", "blue", analogue_gain }, { "digital", "amber", digital_gain } } },
	{ "Flicker, Hz", false, 40,
	  { { "truth", "grey truth", true_flicker_hz }, { "detected", "blue", flicker_hz } } },
	{ 0 },
};

static const struct plot awb_plots[] = {
	{ "White error in sensor RGB, degrees", false, 3,
	  { { "error", "blue", white_error_degrees } } },
	{ "Colour temperature, K", false, 1000,
	  { { "truth", "grey truth", true_kelvin }, { "estimate", "blue", kelvin } } },
	{ "Colour gains", false, 0.5,
	  { { "true red", "red truth", true_red_gain }, { "true blue", "blue truth", true_blue_gain },
	    { "red", "red", red_gain }, { "blue", "blue", blue_gain } } },
	{ 0 },
};

static const struct plot af_plots[] = {
	{ "Focus, dioptres", false, 1,
	  { { "subject", "grey truth", subject }, { "lens motor", "amber", drive },
	    { "in focus", "blue", focus } } },
	{ "Focus figure", true, 5, { { "figure", "blue", focus_figure } } },
	{ 0 },
};

static const struct plot time_plot = {
	"Stage times on the host, ms", true, 10,
	{ { "frame duration", "grey truth", duration_ms }, { "sensor", "amber", sensor_ms },
	  { "P1", "green", p1_ms }, { "IPA", "violet", ipa_ms }, { "P2", "blue", p2_ms } },
};
/* clang-format on */

static const struct algorithm {
	const char *name;
	const char *heading;
	const char *state_title;
	size_t state_offset;
	const struct plot *plots;
} algorithms[] = {
	{ "AE", "Exposure", "AE state", offsetof(struct traced_frame, ae.state), ae_plots },
	{ "AWB", "White balance", "AWB state", offsetof(struct traced_frame, awb.state),
	  awb_plots },
	{ "AF", "Focus", "AF state", offsetof(struct traced_frame, af.state), af_plots },
};

/* A row of the summary, for each algorithm: its value, the truth and the error. */
static const struct {
	const char *unit;
	frame_value *value;
	frame_value *truth;
	const char *error_unit;
	frame_value *error;
} summaries[ARRAY_SIZE(algorithms)] = {
	{ " lux", lux, true_lux, " EV", lux_error_ev },
	{ " K", kelvin, true_kelvin, "°", white_error_degrees },
	{ " dioptres", focus, subject, " dioptres", focus_error },
};

static const char *state_of(const struct algorithm *algorithm, const struct traced_frame *frame)
{
	return (const char *)frame + algorithm->state_offset;
}

/* The number of the first frame in the run of equal states that ends the stream. */
static double state_since(const struct algorithm *algorithm, const struct traced_stream *stream)
{
	const struct traced_frame *frame = &stream->frames[stream->frame_count - 1];

	while (frame > stream->frames &&
	       !strcmp(state_of(algorithm, frame - 1), state_of(algorithm, frame)))
		frame--;
	return frame->frame;
}

static void write_cell(FILE *out, double value, int decimals, const char *unit)
{
	/* It would print as -0.00. */
	if (fabs(value) < 0.5 * pow(10, -decimals))
		value = 0;

	if (isfinite(value))
		fprintf(out, "<td>%.*f%s</td>", decimals, value, unit);
	else
		fputs("<td>–</td>", out);
}

/* Enough for three figures, down to starlight. */
static int decimals_for(double value)
{
	return value ? (int)CLAMP(2 - floor(log10(fabs(value))), 0, 4) : 0;
}

static void write_summary(FILE *out, const struct traced_stream *stream)
{
	const struct traced_frame *last = &stream->frames[stream->frame_count - 1];

	fprintf(out,
		"<div class=\"table\"><table>\n<tr><th>At frame %.0f</th><th>State</th>"
		"<th>Since frame</th><th>Camera</th><th>Truth</th><th>Error</th></tr>\n",
		last->frame);
	for (size_t i = 0; i < ARRAY_SIZE(algorithms); i++) {
		double value = summaries[i].value(last), truth = summaries[i].truth(last);

		fprintf(out, "<tr><th>%s</th><td>", algorithms[i].name);
		html_text(out, state_of(&algorithms[i], last));
		fputs("</td>", out);
		write_cell(out, state_since(&algorithms[i], stream), 0, "");
		write_cell(out, value, decimals_for(value), summaries[i].unit);
		write_cell(out, truth, decimals_for(truth), summaries[i].unit);
		write_cell(out, summaries[i].error(last), 2, summaries[i].error_unit);
		fputs("</tr>\n", out);
	}

	fputs("</table></div>\n", out);
}

static const char *state_style(const char *state)
{
	if (!strcmp(state, "converged") || !strcmp(state, "focused"))
		return "green";
	if (!strcmp(state, "searching") || !strcmp(state, "scanning"))
		return "amber";
	return !strcmp(state, "failed") || !strcmp(state, "invalid") ? "red" : "grey";
}

/* A lane for each state that occurs, so that new states need no change here. */
static void draw_states(const struct chart *chart, const struct algorithm *algorithm)
{
	struct lane lanes[MAX_STATES];
	int count = 0;

	for (size_t i = 0; i < chart->stream->frame_count; i++) {
		const struct traced_frame *frame = &chart->stream->frames[i];
		const char *state = state_of(algorithm, frame);
		int lane = 0;

		while (lane < count && strcmp(lanes[lane].name, state) != 0)
			lane++;
		if (!*state || lane == MAX_STATES)
			continue;
		if (lane == count)
			lanes[count++] =
				(struct lane){ .name = state, .style = state_style(state) };
		chart_mark(chart, &lanes[lane], frame->frame, frame->frame);
	}

	chart_lanes(chart, algorithm->state_title, lanes, count);
}

/* Count the frames that the records skip, and mark them on `lane` if there is a chart. */
static double find_lost(const struct traced_stream *stream, const struct chart *chart,
			struct lane *lane)
{
	double lost = 0, newest = NAN;

	for (size_t i = 0; i < stream->frame_count; i++) {
		double frame = stream->frames[i].frame;

		if (frame > newest + 1) {
			lost += frame - newest - 1;
			if (chart)
				chart_mark(chart, lane, newest + 1, frame - 1);
		}

		newest = fmax(newest, frame);
	}

	return lost;
}

double report_lost_frames(const struct traced_stream *stream)
{
	return find_lost(stream, NULL, NULL);
}

static void draw_fates(const struct chart *chart)
{
	struct lane lanes[] = {
		{ .name = "requested", .style = "green" },
		{ .name = "dummy", .style = "amber" },
		{ .name = "lost", .style = "red" },
	};

	for (size_t i = 0; i < chart->stream->frame_count; i++) {
		const struct traced_frame *frame = &chart->stream->frames[i];

		chart_mark(chart, &lanes[isnan(frame->request) ? 1 : 0], frame->frame,
			   frame->frame);
	}

	find_lost(chart->stream, chart, &lanes[2]);
	chart_lanes(chart, "What became of each frame", lanes, ARRAY_SIZE(lanes));
}

void report_stream(FILE *out, const struct traced_stream *stream)
{
	struct chart chart = chart_for(out, stream);

	write_summary(out, stream);
	for (size_t i = 0; i < ARRAY_SIZE(algorithms); i++) {
		fprintf(out, "<h3>%s</h3>\n", algorithms[i].heading);
		draw_states(&chart, &algorithms[i]);
		for (const struct plot *plot = algorithms[i].plots; plot->title; plot++)
			chart_plot(&chart, plot);
	}

	fputs("<h3>Frames</h3>\n", out);
	draw_fates(&chart);
	chart_plot(&chart, &time_plot);
}
