/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "base/input.h"

#include <dirent.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/text.h"
#include "base/util.h"

/* A hint is not worth reading all of a huge folder. */
#define MAX_NEIGHBOURS 10000

/* macOS writes an accent after its letter, and other systems the two as one. Drop either form. */
static void drop_accented(const char *name, char plain[NAME_MAX + 1])
{
	int length = 0;

	for (const unsigned char *in = (const unsigned char *)name; *in && length < NAME_MAX;
	     in++) {
		if (*in < 0x80 && in[1] != 0xcc)
			plain[length++] = *in;
	}
	plain[length] = '\0';
}

static bool differs_in_accents(const char *a, const char *b)
{
	char plain[2][NAME_MAX + 1];

	drop_accented(a, plain[0]);
	drop_accented(b, plain[1]);
	return !strchr(a, 0xcc) != !strchr(b, 0xcc) && !strcmp(plain[0], plain[1]);
}

static void suggest_neighbour(const char *path, char *hint, size_t size)
{
	const char *slash = strrchr(path, '/'), *name = slash ? slash + 1 : path;
	const struct dirent *entry;
	char folder[PATH_MAX];

	snprintf(folder, sizeof(folder), "%.*s.", (int)(name - path), path);

	DIR *list = opendir(folder);

	for (int i = 0; list && i < MAX_NEIGHBOURS && (entry = readdir(list)); i++) {
		const char *other = entry->d_name;
		bool accents = differs_in_accents(name, other);

		if (other[0] == '.' || !strcmp(name, other))
			continue;
		if (accents || text_suggest(name, (const char *const[]){ other, NULL }))
			snprintf(hint, size, "; did you mean '%s'%s?", other,
				 accents ? ", whose accents are encoded in another way" : "");
		if (accents || text_same_name(name, other))
			break;
	}

	if (list)
		closedir(list);
}

static int explain_absence(const char *path, int code, struct error *error)
{
	char hint[NAME_MAX + 80] = "";

	if (code == ENOENT && strchr(path, '\\'))
		snprintf(hint, sizeof(hint), "; write a path with '/', not '\\'");
	else if (code == ENOENT)
		suggest_neighbour(path, hint, sizeof(hint));
	return error_set(error, -code, "%s%s", strerror(code), hint);
}

int input_open(const char *path, off_t *size, struct error *error)
{
	struct stat info;

	/* Look first: merely opening a device may set it going. */
	if (stat(path, &info))
		return explain_absence(path, errno, error);
	if (!S_ISREG(info.st_mode))
		return error_set(error, -EINVAL, "a %s, not a regular file",
				 S_ISDIR(info.st_mode)	  ? "folder"
				 : S_ISFIFO(info.st_mode) ? "pipe"
				 : S_ISSOCK(info.st_mode) ? "socket"
							  : "device");

	/* Should a pipe have taken its place since, that must not hang the caller. */
	int fd = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK | O_NOCTTY);

	*size = info.st_size;
	return fd >= 0 ? fd : error_set(error, -errno, "%s", strerror(errno));
}

const char *input_format(int fd)
{
	/* A '?' stands for any byte, and a '_' for 0. */
	static const char *const formats[][2] = {
		{ "\x89PNG", "a PNG picture" },
		{ "\xff\xd8\xff", "a JPEG picture" },
		{ "????ftyphei", "a HEIC picture" },
		{ "????ftypmif1", "a HEIC picture" },
		{ "????ftypavi", "an AVIF picture" },
		{ "_???ftyp", "a video" },
		{ "RIFF????WEBP", "a WebP picture" },
		{ "GIF8?a", "a GIF picture" },
		{ "BM????____", "a BMP picture" },
		{ "II*_", "a TIFF picture or a raw file" },
		{ "MM_*", "a TIFF picture or a raw file" },
		{ "PK\3\4", "a spreadsheet, a document or a ZIP archive" },
		{ "\xd0\xcf\x11\xe0", "a spreadsheet or a document" },
		{ "{\\rtf", "a rich-text document" },
		{ "%PDF-", "a PDF document" },
		{ "\x1f\x8b", "a gzip archive" },
		{ "version https://git-lfs", "a Git LFS pointer" },
	};
	char start[24];
	ssize_t got = pread(fd, start, sizeof(start), 0);

	for (size_t i = 0; i < ARRAY_SIZE(formats); i++) {
		const char *mark = formats[i][0];
		ssize_t n = 0;

		while (n < got && mark[n] &&
		       (mark[n] == '?' || start[n] == (mark[n] == '_' ? 0 : mark[n])))
			n++;
		if (!mark[n])
			return formats[i][1];
	}

	return NULL;
}
