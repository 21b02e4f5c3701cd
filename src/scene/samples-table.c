/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Two columns of numbers, as instruments and spreadsheets in any country save them. */
#include <math.h>

#include "base/text.h"
#include "base/util.h"
#include "scene/samples.h"

#define CELL_SIZE 64

struct row {
	/* Of the cells that are not empty. */
	int count;
	char cells[2][CELL_SIZE];
};

/* Evidence on whether a value such as 1,234 has three decimals or is over a thousand. */
struct marks {
	bool decimals_seen;
	int doubtful_line;
	double largest_doubtful;
	double largest_whole;
};

/* Bytes outside ASCII count as space: next to a number they are no-break spaces. */
static bool is_padding(char c)
{
	return (unsigned char)c <= ' ' || (unsigned char)c > '~' || c == '"' || c == '\'';
}

static void add_cell(struct row *row, const char *start, const char *end)
{
	static const char minus[] = "\xe2\x88\x92";
	bool negative = memmem(start, end - start, minus, sizeof(minus) - 1);

	while (start < end && is_padding(*start))
		start++;
	while (start < end && is_padding(end[-1]))
		end--;

	if (start == end || row->count++ >= 2)
		return;

	char *cell = row->cells[row->count - 1];

	if (negative)
		*cell++ = '-';
	memcpy(cell, start, MIN(end - start, CELL_SIZE - 2));
}

static struct row split(const char *line, char separator)
{
	struct row row = { 0 };
	const char *start = line;
	bool quoted = false;

	for (; *line; line++) {
		quoted ^= *line == '"';
		if (*line == separator && !quoted) {
			add_cell(&row, start, line);
			start = line + 1;
		}
	}

	add_cell(&row, start, line);
	return row;
}

/* A whole cell as a number, with a decimal point or comma, and perhaps a unit. */
static bool read_number(char *cell, const char *unit, double *value)
{
	char *comma = strchr(cell, ',');

	if (comma && !strchr(cell, '.') && comma == strrchr(cell, ','))
		*comma = '.';

	const char *rest = text_number(cell, value);

	return rest && (!*rest || text_same_name(rest, unit));
}

/* Split a line so that it starts with a number. A comma may be a decimal mark, so it comes last. */
static bool split_data(const char *line, struct row *row, double *nm)
{
	for (const char *separator = ";\t| ,"; *separator; separator++) {
		*row = split(line, *separator);

		bool spaced_comma =
			*separator == ' ' &&
			(strstr(line, ", ") || strstr(line, " ,") || strcasestr(line, "nm,"));

		if (row->count >= 2 && !spaced_comma && read_number(row->cells[0], "nm", nm))
			return true;
	}

	return false;
}

static void note_marks(struct marks *marks, const char *cell, double value, int line)
{
	const char *mark = strchr(cell, '.');

	if (!mark) {
		marks->largest_whole = MAX(marks->largest_whole, value);
	} else if (value >= 1 && value < 1000 && strlen(mark) == 4) {
		marks->largest_doubtful = MAX(marks->largest_doubtful, value);
		marks->doubtful_line = line;
	} else {
		marks->decimals_seen = true;
	}
}

static int read_line(struct samples *samples, const char *text, int line, struct marks *marks,
		     struct error *error)
{
	struct sample sample = { 0 };
	struct row row;

	text += strspn(text, " \t");
	if (text[0] == '#' || !text[strspn(text, " \t,;|\"\x1a")])
		return 0;

	bool numbered = split_data(text, &row, &sample.nm);

	if (numbered && row.count == 2 && read_number(row.cells[1], "", &sample.value)) {
		note_marks(marks, row.cells[1], sample.value, line);
		return samples_add(samples, sample, line, error);
	}

	/* Titles come before the data, and do not start with a wavelength. */
	if (!samples->count && !(numbered && sample.nm >= 100 && sample.nm <= 1000))
		return 0;

	return error_set(
		error, -EINVAL,
		"%s:%d: expected two columns, a wavelength in nm and a power, found '%.60s'",
		samples->path, line, text);
}

int samples_read_table(struct samples *samples, char *text, struct error *error)
{
	struct marks marks = { 0 };

	for (int line = 1; text; line++) {
		int ret = read_line(samples, strsep(&text, "\n"), line, &marks, error);

		if (ret)
			return ret;
	}

	if (marks.doubtful_line && !marks.decimals_seen &&
	    marks.largest_whole > 5 * marks.largest_doubtful)
		return error_set(
			error, -EINVAL,
			"%s:%d: the power seems to have a thousands separator; write numbers without one",
			samples->path, marks.doubtful_line);
	return 0;
}
