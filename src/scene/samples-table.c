/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Two columns of numbers, as instruments and spreadsheets in any country save them. */
#include <math.h>

#include "base/text.h"
#include "base/util.h"
#include "scene/samples.h"

#define CELL_SIZE 64
#define MAX_TITLE_LINES 1000
/* A comma may be a decimal mark, so it is tried last. */
#define SEPARATORS ";\t| ,"

struct row {
	/* The first two cells that are not empty. */
	int count;
	char cells[2][CELL_SIZE];
	/* Remarks may follow them, but a third number leaves the power in doubt. */
	bool more_numbers;
};

/* Evidence on whether a value such as 1,234 has three decimals or is over a thousand. */
struct marks {
	bool decimals_seen;
	int doubtful_line;
	double largest_doubtful;
	double largest_whole;
};

struct table {
	/* The titles say that the power comes before the wavelength. */
	bool swapped;
	int titles;
	struct marks marks;
};

/* Replace minus signs, and the full-width characters of East Asian keyboards, with ASCII. */
static void fold_to_ascii(char *text)
{
	for (const unsigned char *in = (unsigned char *)text; *in; in++) {
		/* The text is valid UTF-8, so two bytes follow such a lead. */
		int code = (*in & 0xf0) == 0xe0
				   ? (in[0] & 15) << 12 | (in[1] & 63) << 6 | (in[2] & 63)
				   : 0;

		if (code == 0x2212 || (code >= 0xff01 && code <= 0xff5e)) {
			*text++ = code == 0x2212 ? '-' : code - 0xff01 + '!';
			in += 2;
		} else {
			*text++ = *in;
		}
	}

	*text = '\0';
}

/* Other bytes outside ASCII count as space: next to a number they are no-break spaces. */
static bool is_padding(char c)
{
	return (unsigned char)c <= ' ' || (unsigned char)c > '~' || c == '"' || c == '\'';
}

static void add_cell(struct row *row, const char *start, const char *end)
{
	while (start < end && is_padding(*start))
		start++;
	while (start < end && is_padding(end[-1]))
		end--;

	if (start < end && row->count < 2)
		memcpy(row->cells[row->count++], start, MIN(end - start, CELL_SIZE - 1));
	else if (start < end)
		row->more_numbers |= !!strchr("+-.0123456789", *start);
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

/* Split a line into at least two cells, of which the first is a number. */
static bool split_data(const char *line, struct row *row, double *first)
{
	for (const char *separator = SEPARATORS; *separator; separator++) {
		*row = split(line, *separator);

		bool spaced_comma =
			*separator == ' ' &&
			(strstr(line, ", ") || strstr(line, " ,") || strcasestr(line, "nm,"));

		if (row->count >= 2 && !spaced_comma && read_number(row->cells[0], "nm", first))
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

static bool wavelength_is_second(const char *title)
{
	for (const char *separator = SEPARATORS; *separator; separator++) {
		struct row row = split(title, *separator);

		if (*separator != ' ' && (text_same_name(row.cells[1], "nm") ||
					  !strncasecmp(row.cells[1], "wavelength", 10)))
			return true;
	}

	return false;
}

/* Tells a damaged first row from a title such as "400 lux lamp". */
static bool starts_with_wavelength(const char *text)
{
	double nm;
	const char *rest = text_number(text + (*text == '"'), &nm);

	return rest && nm >= 100 && nm <= 1000 &&
	       (strchr(SEPARATORS "\"", *rest) || rest[-1] == '\t' ||
		strchr("+-.0123456789", *rest));
}

static int read_line(struct samples *samples, const char *text, int line, struct table *table,
		     struct error *error)
{
	int power = !table->swapped;
	double values[2];
	struct row row;

	text += strspn(text, " \t");
	if (text[0] == '#' || !text[strspn(text, SEPARATORS "\"\x1a")])
		return 0;

	if (split_data(text, &row, &values[0]) && !row.more_numbers &&
	    read_number(row.cells[1], table->swapped ? "nm" : "", &values[1])) {
		note_marks(&table->marks, row.cells[power], values[power], line);
		return samples_add(samples, (struct sample){ values[!power], values[power] }, line,
				   error);
	}

	if (!samples->count && !starts_with_wavelength(text) && table->titles++ < MAX_TITLE_LINES) {
		table->swapped = wavelength_is_second(text);
		return 0;
	}

	return error_set(
		error, -EINVAL,
		"%s:%d: expected two columns, a wavelength in nm and a power with no thousands separator, found '%.60s'",
		samples->path, line, text);
}

int samples_read_table(struct samples *samples, char *text, struct error *error)
{
	struct table table = { 0 };

	fold_to_ascii(text);
	for (int line = 1; text; line++) {
		int ret = read_line(samples, strsep(&text, "\n"), line, &table, error);

		if (ret)
			return ret;
	}

	struct marks marks = table.marks;

	if (marks.doubtful_line && !marks.decimals_seen &&
	    marks.largest_whole > 5 * marks.largest_doubtful)
		return error_set(
			error, -EINVAL,
			"%s:%d: the power seems to have a thousands separator; write numbers without one",
			samples->path, marks.doubtful_line);
	return 0;
}
