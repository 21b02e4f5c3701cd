/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "scene/video.h"

#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <unistd.h>

#include "base/util.h"

#define MAX_PICTURES 100000
#define MAX_DIGITS 9
/* Decoding all of a long clip would hold up the start, so the rest are only recognised. */
#define CHECKED_PIXELS (16 << 20)

static void picture_path(const struct video *video, int picture, char path[PATH_MAX])
{
	snprintf(path, PATH_MAX, "%.*s%0*d%s", video->number_at, video->path, video->digits,
		 video->first + picture, video->path + video->number_at + video->digits);
}

int video_read(const struct video *video, int picture, struct image *image, struct error *error)
{
	char path[PATH_MAX];

	picture_path(video, picture, path);
	return image_read(path, image, error);
}

static bool is_digit(char c)
{
	return c >= '0' && c <= '9';
}

static void find_number(struct video *video)
{
	const char *slash = strrchr(video->path, '/');
	const char *name = slash ? slash + 1 : video->path;
	const char *end = name + strlen(name);

	while (end > name && !is_digit(end[-1]))
		end--;

	const char *start = end;

	while (start > name && end - start < MAX_DIGITS && is_digit(start[-1]))
		start--;

	video->number_at = start - video->path;
	video->digits = end - start;
	video->first = strtol(start, NULL, 10);
}

static int count_pictures(struct video *video, struct error *error)
{
	char path[PATH_MAX];
	size_t pixels = 0;

	for (video->count = 1; video->count <= MAX_PICTURES; video->count++) {
		struct image image;

		picture_path(video, video->count, path);
		if (access(path, F_OK))
			return 0;
		if (pixels >= CHECKED_PIXELS && image_recognise(path))
			continue;

		int ret = image_read(path, &image, error);

		if (ret)
			return ret;
		pixels += (size_t)image.width * image.height;
		image_free(&image);
	}

	return error_set(error, -EFBIG, "more than the limit of %d pictures", MAX_PICTURES);
}

int video_open(struct video *video, const char *path, double fps, struct error *error)
{
	char next[PATH_MAX];

	*video = (struct video){ .path = strdup(path), .fps = fps };
	if (!video->path)
		return error_no_memory(error);

	find_number(video);
	if (!video->digits)
		return error_set(
			error, -EINVAL,
			"expected the first of some numbered pictures, such as frame-001.png");

	int ret = count_pictures(video, error);

	if (ret)
		return ret;

	picture_path(video, video->count + 1, next);
	if (access(next, F_OK))
		return 0;

	picture_path(video, video->count, next);
	return error_set(error, -ENOENT, "%s is missing from the sequence", next);
}

void video_close(struct video *video)
{
	free(video->path);
}

int video_picture(const struct video *video, double time_s)
{
	/* The nudge keeps a time such as 29 / 30.0 from rounding down to the picture before. */
	double picture = floor(MAX(time_s, 0) * video->fps + 1e-6);

	return video->count ? (int)fmod(picture, video->count) : 0;
}
