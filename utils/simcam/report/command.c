/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* simcam report */
#include <ctype.h>
#include <getopt.h>
#include <limits.h>
#include <stdbool.h>
#include <sys/stat.h>

#include "../commands.h"
#include "base/file.h"
#include "base/util.h"
#include "page.h"

static const char help[] =
	"Usage: simcam report TRACE [OPTIONS]\n\n"
	"Plot a trace as one self-contained HTML page: AE, AWB and AF against the scene's\n"
	"truth, their states, lost frames and stage times.\n\n"
	"Options:\n"
	"  -o, --output FILE       Where to write it; - is standard output (default: beside\n"
	"                          the trace, ending in .html)\n"
	"  --stream N              Show only the trace's Nth stream, counting from 1\n"
	"  --frames FIRST-LAST     Show only the frames with these numbers\n\n"
	"Example:\n"
	"  simcam run --clock virtual --trace run.jsonl -- cam -c simcam/back -C100\n"
	"  simcam report run.jsonl -o run.html\n";

struct wishes {
	const char *trace;
	const char *output;
	size_t stream;
	/* NULL for all frames. */
	const char *frames;
	size_t first_frame;
	size_t last_frame;
};

/* Returns what follows the number, or NULL if there is none. */
static const char *parse_whole(const char *text, size_t *value)
{
	char *end;

	*value = strtoul(text, &end, 10);
	return isdigit((unsigned char)*text) && *value != ULONG_MAX ? end : NULL;
}

static bool parse_stream(const char *text, struct wishes *wishes)
{
	text = parse_whole(text, &wishes->stream);
	return text && !*text && wishes->stream;
}

static bool parse_frames(const char *text, struct wishes *wishes)
{
	wishes->frames = text;
	text = parse_whole(text, &wishes->first_frame);
	text = text && *text == '-' ? parse_whole(text + 1, &wishes->last_frame) : NULL;
	return text && !*text && wishes->first_frame <= wishes->last_frame;
}

/* Returns how many frames are left in the streams that will be shown. */
static size_t drop_other_frames(struct traced_run *run, const struct wishes *wishes)
{
	size_t total = 0;

	for (size_t i = 0; i < run->stream_count; i++) {
		struct traced_stream *stream = &run->streams[i];
		size_t kept = 0;

		for (size_t j = 0; j < stream->frame_count; j++) {
			double frame = stream->frames[j].frame;

			if (frame >= wishes->first_frame && frame <= wishes->last_frame)
				stream->frames[kept++] = stream->frames[j];
		}

		stream->frame_count = kept;
		total += !wishes->stream || wishes->stream == i + 1 ? kept : 0;
	}

	return total;
}

static void warn(enum log_level level, const char *text)
{
	(void)level;
	complain(STATUS_OK, "warning: %s", text);
}

static int report(const struct wishes *wishes)
{
	struct traced_run run;
	struct page page = { wishes->trace, &run, wishes->stream };
	struct error error;
	int ret = trace_read(wishes->trace, &run, warn, &error), status = STATUS_OK;

	if (ret)
		status = complain(ret == -ENOMEM ? STATUS_FAILED : STATUS_USAGE, "%s", error.text);
	else if (wishes->stream > run.stream_count)
		status = complain(STATUS_USAGE, "%s has no stream %zu; its last is %zu",
				  wishes->trace, wishes->stream, run.stream_count);
	else if (wishes->frames && !drop_other_frames(&run, wishes))
		status = complain(STATUS_USAGE, "%s has none of the frames %s", wishes->trace,
				  wishes->frames);
	else if (file_write(wishes->output, page_write, &page, &error))
		status = complain(STATUS_FAILED, "cannot write %s", error.text);

	traced_run_free(&run);
	return status;
}

/* The trace's path with .html for its extension, if it has one. */
static void name_after(const char *trace, char *path, size_t size)
{
	const char *name = basename(trace), *dot = strrchr(name, '.');
	size_t stem = dot && dot > name ? (size_t)(dot - trace) : strlen(trace);

	snprintf(path, size, "%.*s.html", (int)stem, trace);
}

static int choose_output_and_report(struct wishes wishes)
{
	char beside[PATH_MAX + 8];
	struct stat trace, output;
	bool named = wishes.output, found = !stat(wishes.trace, &trace);

	if (!named && found && (S_ISFIFO(trace.st_mode) || S_ISCHR(trace.st_mode)))
		return complain(STATUS_USAGE, "%s is not a file, so name the page with -o FILE",
				wishes.trace);

	name_after(wishes.trace, beside, sizeof(beside));
	if (!named)
		wishes.output = beside;
	else if (!strcmp(wishes.output, "-"))
		wishes.output = "/dev/stdout";

	if (found && S_ISREG(trace.st_mode) && !stat(wishes.output, &output) &&
	    output.st_dev == trace.st_dev && output.st_ino == trace.st_ino)
		return complain(STATUS_USAGE, "%s is the trace itself; name another file with -o",
				wishes.output);

	int status = report(&wishes);

	if (status == STATUS_OK && !named)
		printf("Wrote %s\n", wishes.output);
	return status;
}

int command_report(int argc, char **argv)
{
	static const struct option options[] = {
		{ "output", required_argument, NULL, 'o' },
		{ "stream", required_argument, NULL, 's' },
		{ "frames", required_argument, NULL, 'f' },
		{ "help", no_argument, NULL, 'h' },
		{ 0 },
	};
	struct wishes wishes = { 0 };
	int result;

	while ((result = getopt_long(argc, argv, ":ho:", options, NULL)) != -1) {
		switch (result) {
		case 'h':
			fputs(help, stdout);
			return STATUS_OK;
		case 'o':
			wishes.output = optarg;
			break;
		case 's':
			if (parse_stream(optarg, &wishes))
				break;
			return complain(STATUS_USAGE, "--stream %s: expected a number from 1",
					optarg);
		case 'f':
			if (parse_frames(optarg, &wishes))
				break;
			return complain(STATUS_USAGE, "--frames %s: expected a range such as 0-99",
					optarg);
		default:
			return complain_of_option(result, argv);
		}
	}

	if (optind != argc - 1)
		return complain(STATUS_USAGE, "name one trace; see 'simcam report --help'");

	wishes.trace = argv[optind];
	return choose_output_and_report(wishes);
}
