/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "scheduler/trace.h"

#include <cJSON.h>
#include <fcntl.h>
#include <math.h>
#include <stdio.h>
#include <sys/uio.h>
#include <unistd.h>

#include "base/util.h"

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

/* One write for each line, so that cameras and processes can share the file. */
static void end_record(struct trace *trace, cJSON *record)
{
	char *text = cJSON_PrintUnformatted(record);
	struct iovec line[] = { { text, text ? strlen(text) : 0 }, { "\n", 1 } };
	ssize_t written = text ? writev(trace->fd, line, 2) : -1;

	if (written < 0) {
		give_up(trace, text ? errno : ENOMEM);
	} else if ((size_t)written <= line[0].iov_len) {
		/* Take back the part of a line. */
		bool whole = !ftruncate(trace->fd, lseek(trace->fd, 0, SEEK_CUR) - written);

		give_up(trace, whole ? ENOSPC : errno);
	}

	cJSON_free(text);
	cJSON_Delete(record);
}

/* Six figures: a float's noise would double the size of the file. */
static double shortened(double value)
{
	double scale = value != 0 && isfinite(value) ? pow(10, 5 - floor(log10(fabs(value)))) : 1;

	return scale >= 1 ? round(value * scale) / scale : round(value);
}

static void add_number(cJSON *object, const char *key, double value)
{
	cJSON_AddNumberToObject(object, key, shortened(value));
}

static void add_numbers(cJSON *object, const char *key, const double *values, int count)
{
	cJSON *array = cJSON_AddArrayToObject(object, key);

	for (int i = 0; array && i < count; i++)
		cJSON_AddItemToArray(array, cJSON_CreateNumber(shortened(values[i])));
}

static void add_state(cJSON *object, const char *const *names, int count, int state)
{
	cJSON_AddStringToObject(object, "state",
				state >= 0 && state < count ? names[state] : "invalid");
}

void trace_open(struct trace *trace, const struct topology *topology, const struct options *options,
		log_sink *log)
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
	add_number(record, "version", TRACE_VERSION);
	cJSON_AddStringToObject(record, "scene", options->scene ? options->scene : "default");
	cJSON_AddStringToObject(record, "clock",
				options->clock == CLOCK_KIND_REAL ? "real" : "virtual");
	cJSON_AddRawToObject(record, "seed", seed);
	add_numbers(record, "size", (double[]){ mode->size.width, mode->size.height }, 2);
	add_number(record, "binning", mode->binning);
	add_number(record, "row_ns", mode->row_ns);
	end_record(trace, record);
}

void trace_register(void *context, int64_t frame, uint32_t address, uint32_t value)
{
	struct trace *trace = context;

	if (trace->fd < 0)
		return;

	cJSON *record = begin_record(trace, "register");

	add_number(record, "during_frame", (double)frame);
	add_number(record, "address", address);
	if (register_name(address))
		cJSON_AddStringToObject(record, "name", register_name(address));
	add_number(record, "value", value);
	end_record(trace, record);
}

static void add_times(cJSON *record, const struct frame *frame)
{
	cJSON *events = cJSON_AddObjectToObject(record, "events_ns");
	cJSON *spent = cJSON_AddObjectToObject(record, "host_ns");

	add_number(events, "vsync", (double)frame->sensor.stage_ns);
	add_number(events, "exposure_start", (double)frame->sensor.exposure_start_ns);
	add_number(events, "readout_start", (double)frame->sensor.readout_ns);
	add_number(events, "readout_end", (double)frame->sensor.readout_end_ns);

	add_number(spent, "sensor", (double)frame->spent.sensor_ns);
	add_number(spent, "p1", (double)frame->spent.p1_ns);
	add_number(spent, "ipa", (double)frame->spent.ipa_ns);
	add_number(spent, "p2", (double)frame->spent.p2_ns);
}

static void add_applied(cJSON *record, const struct frame *frame)
{
	static const char *const lamps[] = { "off", "torch", "strobe" };
	const struct simcam_p2_params *p2 = &frame->parameters.p2;
	struct simcam_settings settings = frame_settings(frame);
	cJSON *applied = cJSON_AddObjectToObject(record, "applied");
	double matrix[9];

	for (int i = 0; i < 9; i++)
		matrix[i] = p2->matrix[i];

	add_number(applied, "exposure_us", settings.exposure_ns / 1e3);
	add_number(applied, "frame_us", settings.frame_ns / 1e3);
	add_number(applied, "analogue_gain", settings.analogue_gain);
	add_number(applied, "digital_gain", p2->digital_gain);
	add_number(applied, "lens_dioptres", settings.lens_dioptres);
	add_numbers(applied, "colour_gains",
		    (double[]){ p2->gains[0] / p2->gains[1], p2->gains[2] / p2->gains[1] }, 2);
	add_numbers(applied, "colour_matrix", matrix, 9);
	cJSON_AddStringToObject(applied, "flash",
				lamps[MIN(frame->sensor.flash, SENSOR_FLASH_STROBE)]);
}

static void add_results(cJSON *record, const struct simcam_results *results)
{
	static const char *const ae_states[] = { "idle", "searching", "converged" };
	static const char *const awb_states[] = { "inactive", "searching", "converged" };
	static const char *const af_states[] = { "idle", "scanning", "focused", "failed" };
	cJSON *ae = cJSON_AddObjectToObject(record, "ae"),
	      *awb = cJSON_AddObjectToObject(record, "awb");
	cJSON *af = cJSON_AddObjectToObject(record, "af");

	add_state(ae, ae_states, ARRAY_SIZE(ae_states), results->ae_state);
	add_number(ae, "lux", results->lux);
	add_number(ae, "flicker_period_us", results->flicker_period_us);
	add_state(awb, awb_states, ARRAY_SIZE(awb_states), results->awb_state);
	add_number(awb, "temperature_k", results->temperature_k);
	add_state(af, af_states, ARRAY_SIZE(af_states), results->af_state);
	add_number(af, "figure", results->focus_figure);
}

static void add_truth(cJSON *record, const struct sensor_description *sensor,
		      const struct frame *frame, const struct scene *scene)
{
	cJSON *object = cJSON_AddObjectToObject(record, "truth");
	struct scene_truth truth;
	double white[3];

	scene_truth(scene, frame->sensor.middle_ns * 1e-9, &truth);
	for (int colour = 0; colour < 3; colour++)
		white[colour] = spectrum_dot(
			&truth.light.spectrum,
			&sensor->response[sensor->order == CFA_MONO ? 1 : colour], NULL);

	add_number(object, "lux", truth.light.lux);
	add_number(object, "temperature_k", spectrum_temperature_k(&truth.light.spectrum));
	add_number(object, "flicker_hz", truth.light.flicker_hz);
	add_numbers(object, "white", (double[]){ white[0] / white[1], 1, white[2] / white[1] }, 3);
	add_number(object, "subject_dioptres", 1 / truth.distance_m);
	add_number(object, "focus_dioptres", frame->sensor.lens.focus_dioptres);
}

void trace_frame(struct trace *trace, const struct frame *frame, const struct scene *scene)
{
	if (trace->fd < 0)
		return;

	cJSON *record = begin_record(trace, "frame");

	add_number(record, "frame", (double)frame->sensor.sequence);
	if (frame->request < 0)
		cJSON_AddNullToObject(record, "request");
	else
		add_number(record, "request", (double)frame->request);
	add_number(record, "settings", frame->plan.number);

	add_times(record, frame);
	add_applied(record, frame);
	add_results(record, &frame->results);
	if (!sensor_replays(&trace->camera->sensor))
		add_truth(record, &trace->camera->sensor, frame, scene);
	end_record(trace, record);
}

void trace_picture(struct trace *trace, int64_t request, const char *kind, const int64_t *frames,
		   int count)
{
	if (trace->fd < 0)
		return;

	cJSON *record = begin_record(trace, "picture");

	add_number(record, "request", (double)request);
	cJSON_AddStringToObject(record, "kind", kind);

	cJSON *array = cJSON_AddArrayToObject(record, "frames");

	for (int i = 0; array && i < count; i++)
		cJSON_AddItemToArray(array, cJSON_CreateNumber((double)frames[i]));
	end_record(trace, record);
}
