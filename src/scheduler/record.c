/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "scheduler/record.h"

#include <math.h>

#include "base/util.h"

/* Six figures: a float's noise would double the size of the file. */
static double shortened(double value)
{
	double scale = value != 0 && isfinite(value) ? pow(10, 5 - floor(log10(fabs(value)))) : 1;

	return scale >= 1 ? round(value * scale) / scale : round(value);
}

void record_add_number(cJSON *object, const char *key, double value)
{
	cJSON_AddNumberToObject(object, key, shortened(value));
}

void record_add_numbers(cJSON *object, const char *key, const double *values, int count)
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

static void add_times(cJSON *record, const struct frame *frame)
{
	cJSON *events = cJSON_AddObjectToObject(record, "events_ns");
	cJSON *spent = cJSON_AddObjectToObject(record, "host_ns");

	record_add_number(events, "vsync", (double)frame->sensor.stage_ns);
	record_add_number(events, "exposure_start", (double)frame->sensor.exposure_start_ns);
	record_add_number(events, "readout_start", (double)frame->sensor.readout_ns);
	record_add_number(events, "readout_end", (double)frame->sensor.readout_end_ns);

	record_add_number(spent, "sensor", (double)frame->spent.sensor_ns);
	record_add_number(spent, "p1", (double)frame->spent.p1_ns);
	record_add_number(spent, "ipa", (double)frame->spent.ipa_ns);
	record_add_number(spent, "p2", (double)frame->spent.p2_ns);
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

	record_add_number(applied, "exposure_us", settings.exposure_ns / 1e3);
	record_add_number(applied, "frame_us", settings.frame_ns / 1e3);
	record_add_number(applied, "analogue_gain", settings.analogue_gain);
	record_add_number(applied, "digital_gain", p2->digital_gain);
	record_add_number(applied, "lens_dioptres", settings.lens_dioptres);
	record_add_numbers(applied, "colour_gains",
			   (double[]){ p2->gains[0] / p2->gains[1], p2->gains[2] / p2->gains[1] },
			   2);
	record_add_numbers(applied, "colour_matrix", matrix, 9);
	cJSON_AddStringToObject(
		applied, "flash",
		lamps[CLAMP(frame->sensor.flash, frame->sensor.torch_cd > 0, SENSOR_FLASH_STROBE)]);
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
	record_add_number(ae, "lux", results->lux);
	record_add_number(ae, "flicker_period_us", results->flicker_period_us);
	add_state(awb, awb_states, ARRAY_SIZE(awb_states), results->awb_state);
	record_add_number(awb, "temperature_k", results->temperature_k);
	add_state(af, af_states, ARRAY_SIZE(af_states), results->af_state);
	record_add_number(af, "figure", results->focus_figure);
}

cJSON *record_add_truth(cJSON *record, const struct sensor_description *sensor,
			const struct scene_truth *truth)
{
	if (sensor_replays(sensor))
		return NULL;

	cJSON *object = cJSON_AddObjectToObject(record, "truth");
	double white[3];

	for (int colour = 0; colour < 3; colour++)
		white[colour] = spectrum_dot(
			&truth->light.spectrum,
			&sensor->response[sensor->order == CFA_MONO ? 1 : colour], NULL);

	record_add_number(object, "lux", truth->light.lux);
	record_add_number(object, "temperature_k", spectrum_temperature_k(&truth->light.spectrum));
	record_add_number(object, "flicker_hz", truth->light.flicker_hz);
	record_add_numbers(object, "white",
			   (double[]){ white[0] / white[1], 1, white[2] / white[1] }, 3);
	record_add_number(object, "subject_dioptres", 1 / truth->distance_m);
	return object;
}

void record_add_frame(cJSON *record, const struct sensor_description *sensor,
		      const struct frame *frame, const struct scene_truth *truth)
{
	record_add_number(record, "frame", (double)frame->sensor.sequence);
	if (frame->request < 0)
		cJSON_AddNullToObject(record, "request");
	else
		record_add_number(record, "request", (double)frame->request);
	record_add_number(record, "settings", frame->plan.number);

	add_times(record, frame);
	add_applied(record, frame);
	add_results(record, &frame->results);
	record_add_number(record_add_truth(record, sensor, truth), "focus_dioptres",
			  frame->sensor.lens.focus_dioptres);
}
