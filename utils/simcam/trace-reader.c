/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "trace-reader.h"

#include <cJSON.h>
#include <math.h>
#include <stdio.h>

#include "base/util.h"
#include "scheduler/trace.h"

/* A thousand times a frame's record, so that reading the wrong file soon ends. */
#define MAX_LINE_BYTES (1 << 20)

struct reader {
	const char *path;
	long line_number;
	char *line;
	struct traced_run *run;
	log_sink *log;
	bool warned_of_order;
	struct error *error;
};

/* Where a value is in a record, by its keys joined with a dot, and where it goes. */
struct field {
	const char *name;
	size_t offset;
	size_t size;
};

#define FIELD(type, member)                                                                        \
	{                                                                                          \
#member, offsetof(type, member), sizeof((type){ 0 }.member)                        \
	}
#define FRAME(member) FIELD(struct traced_frame, member)
#define STREAM(member) FIELD(struct traced_stream, member)

static const struct field stream_numbers[] = { STREAM(size), STREAM(binning), STREAM(row_ns) };
static const struct field frame_states[] = { FRAME(ae.state), FRAME(awb.state), FRAME(af.state) };
static const struct field frame_numbers[] = {
	FRAME(frame),
	FRAME(request),
	FRAME(settings),
	FRAME(events_ns.vsync),
	FRAME(events_ns.exposure_start),
	FRAME(events_ns.readout_start),
	FRAME(events_ns.readout_end),
	FRAME(host_ns.sensor),
	FRAME(host_ns.p1),
	FRAME(host_ns.ipa),
	FRAME(host_ns.p2),
	FRAME(applied.exposure_us),
	FRAME(applied.frame_us),
	FRAME(applied.analogue_gain),
	FRAME(applied.digital_gain),
	FRAME(applied.lens_dioptres),
	FRAME(applied.colour_gains),
	FRAME(applied.colour_matrix),
	FRAME(ae.lux),
	FRAME(ae.flicker_period_us),
	FRAME(awb.temperature_k),
	FRAME(af.figure),
	FRAME(truth.lux),
	FRAME(truth.temperature_k),
	FRAME(truth.flicker_hz),
	FRAME(truth.white),
	FRAME(truth.subject_dioptres),
	FRAME(truth.focus_dioptres),
};

/* NULL if the value is absent or null. */
static const cJSON *find(const cJSON *record, const char *name)
{
	const char *dot = strchr(name, '.');
	char group[32];

	if (dot) {
		snprintf(group, sizeof(group), "%.*s", (int)(dot - name), name);
		record = cJSON_GetObjectItemCaseSensitive(record, group);
	}

	const cJSON *item = cJSON_GetObjectItemCaseSensitive(record, dot ? dot + 1 : name);

	return cJSON_IsNull(item) ? NULL : item;
}

static const char *find_text(const cJSON *record, const char *name)
{
	const char *text = cJSON_GetStringValue(find(record, name));

	return text ? text : "";
}

/* JSON has no infinity or NaN, and the writer puts null for them, in lists too. */
static bool take_number(const cJSON *item, double *value)
{
	*value = cJSON_IsNumber(item) && isfinite(item->valuedouble) ? item->valuedouble : NAN;
	return !item || cJSON_IsNull(item) || cJSON_IsNumber(item);
}

static int read_numbers(const cJSON *record, const struct field *fields, size_t field_count,
			void *to, struct error *error)
{
	for (const struct field *field = fields; field < fields + field_count; field++) {
		const cJSON *item = find(record, field->name);
		double *values = (double *)((char *)to + field->offset);
		int count = field->size / sizeof(double);

		if (count == 1) {
			if (!take_number(item, values))
				return error_set(error, -EINVAL, "%s: expected a number",
						 field->name);
			continue;
		}

		bool good = !item || (cJSON_IsArray(item) && cJSON_GetArraySize(item) == count);

		for (int i = 0; good && i < count; i++)
			good = take_number(cJSON_GetArrayItem(item, i), &values[i]);
		if (!good)
			return error_set(error, -EINVAL, "%s: expected a list of %d numbers",
					 field->name, count);
	}

	return 0;
}

/* Make room for one more item. An array is full when its count is a power of two. */
static void *grow(void *items, size_t count, size_t item_size)
{
	return count & (count - 1) ? items : reallocarray(items, MAX(2 * count, 1), item_size);
}

static int read_start(struct reader *reader, const cJSON *record)
{
	struct traced_run *run = reader->run;
	const cJSON *version = find(record, "version");

	if (!cJSON_IsNumber(version))
		return error_set(reader->error, -EINVAL, "version: expected %d", TRACE_VERSION);
	if (version->valuedouble != TRACE_VERSION)
		return error_set(reader->error, -EINVAL,
				 "the trace has version %g, and this simcam reads version %d",
				 version->valuedouble, TRACE_VERSION);

	struct traced_stream *streams = grow(run->streams, run->stream_count, sizeof(*streams));

	if (!streams)
		return error_no_memory(reader->error);
	run->streams = streams;

	struct traced_stream *stream = &streams[run->stream_count++];
	/* From the text, because cJSON's doubles hold 53 of its 64 bits. */
	const char *seed = strstr(reader->line, "\"seed\":");

	*stream = (struct traced_stream){
		.camera = strdup(find_text(record, "camera")),
		.scene = strdup(find_text(record, "scene")),
		.clock = strdup(find_text(record, "clock")),
		.seed = seed ? strtoull(strchr(seed, ':') + 1, NULL, 10) : 0,
	};
	if (!stream->camera || !stream->scene || !stream->clock)
		return error_no_memory(reader->error);
	return read_numbers(record, stream_numbers, ARRAY_SIZE(stream_numbers), stream,
			    reader->error);
}

static struct traced_stream *latest_stream(const struct traced_run *run, const char *camera)
{
	for (size_t i = run->stream_count; i-- > 0;) {
		if (!strcmp(run->streams[i].camera, camera))
			return &run->streams[i];
	}

	return NULL;
}

static int read_frame(struct reader *reader, const cJSON *record)
{
	const char *camera = find_text(record, "camera");
	struct traced_stream *stream = latest_stream(reader->run, camera);
	struct traced_frame frame = { 0 };

	if (!stream)
		return error_set(reader->error, -EINVAL,
				 "a frame of camera '%s' comes before its \"start\" record",
				 camera);

	int ret = read_numbers(record, frame_numbers, ARRAY_SIZE(frame_numbers), &frame,
			       reader->error);

	if (ret)
		return ret;
	if (!(frame.frame >= 0 && frame.frame < 0x1p53 && frame.frame == floor(frame.frame)))
		return error_set(reader->error, -EINVAL, "frame: expected a whole number from 0");

	for (size_t i = 0; i < ARRAY_SIZE(frame_states); i++)
		snprintf((char *)&frame + frame_states[i].offset, frame_states[i].size, "%s",
			 find_text(record, frame_states[i].name));

	size_t count = stream->frame_count;
	struct traced_frame *frames = grow(stream->frames, count, sizeof(*frames));

	if (!frames)
		return error_no_memory(reader->error);
	stream->frames = frames;
	frames[stream->frame_count++] = frame;

	if (count && frame.frame <= frames[count - 1].frame && !reader->warned_of_order) {
		log_message(
			reader->log, LOG_LEVEL_WARNING,
			"%s:%ld: frame %.0f follows frame %.0f; did two programs use %s at once?",
			reader->path, reader->line_number, frame.frame, frames[count - 1].frame,
			camera);
		reader->warned_of_order = true;
	}

	return 0;
}

static int read_line(struct reader *reader, bool at_end)
{
	const char *line = reader->line;

	if (strchr(line, '\n') && !line[strspn(line, " \t\r\n")])
		return 0;

	cJSON *record = cJSON_ParseWithOpts(line, NULL, true);
	const char *type = find_text(record, "type");
	int ret = 0;

	if (!record && at_end && reader->run->stream_count)
		log_message(reader->log, LOG_LEVEL_WARNING,
			    "%s:%ld: the last line is cut short, and is left out", reader->path,
			    reader->line_number);
	else if (!*type)
		ret = error_set(reader->error, -EINVAL,
				"expected a JSON object with a \"type\" on each line, as "
				"'simcam run --trace' writes");
	else if (!strcmp(type, "start"))
		ret = read_start(reader, record);
	else if (!strcmp(type, "frame"))
		ret = read_frame(reader, record);

	cJSON_Delete(record);
	return ret;
}

static int read_lines(struct reader *reader, FILE *file)
{
	struct error *error = reader->error;

	while (fgets(reader->line, MAX_LINE_BYTES, file)) {
		reader->line_number++;

		/* fgets() meets the end only in a line that has no newline. */
		int ret = read_line(reader, feof(file));

		if (ret)
			return error_set(error, ret, "%s:%ld: %s", reader->path,
					 reader->line_number, error->text);
	}

	if (ferror(file))
		return error_set(error, -errno, "%s: %s", reader->path, strerror(errno));
	if (!reader->run->stream_count)
		return error_set(error, -EINVAL,
				 "%s: the trace has no stream; did the program start a camera?",
				 reader->path);
	return 0;
}

int trace_read(const char *path, struct traced_run *run, log_sink *log, struct error *error)
{
	struct reader reader = { .path = path, .run = run, .log = log, .error = error };
	FILE *file = fopen(path, "re");

	*run = (struct traced_run){ 0 };
	if (!file)
		return error_set(error, -errno, "%s: %s", path, strerror(errno));

	reader.line = malloc(MAX_LINE_BYTES);

	int ret = reader.line ? read_lines(&reader, file) : error_no_memory(error);

	free(reader.line);
	fclose(file);
	if (ret)
		traced_run_free(run);
	return ret;
}

void traced_run_free(struct traced_run *run)
{
	for (size_t i = 0; i < run->stream_count; i++) {
		free(run->streams[i].camera);
		free(run->streams[i].scene);
		free(run->streams[i].clock);
		free(run->streams[i].frames);
	}

	free(run->streams);
	*run = (struct traced_run){ 0 };
}
