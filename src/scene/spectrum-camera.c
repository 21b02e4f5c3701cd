/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A camera's sensitivities in the JSON format of rawtoaces. */
#include <cJSON.h>

#include "base/text.h"
#include "base/util.h"
#include "scene/samples.h"

/* cJSON takes forty times the memory of a list of digits. */
#define MAX_VALUES 300000

static const cJSON *main_set(const cJSON *root, const char *name)
{
	const cJSON *spectral = cJSON_GetObjectItem(root, "spectral_data");

	return cJSON_GetObjectItem(cJSON_GetObjectItem(spectral, name), "main");
}

static int find_column(const cJSON *names, const char *channel)
{
	int column = 0;

	for (const cJSON *name = names ? names->child : NULL; name; name = name->next, column++) {
		if (cJSON_IsString(name) && text_same_name(name->valuestring, channel))
			return column;
	}

	return -1;
}

static int by_wavelength(const void *a, const void *b)
{
	double difference = ((const struct sample *)a)->nm - ((const struct sample *)b)->nm;

	return (difference > 0) - (difference < 0);
}

/* The keys of a JSON object come in any order, so they are sorted before they are checked. */
static int add_sorted(struct samples *samples, int count, struct error *error)
{
	int ret = 0;

	qsort(samples->at, count, sizeof(samples->at[0]), by_wavelength);
	samples->count = 0;
	for (int i = 0; i < count && !ret; i++)
		ret = samples_add(samples, samples->at[i], 0, error);
	return ret;
}

static int read_channel(const cJSON *root, const char *channel, struct samples *samples,
			struct error *error)
{
	const cJSON *names = main_set(root, "index"), *rows = main_set(root, "data");
	int column = find_column(names, channel), columns = cJSON_GetArraySize(names);
	int count = 0;

	if (column < 0)
		return error_set(error, -EINVAL,
				 "%s: spectral_data.index.main: expected a list with R, G and B",
				 samples->path);

	if (!cJSON_IsObject(rows) || cJSON_GetArraySize(rows) > SAMPLES_MAX)
		return error_set(
			error, -EINVAL,
			"%s: spectral_data.data.main: expected an object of up to %d wavelengths",
			samples->path, SAMPLES_MAX);

	for (const cJSON *row = rows->child; row; row = row->next) {
		const cJSON *value = cJSON_GetArrayItem(row, column);
		struct sample *sample = &samples->at[count++];
		const char *rest = text_number(row->string, &sample->nm);

		if (!rest || *rest || !cJSON_IsArray(row) || cJSON_GetArraySize(row) != columns ||
		    !cJSON_IsNumber(value))
			return error_set(
				error, -EINVAL,
				"%s: spectral_data.data.main.%.60s: expected a wavelength in nm with a list of %d numbers",
				samples->path, row->string, columns);
		sample->value = value->valuedouble;
	}

	return add_sorted(samples, count, error);
}

static int read_channels(const char *path, const cJSON *root, struct spectrum sensitivities[3],
			 struct error *error)
{
	static const char *const channels[] = { "R", "G", "B" };
	struct samples *samples = samples_create(path);
	int ret = 0;

	if (!samples)
		return error_no_memory(error);

	for (int c = 0; c < 3 && !ret; c++) {
		ret = read_channel(root, channels[c], samples, error);
		if (!ret)
			ret = samples_to_spectrum(samples, &sensitivities[c], error);
	}

	free(samples);
	return ret;
}

int spectrum_read_camera(const char *path, struct spectrum sensitivities[3], struct error *error)
{
	char *text;
	int ret = text_read(path, &text, error);

	if (ret)
		return ret;

	const char *end = text;
	int values = 0;

	for (const char *at = text; *at; at++)
		values += *at == ',' || *at == '[' || *at == '{';

	cJSON *root = values <= MAX_VALUES ? cJSON_ParseWithOpts(text, &end, true) : NULL;

	if (root)
		ret = read_channels(path, root, sensitivities, error);
	else if (values > MAX_VALUES)
		ret = error_set(error, -EINVAL, "%s: more than %d values", path, MAX_VALUES);
	else
		ret = error_set(error, -EINVAL, "%s:%d: not valid JSON", path,
				text_line_at(text, end));

	cJSON_Delete(root);
	free(text);
	return ret;
}
