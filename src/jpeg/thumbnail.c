/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "jpeg/thumbnail.h"

#include "base/util.h"
#include "jpeg/compressor.h"
#include "jpeg/exif.h"

#define LONG_SIDE 160
#define QUALITY 85

struct thumbnail {
	struct simcam_size picture;
	struct simcam_size size;
	struct compressor *compressor;
	uint8_t planes[3][LONG_SIDE * LONG_SIDE];
	uint8_t jpeg[EXIF_MAX_THUMBNAIL_BYTES];
	/* One for each column of the picture. */
	uint32_t sums[];
};

static int shrunk_side(int side, int long_side)
{
	if (long_side <= LONG_SIDE)
		return side;
	return 2 * MAX((side * LONG_SIDE + long_side) / (2 * long_side), 1);
}

struct thumbnail *thumbnail_create(struct simcam_size size)
{
	struct thumbnail *thumbnail = calloc(1, sizeof(*thumbnail) + size.width * sizeof(uint32_t));
	int long_side = MAX(size.width, size.height);

	if (!thumbnail)
		return NULL;

	thumbnail->picture = size;
	thumbnail->size.width = shrunk_side(size.width, long_side);
	thumbnail->size.height = shrunk_side(size.height, long_side);
	thumbnail->compressor = compressor_create(thumbnail->size);
	if (thumbnail->compressor)
		return thumbnail;

	free(thumbnail);
	return NULL;
}

void thumbnail_destroy(struct thumbnail *thumbnail)
{
	if (thumbnail)
		compressor_destroy(thumbnail->compressor);
	free(thumbnail);
}

/* The first of `whole` pixels that falls to share `index` of `shares`. */
static int share_start(int index, int shares, int whole)
{
	return (index * whole + shares / 2) / shares;
}

static void sum_columns(uint32_t *restrict sums, const uint8_t *restrict rows, int width, int count)
{
	memset(sums, 0, width * sizeof(*sums));
	for (int y = 0; y < count; y++, rows += width) {
		for (int x = 0; x < width; x++)
			sums[x] += rows[x];
	}
}

static void average_row(uint8_t *row, int width, const uint32_t *sums, int sum_count, int rows)
{
	for (int x = 0; x < width; x++) {
		int left = share_start(x, width, sum_count);
		int right = share_start(x + 1, width, sum_count);
		uint32_t count = (right - left) * rows, total = count / 2;

		for (int i = left; i < right; i++)
			total += sums[i];
		row[x] = total / count;
	}
}

/* Every pixel counts once, so that noise and fine patterns average out. */
static void shrink_plane(struct thumbnail *thumbnail, const uint8_t *from, uint8_t *to, int shift)
{
	int from_width = thumbnail->picture.width >> shift;
	int from_height = thumbnail->picture.height >> shift;
	int width = thumbnail->size.width >> shift, height = thumbnail->size.height >> shift;

	for (int y = 0; y < height; y++) {
		int top = share_start(y, height, from_height);
		int rows = share_start(y + 1, height, from_height) - top;

		sum_columns(thumbnail->sums, from + (size_t)top * from_width, from_width, rows);
		average_row(to + y * width, width, thumbnail->sums, from_width, rows);
	}
}

int thumbnail_make(struct thumbnail *thumbnail, const uint8_t *const planes[3], uint8_t **jpeg,
		   size_t *bytes, struct error *error)
{
	struct jpeg_job job = {
		.quality = QUALITY,
		.output = thumbnail->jpeg,
		.capacity = sizeof(thumbnail->jpeg),
	};
	struct jpeg_result result = { 0 };

	for (int i = 0; i < 3; i++) {
		shrink_plane(thumbnail, planes[i], thumbnail->planes[i], i > 0);
		job.planes[i] = thumbnail->planes[i];
	}

	int ret = compressor_run(thumbnail->compressor, &job, &(struct compressor_header){ 0 },
				 &result, error);

	*jpeg = thumbnail->jpeg;
	*bytes = result.bytes;
	return ret;
}
