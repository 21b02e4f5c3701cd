/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "scheduler/trace.h"

#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <sys/uio.h>
#include <unistd.h>

#include "base/util.h"
#include "scheduler/record.h"

void trace_close(struct trace *trace)
{
	if (trace->fd >= 0)
		close(trace->fd);
	trace->fd = -1;
}

static void give_up(struct trace *trace, int code)
{
	log_message(trace->log, LOG_LEVEL_ERROR,
		    "Cannot write the trace: %s; the capture goes on without it", strerror(code));
	trace_close(trace);
}

static cJSON *begin_record(const struct trace *trace, const char *type)
{
	cJSON *record = cJSON_CreateObject();

	cJSON_AddStringToObject(record, "type", type);
	cJSON_AddStringToObject(record, "camera", trace->camera->id);
	return record;
}

/* A pipe without a reader, or the limit on a file's size, raises a signal that ends the host. */
static ssize_t write_quietly(int fd, const struct iovec *parts, int count)
{
	sigset_t fatal, saved;

	sigemptyset(&fatal);
	sigaddset(&fatal, SIGPIPE);
	sigaddset(&fatal, SIGXFSZ);
	pthread_sigmask(SIG_BLOCK, &fatal, &saved);

	ssize_t written = writev(fd, parts, count);
	int code = errno;

	if (written < 0 && (code == EPIPE || code == EFBIG))
		sigtimedwait(&fatal, NULL, &(struct timespec){ 0 });
	pthread_sigmask(SIG_SETMASK, &saved, NULL);
	return written < 0 ? -code : written;
}

/* One write for each line, so that cameras and processes can share the file. */
static void end_record(struct trace *trace, cJSON *record)
{
	char *text = cJSON_PrintUnformatted(record);
	struct iovec line[] = { { text, text ? strlen(text) : 0 }, { "\n", 1 } };
	ssize_t written = text ? write_quietly(trace->fd, line, 2) : -ENOMEM;

	if (written < 0) {
		give_up(trace, (int)-written);
	} else if ((size_t)written <= line[0].iov_len) {
		/* Take back the part of a line. */
		bool whole = !ftruncate(trace->fd, lseek(trace->fd, 0, SEEK_CUR) - written);

		give_up(trace, whole ? ENOSPC : errno);
	}

	cJSON_free(text);
	cJSON_Delete(record);
}

void trace_open(struct trace *trace, const struct topology *topology, const struct options *options,
		const char *scene, log_sink *log)
{
	const struct sensor_mode *mode = topology->mode;
	char seed[24];

	*trace = (struct trace){ -1, topology->camera, log };
	if (!options->trace)
		return;

	trace->fd =
		open(options->trace, O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC | O_NONBLOCK, 0666);
	if (trace->fd < 0) {
		give_up(trace, errno);
		return;
	}

	cJSON *record = begin_record(trace, "start");

	snprintf(seed, sizeof(seed), "%llu", (unsigned long long)options->seed);
	record_add_number(record, "version", TRACE_VERSION);
	cJSON_AddStringToObject(record, "scene", scene);
	cJSON_AddStringToObject(record, "clock",
				options->clock == CLOCK_KIND_REAL ? "real" : "virtual");
	cJSON_AddRawToObject(record, "seed", seed);
	record_add_numbers(record, "size", (double[]){ mode->size.width, mode->size.height }, 2);
	record_add_number(record, "binning", mode->binning);
	record_add_number(record, "row_ns", mode->row_ns);
	end_record(trace, record);
}

void trace_register(void *context, int64_t frame, uint32_t address, uint32_t value)
{
	struct trace *trace = context;

	if (trace->fd < 0)
		return;

	cJSON *record = begin_record(trace, "register");

	record_add_number(record, "during_frame", (double)frame);
	record_add_number(record, "address", address);
	if (register_name(address))
		cJSON_AddStringToObject(record, "name", register_name(address));
	record_add_number(record, "value", value);
	end_record(trace, record);
}

void trace_frame(struct trace *trace, const struct frame *frame, const struct scene_truth *truth)
{
	if (trace->fd < 0)
		return;

	cJSON *record = begin_record(trace, "frame");

	record_add_frame(record, &trace->camera->sensor, frame, truth);
	end_record(trace, record);
}

void trace_picture(struct trace *trace, int64_t request, const char *kind, const int64_t *frames,
		   int count)
{
	if (trace->fd < 0)
		return;

	cJSON *record = begin_record(trace, "picture");

	record_add_number(record, "request", (double)request);
	cJSON_AddStringToObject(record, "kind", kind);

	cJSON *array = cJSON_AddArrayToObject(record, "frames");

	for (int i = 0; array && i < count; i++)
		cJSON_AddItemToArray(array, cJSON_CreateNumber((double)frames[i]));
	end_record(trace, record);
}
