/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "chart.h"

#include <math.h>

#include "base/util.h"
#include "html.h"

/* The layout, in the SVG's units. A column is one wide. */
#define LEFT 90
#define WIDTH (LEFT + CHART_COLUMNS + 70)
#define TOP 10
#define BOTTOM 22
#define PLOT_HEIGHT 140
#define LANE_HEIGHT 18

/* No camera gives such a value, and the axes could not be divided beyond it. */
#define MAX_VALUE 1e12

/* Empty while `low` is above `high`. On a logarithmic plot it holds logarithms. */
struct range {
	double low;
	double high;
};

#define EMPTY_RANGE ((struct range){ INFINITY, -INFINITY })

/* What a series does in each column. */
struct outline {
	struct range whole;
	struct range columns[CHART_COLUMNS];
	/* The last frame of the column has no value. */
	bool gap[CHART_COLUMNS];
};

static bool is_empty(struct range range)
{
	return range.low > range.high;
}

static void include(struct range *range, double value)
{
	range->low = fmin(range->low, value);
	range->high = fmax(range->high, value);
}

struct chart chart_for(FILE *out, const struct traced_stream *stream)
{
	struct range frames = EMPTY_RANGE;

	for (size_t i = 0; i < stream->frame_count; i++)
		include(&frames, stream->frames[i].frame);
	return (struct chart){ out, stream, frames.low, frames.high };
}

/* In columns. A frame reaches half a frame to each side of its number. */
static double position(const struct chart *chart, double frame)
{
	return (frame - chart->first + 0.5) / (chart->last - chart->first + 1) * CHART_COLUMNS;
}

static int column_of(const struct chart *chart, double frame)
{
	return (int)CLAMP(position(chart, frame), 0, CHART_COLUMNS - 1);
}

/* The least of 1, 2 and 5 times a power of ten that is no smaller than `step`. */
static double round_step(double step)
{
	double power = pow(10, floor(log10(step))), digit = step / power;

	return power * (digit <= 1 ? 1 : digit <= 2 ? 2 : digit <= 5 ? 5 : 10);
}

/* End the caption, and begin a drawing of `height` with the frame axis under it. */
static void begin_drawing(const struct chart *chart, const char *title, int height)
{
	double step = round_step(fmax((chart->last - chart->first) / 10, 1));

	fprintf(chart->out,
		"</figcaption>\n<svg viewBox=\"0 0 %d %d\" role=\"img\" aria-label=\"%s\">\n",
		WIDTH, TOP + height + BOTTOM, title);
	for (int64_t i = ceil(chart->first / step); i * step <= chart->last; i++) {
		double x = LEFT + column_of(chart, i * step) + 0.5;

		fprintf(chart->out,
			"<path class=\"grid\" d=\"M%g %dv%d\"/>"
			"<text class=\"x\" x=\"%g\" y=\"%d\">%.0f</text>\n",
			x, TOP, height + 4, x, TOP + height + BOTTOM - 4, i * step);
	}
}

static void measure(const struct chart *chart, frame_value *value_of, bool logarithmic,
		    struct outline *outline)
{
	*outline = (struct outline){ .whole = EMPTY_RANGE };
	for (int i = 0; i < CHART_COLUMNS; i++)
		outline->columns[i] = EMPTY_RANGE;

	for (size_t i = 0; i < chart->stream->frame_count; i++) {
		const struct traced_frame *frame = &chart->stream->frames[i];
		double value = value_of(frame);
		int column = column_of(chart, frame->frame);

		outline->gap[column] =
			!(fabs(value) < MAX_VALUE) || (logarithmic && value < 1 / MAX_VALUE);
		if (outline->gap[column])
			continue;

		value = logarithmic ? log10(value) : value;
		include(&outline->columns[column], value);
		include(&outline->whole, value);
	}
}

/* Widen the values' range to an axis. One with no negative values gains none. */
static struct range axis_for(const struct plot *plot, struct range values)
{
	double least = plot->logarithmic ? log10(plot->least_span) : plot->least_span;
	double span = 1.1 * fmax(values.high - values.low, least);
	double low = (values.low + values.high - span) / 2;

	if (!plot->logarithmic && values.low >= 0)
		low = fmax(low, 0);
	return (struct range){ low, low + span };
}

static double height_of(struct range axis, double value)
{
	return TOP + PLOT_HEIGHT * (axis.high - value) / (axis.high - axis.low);
}

static void draw_tick(FILE *out, struct range axis, double at, double label)
{
	double y = height_of(axis, at);

	if (at >= axis.low && at <= axis.high)
		fprintf(out,
			"<path class=\"grid\" d=\"M%d %.1fh%d\"/>"
			"<text x=\"%d\" y=\"%.1f\">%.7g</text>\n",
			LEFT, y, CHART_COLUMNS, LEFT - 8, y + 4, label);
}

static void draw_ticks(FILE *out, struct range axis, bool logarithmic)
{
	double span = axis.high - axis.low;

	if (!logarithmic) {
		double step = round_step(span / 6);

		for (int64_t i = ceil(axis.low / step); i * step <= axis.high; i++)
			draw_tick(out, axis, i * step, i * step);
		return;
	}

	for (int decade = floor(axis.low); decade <= axis.high; decade += (int)ceil(span / 6)) {
		double power = pow(10, decade);

		draw_tick(out, axis, decade, power);
		if (span > 2.5)
			continue;
		draw_tick(out, axis, decade + log10(2), 2 * power);
		draw_tick(out, axis, decade + log10(5), 5 * power);
	}
}

static void draw_line(FILE *out, const struct series *series, const struct outline *outline,
		      struct range axis)
{
	bool joined = false;
	double previous = 0;

	fprintf(out, "<path class=\"%s\" d=\"", series->style);
	for (int i = 0; i < CHART_COLUMNS; i++) {
		struct range range = outline->columns[i];

		if (!is_empty(range)) {
			bool falling = previous > (range.low + range.high) / 2;
			double from = height_of(axis, falling ? range.high : range.low);

			previous = falling ? range.low : range.high;

			double to = height_of(axis, previous);

			fprintf(out, "%c%d.5 %.1f", joined ? 'L' : 'M', LEFT + i, from);
			/* A stroke of no length shows a lone value as a dot. */
			if (!joined || fabs(to - from) >= 0.1)
				fprintf(out, "V%.1f", to);
			joined = true;
		}

		joined &= !outline->gap[i];
	}

	fprintf(out, "\"><title>%s</title></path>\n", series->name);
}

void chart_plot(const struct chart *chart, const struct plot *plot)
{
	struct outline outlines[CHART_MAX_SERIES];
	const struct series *shown[CHART_MAX_SERIES];
	struct range values = EMPTY_RANGE;
	FILE *out = chart->out;
	int count = 0;

	for (int i = 0; i < CHART_MAX_SERIES && plot->series[i].name; i++) {
		measure(chart, plot->series[i].value, plot->logarithmic, &outlines[count]);
		if (is_empty(outlines[count].whole))
			continue;
		include(&values, outlines[count].whole.low);
		include(&values, outlines[count].whole.high);
		shown[count++] = &plot->series[i];
	}

	if (!count)
		return;

	struct range axis = axis_for(plot, values);

	fprintf(out, "<figure><figcaption><b>%s</b>", plot->title);
	for (int i = 0; i < count && plot->series[1].name; i++)
		fprintf(out, " <span><i class=\"%s\"></i>%s</span>", shown[i]->style,
			shown[i]->name);
	begin_drawing(chart, plot->title, PLOT_HEIGHT);
	draw_ticks(out, axis, plot->logarithmic);
	for (int i = 0; i < count; i++)
		draw_line(out, shown[i], &outlines[i], axis);
	fputs("</svg></figure>\n", out);
}

void chart_mark(const struct chart *chart, struct lane *lane, double first, double last)
{
	int from = column_of(chart, first - 0.5);
	int to = (int)CLAMP(position(chart, last + 0.5), from + 1, CHART_COLUMNS);

	lane->frame_count += last - first + 1;
	for (int column = from; column < to; column++)
		lane->marked[column] = true;
}

static void draw_lane(FILE *out, const struct lane *lane, int y)
{
	fprintf(out, "<g><text x=\"%d\" y=\"%d\">", LEFT - 8, y + 4);
	html_text(out, lane->name);
	fprintf(out, "</text><path class=\"lane %s\" d=\"", lane->style);
	for (int i = 0; i < CHART_COLUMNS; i++) {
		if (lane->marked[i] && (i == 0 || !lane->marked[i - 1]))
			fprintf(out, "M%d %d", LEFT + i, y);
		if (lane->marked[i] && (i == CHART_COLUMNS - 1 || !lane->marked[i + 1]))
			fprintf(out, "H%d", LEFT + i + 1);
	}

	fprintf(out, "\"/><text class=\"count\" x=\"%d\" y=\"%d\">%.0f</text></g>\n",
		LEFT + CHART_COLUMNS + 8, y + 4, lane->frame_count);
}

void chart_lanes(const struct chart *chart, const char *title, const struct lane *lanes, int count)
{
	if (!count)
		return;

	fprintf(chart->out, "<figure><figcaption><b>%s</b>", title);
	begin_drawing(chart, title, count * LANE_HEIGHT);
	for (int i = 0; i < count; i++)
		draw_lane(chart->out, &lanes[i], TOP + i * LANE_HEIGHT + LANE_HEIGHT / 2);
	fputs("</svg></figure>\n", chart->out);
}
