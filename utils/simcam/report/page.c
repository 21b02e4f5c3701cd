/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "page.h"

#include <inttypes.h>
#include <math.h>
#include <stdbool.h>

#include "base/util.h"
#include "html.h"
#include "stream.h"

/* A test suite starts thousands of streams, and a browser cannot draw them all. */
#define MAX_PLOTTED 12

/* The streams that get a section, by index. */
struct choice {
	size_t streams[MAX_PLOTTED];
	int count;
	bool incomplete;
};

static bool is_listed(const struct page *page, size_t index)
{
	return !page->only_stream || page->only_stream == index + 1;
}

static bool is_chosen(const struct choice *choice, size_t index)
{
	for (int i = 0; i < choice->count; i++) {
		if (choice->streams[i] == index)
			return true;
	}

	return false;
}

/* The longest streams, and of equal ones the earliest. */
static struct choice choose(const struct page *page)
{
	struct choice choice = { 0 };

	for (;;) {
		size_t best = 0, most_frames = 0;

		for (size_t i = 0; i < page->run->stream_count; i++) {
			size_t frames = page->run->streams[i].frame_count;

			if (frames > most_frames && is_listed(page, i) && !is_chosen(&choice, i)) {
				best = i;
				most_frames = frames;
			}
		}

		choice.incomplete = most_frames;
		if (!most_frames || choice.count == MAX_PLOTTED)
			return choice;
		choice.streams[choice.count++] = best;
	}
}

static void write_words(FILE *out, const char *before, const char *words, const char *after)
{
	fputs(before, out);
	html_text(out, words);
	fputs(after, out);
}

/* Of the frames in the trace, dummy ones too, in sensor time. */
static double frames_per_second(const struct traced_stream *stream)
{
	if (stream->frame_count < 2)
		return NAN;

	const struct traced_frame *first = stream->frames, *last = first + stream->frame_count - 1;

	return (last - first) * 1e9 /
	       (last->events_ns.readout_start - first->events_ns.readout_start);
}

static void write_row(FILE *out, const struct traced_stream *stream, size_t number, bool linked)
{
	double rate = frames_per_second(stream);

	if (linked)
		fprintf(out, "<tr><td><a href=\"#stream-%zu\">%zu</a></td>", number, number);
	else
		fprintf(out, "<tr><td>%zu</td>", number);
	write_words(out, "<td class=\"words\">", stream->camera, "</td>");
	write_words(out, "<td class=\"words\">", stream->scene, "</td><td>");
	if (isfinite(stream->size[0] + stream->size[1]))
		fprintf(out, "%g×%g", stream->size[0], stream->size[1]);
	write_words(out, "</td><td>", stream->clock, "</td>");
	fprintf(out, "<td>%" PRIu64 "</td><td>%zu</td><td>%.0f</td><td>", stream->seed,
		stream->frame_count, report_lost_frames(stream));
	if (isfinite(rate))
		fprintf(out, "%.1f", rate);
	fputs("</td></tr>\n", out);
}

static void write_list(FILE *out, const struct page *page, const struct choice *choice)
{
	fputs("<div class=\"table\"><table>\n<tr><th>Stream</th><th>Camera</th><th>Scene</th>"
	      "<th>Sensor mode</th><th>Clock</th><th>Seed</th><th>Frames</th><th>Lost</th>"
	      "<th>fps</th></tr>\n",
	      out);
	for (size_t i = 0; i < page->run->stream_count; i++) {
		if (is_listed(page, i))
			write_row(out, &page->run->streams[i], i + 1, is_chosen(choice, i));
	}

	fputs("</table></div>\n<p>", out);
	fputs(choice->count ? "The plots run along the sensor's frame number."
			    : "There are no frames to plot.",
	      out);
	if (choice->incomplete)
		fprintf(out,
			" The %d longest streams are plotted; <code>simcam report --stream N</code> "
			"plots any other.",
			MAX_PLOTTED);
	fputs("</p>\n", out);
}

int page_write(FILE *out, void *context, struct error *error)
{
	const struct page *page = context;
	struct choice choice = choose(page);

	(void)error;
	html_begin(out, page->trace_path);
	write_words(out, "<h1>simcam report: <bdi>", page->trace_path, "</bdi></h1>\n");
	write_list(out, page, &choice);

	for (size_t i = 0; i < page->run->stream_count; i++) {
		if (!is_chosen(&choice, i))
			continue;

		fprintf(out, "<section id=\"stream-%zu\">\n<h2>Stream %zu: ", i + 1, i + 1);
		write_words(out, "<bdi>", page->run->streams[i].camera, "</bdi></h2>\n");
		report_stream(out, &page->run->streams[i]);
		fputs("</section>\n", out);
	}

	html_end(out);
	return 0;
}
