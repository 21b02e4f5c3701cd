/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* One spectrum in a CGATS file, as ArgyllCMS and colord write them. */
#include <math.h>

#include "base/text.h"
#include "base/util.h"
#include "scene/samples.h"

struct cursor {
	char *text;
	int line;
	/* Of the last word. */
	int word_line;
};

struct header {
	double start_nm;
	double end_nm;
	/* The names of the fields, which next_word() has already cut apart. */
	const char *fields[SAMPLES_MAX];
	int field_count;
	int band_count;
};

/* The next word or quoted text, past any comments, or NULL at the end. */
static char *next_word(struct cursor *cursor)
{
	char *at = cursor->text;

	while (*at && strchr(" \t\n#", *at)) {
		cursor->line += *at == '\n';
		at += *at == '#' ? strcspn(at, "\n") : 1;
	}

	if (!*at)
		return NULL;

	char *word = at + (*at == '"');
	char *end = word + strcspn(word, *at == '"' ? "\"\n" : " \t\n");

	cursor->word_line = cursor->line;
	cursor->line += *end == '\n';
	cursor->text = end + !!*end;
	*end = '\0';
	return word;
}

static bool read_number(char *word, double *value)
{
	if (!word)
		return false;

	*strchrnul(word, ',') = strchr(word, ',') ? '.' : '\0';

	const char *rest = text_number(word, value);

	return rest && !*rest;
}

/* The wavelength of a field such as SPEC_380, SPECTRAL_NM380 or nm380, or 0. */
static double field_nm(const char *field)
{
	bool spectral = !strncasecmp(field, "SPEC", 4) || !strncasecmp(field, "nm", 2);
	double nm;

	return spectral && text_number(field + strcspn(field, "0123456789"), &nm) ? nm : 0;
}

static void read_header(struct cursor *cursor, struct header *header)
{
	bool in_format = false;
	const char *word;

	while ((word = next_word(cursor)) && !text_same_name(word, "BEGIN_DATA")) {
		if (text_same_name(word, "BEGIN_DATA_FORMAT")) {
			in_format = true;
		} else if (text_same_name(word, "END_DATA_FORMAT")) {
			in_format = false;
		} else if (in_format && header->field_count < SAMPLES_MAX) {
			header->fields[header->field_count++] = word;
			header->band_count += field_nm(word) > 0;
		} else if (text_same_name(word, "KEYWORD")) {
			next_word(cursor);
		} else if (text_same_name(word, "SPECTRAL_START_NM")) {
			read_number(next_word(cursor), &header->start_nm);
		} else if (text_same_name(word, "SPECTRAL_END_NM")) {
			read_number(next_word(cursor), &header->end_nm);
		}
	}
}

/* Field names are rounded, or in other units, so a stated range is the better guide. */
static double band_nm(const struct header *header, int band, double named_nm)
{
	if (header->start_nm <= 0 || header->end_nm <= 0)
		return named_nm;

	double nm = lerp(header->start_nm, header->end_nm, band / (header->band_count - 1.0));

	return fabs(nm - named_nm) < 1 || named_nm > 5000 ? nm : named_nm;
}

static int read_data(struct samples *samples, struct cursor *cursor, const struct header *header,
		     struct error *error)
{
	if (header->band_count < 2)
		return error_set(error, -EINVAL,
				 "%s:%d: expected fields such as SPEC_380 before this",
				 samples->path, cursor->word_line);

	for (int i = 0; i < header->field_count; i++) {
		struct sample sample = { field_nm(header->fields[i]), 0 };
		char *word = next_word(cursor);

		if (sample.nm <= 0)
			continue;
		if (!read_number(word, &sample.value))
			return error_set(error, -EINVAL,
					 "%s:%d: %.60s: expected a number, found '%.60s'",
					 samples->path, cursor->word_line, header->fields[i],
					 word ? word : "");

		sample.nm = band_nm(header, samples->count, sample.nm);

		int ret = samples_add(samples, sample, cursor->word_line, error);

		if (ret)
			return ret;
	}

	const char *end = next_word(cursor);

	if (!end || !text_same_name(end, "END_DATA"))
		return error_set(error, -EINVAL,
				 "%s:%d: expected END_DATA after exactly one spectrum",
				 samples->path, cursor->word_line);
	return 0;
}

int samples_read_cgats(struct samples *samples, char *text, struct error *error)
{
	struct header *header = calloc(1, sizeof(*header));
	struct cursor cursor = { text, 1, 1 };

	if (!header)
		return error_no_memory(error);

	read_header(&cursor, header);

	int ret = read_data(samples, &cursor, header, error);

	free(header);
	return ret;
}
