/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Plots against the frame number, as inline SVG. Frames that share a column of
 * pixels are drawn as their range, so a plot's size is bounded and one frame in a
 * million still shows.
 */
#pragma once

#include <stdbool.h>
#include <stdio.h>

#include "../trace-reader.h"

#define CHART_COLUMNS 800
#define CHART_MAX_SERIES 5

/* Where the plots of one stream go, and the frame numbers at the ends of their axis. */
struct chart {
	FILE *out;
	const struct traced_stream *stream;
	double first;
	double last;
};

/* NaN leaves a gap in the line. */
typedef double frame_value(const struct traced_frame *frame);

struct series {
	const char *name;
	/* Classes of the style sheet: a colour, and "truth" for a wide, pale line. */
	const char *style;
	frame_value *value;
};

struct plot {
	const char *title;
	bool logarithmic;
	/* The axis covers at least this difference, or ratio, so that noise looks small. */
	double least_span;
	struct series series[CHART_MAX_SERIES];
};

/* A row of marks, on the frames for which something holds. It starts zeroed but for its names. */
struct lane {
	const char *name;
	const char *style;
	double frame_count;
	bool marked[CHART_COLUMNS];
};

/* `stream` has at least one frame. */
struct chart chart_for(FILE *out, const struct traced_stream *stream);

/* Series with no values are left out, and so is a plot with none. */
void chart_plot(const struct chart *chart, const struct plot *plot);

/* Mark the frames from `first` to `last`. */
void chart_mark(const struct chart *chart, struct lane *lane, double first, double last);
void chart_lanes(const struct chart *chart, const char *title, const struct lane *lanes, int count);
