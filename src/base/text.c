/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "base/text.h"

#include <iconv.h>
#include <locale.h>
#include <math.h>
#include <pthread.h>
#include <stdio.h>
#include <unistd.h>

#include "base/input.h"
#include "base/random.h"
#include "base/util.h"

#define MAX_UNKNOWN 100000

static int read_bytes(const char *path, char **bytes, size_t *size, struct error *error)
{
	off_t length;
	int fd = input_open(path, &length, error), ret = 0;
	ssize_t got = 0;

	if (fd < 0)
		return error_set(error, fd, "%s: %s", path, error->text);

	const char *format = input_format(fd);

	if (format)
		ret = error_set(error, -EINVAL, "%s, not plain text", format);
	else if (length > TEXT_MAX_BYTES)
		ret = error_set(error, -EINVAL, "larger than the limit of 8 MiB for a text file");
	else if (!(*bytes = malloc(length + 1)))
		ret = error_no_memory(error);
	else if ((got = read(fd, *bytes, length)) < 0)
		ret = error_set(error, -errno, "%s", strerror(errno));

	close(fd);
	*size = ret ? 0 : got;
	return ret ? error_set(error, ret, "%s: %s", path, error->text) : 0;
}

/* These files start with an ASCII character, so UTF-16 shows even without a mark. */
static const char *encoding_of(const char *bytes, size_t size)
{
	if (size >= 4 && bytes[0] && !bytes[2] && !bytes[3])
		return "UTF-32LE";
	if (size >= 4 && !bytes[0] && !bytes[1] && bytes[3])
		return "UTF-32BE";
	if (size >= 2 && (!memcmp(bytes, "\xff\xfe", 2) || (bytes[0] && !bytes[1])))
		return "UTF-16LE";
	if (size >= 2 && (!memcmp(bytes, "\xfe\xff", 2) || (!bytes[0] && bytes[1])))
		return "UTF-16BE";
	return "UTF-8";
}

/* Drop byte-order marks, and end lines with "\n". Converting twice leaves "\r\r\n". */
static void tidy(char *text)
{
	const char *in = text;

	while (!strncmp(in, "\xef\xbb\xbf", 3))
		in += 3;

	for (; *in; in++) {
		if (in[0] != '\r' || (in[1] != '\n' && (in[1] != '\r' || in[2] != '\n')))
			*text++ = *in == '\r' ? '\n' : *in;
	}

	*text = '\0';
}

int text_line_at(const char *text, const char *place)
{
	int line = 1;

	for (; text < place && *text; text++)
		line += *text == '\n';
	return line;
}

static int decode(const char *path, char *bytes, size_t size, char *text, struct error *error)
{
	const char *encoding = encoding_of(bytes, size);
	iconv_t converter = iconv_open("UTF-8", encoding);
	size_t room = 3 * size;
	char *end = text;

	if ((intptr_t)converter == -1)
		return error_set(error, -EINVAL, "%s: cannot convert from %s", path, encoding);

	/* A text that is mostly beyond repair is not worth the time. */
	for (int tries = 0; tries < MAX_UNKNOWN; tries++, bytes++, size--, room -= 3) {
		iconv(converter, &bytes, &size, &end, &room);
		if (!size || strcmp(encoding, "UTF-8") != 0)
			break;
		end = stpcpy(end, TEXT_UNKNOWN);
	}
	iconv_close(converter);
	*end = '\0';

	bool binary = strlen(text) < (size_t)(end - text);

	tidy(text);
	if (size || binary)
		return error_set(error, -EINVAL, "%s:%d: not %s text; save the file as UTF-8", path,
				 text_line_at(text, end), encoding);
	return 0;
}

int text_read(const char *path, char **text, struct error *error)
{
	char *bytes = NULL;
	size_t size = 0;
	int ret = read_bytes(path, &bytes, &size, error);

	*text = NULL;
	if (!ret) {
		*text = calloc(3 * size + 4, 1);
		ret = *text ? decode(path, bytes, size, *text, error) : error_no_memory(error);
	}

	free(bytes);
	if (ret) {
		free(*text);
		*text = NULL;
	}
	return ret;
}

static locale_t c_locale;

static void create_c_locale(void)
{
	c_locale = newlocale(LC_ALL_MASK, "C", (locale_t)0);
}

const char *text_number(const char *text, double *value)
{
	static pthread_once_t once = PTHREAD_ONCE_INIT;
	char *end;

	pthread_once(&once, create_c_locale);
	*value = strtod_l(text, &end, c_locale);
	if (end == text || !isfinite(*value))
		return NULL;

	return end + strspn(end, " \t");
}

static int fold(char c)
{
	if (c == '-' || c == ' ')
		return '_';
	return c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c;
}

bool text_same_name(const char *a, const char *b)
{
	while (*a && fold(*a) == fold(*b))
		a++, b++;

	return !*a && !*b;
}

uint64_t text_hash_name(const char *name)
{
	uint64_t hash = 0;

	for (; *name; name++)
		hash = random_bits(hash, fold(*name));
	return hash;
}

int text_find_name(const char *name, const char *const *names)
{
	for (int i = 0; names[i]; i++) {
		if (text_same_name(name, names[i]))
			return i;
	}

	return -1;
}

/* Edits (add, drop, change, swap two neighbours) between the first letters of two names. */
static int edit_distance(const char *a, const char *b)
{
	enum {
		LETTERS = 40
	};
	int rows = (int)strnlen(a, LETTERS), columns = (int)strnlen(b, LETTERS);
	int d[LETTERS + 1][LETTERS + 1] = { { 0 } };

	for (int i = 0; i <= rows; i++) {
		for (int j = 0; j <= columns; j++) {
			if (!i || !j) {
				d[i][j] = i + j;
				continue;
			}

			d[i][j] = MIN(MIN(d[i - 1][j], d[i][j - 1]) + 1,
				      d[i - 1][j - 1] + (fold(a[i - 1]) != fold(b[j - 1])));
			if (i > 1 && j > 1 && fold(a[i - 1]) == fold(b[j - 2]) &&
			    fold(a[i - 2]) == fold(b[j - 1]))
				d[i][j] = MIN(d[i][j], d[i - 2][j - 2] + 1);
		}
	}

	return d[rows][columns];
}

const char *text_suggest(const char *name, const char *const *names)
{
	size_t length = strlen(name);
	int least = length < 2 ? 1 : length < 6 ? 2 : 3;
	const char *best = NULL;

	for (; *names; names++) {
		/* A key without its unit, as in "flicker" for "flicker_hz", is one slip. */
		bool lacks_unit = !strncasecmp(name, *names, length) && (*names)[length] == '_';
		int distance = lacks_unit ? 1 : edit_distance(name, *names);

		if (distance < least) {
			least = distance;
			best = *names;
		}
	}

	return best;
}

const char *text_hint(char *hint, size_t size, const char *name, const char *const *names)
{
	const char *suggestion = text_suggest(name, names);
	size_t used = 0;

	if (suggestion) {
		snprintf(hint, size, "did you mean '%s'?", suggestion);
		return hint;
	}

	snprintf(hint, size, "expected none");
	for (int i = 0; names[i] && used < size; i++) {
		const char *joint = !i ? "expected " : names[i + 1] ? ", " : " or ";

		used += snprintf(hint + used, size - used, "%s%s", joint, names[i]);
	}

	return hint;
}
