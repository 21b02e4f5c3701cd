/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Opening a raw file, and fitting its frame to what P1 accepts. */
#include <unistd.h>

#include "base/input.h"
#include "base/util.h"
#include "rawfile/reader.h"

#define MAX_BITS 14

static bool starts_as_tiff(int fd)
{
	char start[4];

	return pread(fd, start, sizeof(start), 0) == sizeof(start) &&
	       (!memcmp(start, "II*\0", 4) || !memcmp(start, "MM\0*", 4));
}

bool rawfile_is_dng(const char *path)
{
	struct error error;
	off_t size;
	int fd = input_open(path, &size, &error);

	if (fd < 0)
		return false;

	bool is_dng = starts_as_tiff(fd);

	close(fd);
	return is_dng;
}

int rawfile_alloc(struct rawfile *file, struct raw_format format, struct error *error)
{
	int period = format.quad ? 4 : 2;

	if (MIN(format.width, format.height) < RAWFILE_MIN_SIDE ||
	    MAX(format.width, format.height) > RAWFILE_MAX_SIDE)
		return error_set(error, -EINVAL, "the size is %dx%d; each side must be %d to %d",
				 format.width, format.height, RAWFILE_MIN_SIDE, RAWFILE_MAX_SIDE);
	if (format.white_level < 16 || format.white_level >= 1 << format.bits)
		return error_set(error, -EINVAL, "the white level is %d; it must be 16 to %d",
				 format.white_level, (1 << format.bits) - 1);
	if (!(file->black_level >= 0 && file->black_level <= format.white_level - 8))
		return error_set(error, -EINVAL,
				 "the black level is %g; it must be from 0 to well below white, %d",
				 file->black_level, format.white_level);

	format.width = ALIGN_DOWN(format.width, period);
	format.height = ALIGN_DOWN(format.height, period);
	return raw_frame_alloc(&file->frame, &format) ? error_no_memory(error) : 0;
}

/* Many files keep 10 or 12 bits in words of 16, so the white level tells the true depth. */
static void fit_codes(struct rawfile *file)
{
	struct raw_format *format = &file->frame.format;
	int white = format->white_level;

	while (format->bits > 8 && white < 1 << (format->bits - 1))
		format->bits--;

	int shift = MAX(format->bits - MAX_BITS, 0);

	for (int y = 0; y < format->height; y++) {
		uint16_t *row = raw_row(&file->frame, y);

		for (int x = 0; x < format->width; x++)
			row[x] = MIN(row[x], white) >> shift;
	}
	format->bits -= shift;
	format->white_level >>= shift;
	file->black_level /= 1 << shift;
}

static int read_open_file(int fd, off_t size, const struct rawfile_layout *layout,
			  struct rawfile *file, struct error *error)
{
	if (!size)
		return error_set(error, -EINVAL, "the file is empty");
	if (layout)
		return rawfile_read_headerless(fd, size, layout, file, error);
	if (!starts_as_tiff(fd))
		return error_set(error, -EINVAL,
				 "not a DNG; a headerless raw needs its format and size");
	return rawfile_read_dng(fd, size, file, error);
}

int rawfile_read(const char *path, const struct rawfile_layout *layout, struct rawfile *file,
		 struct error *error)
{
	off_t size = 0;
	int fd = input_open(path, &size, error), ret = fd;

	*file = (struct rawfile){ 0 };
	if (fd >= 0) {
		ret = read_open_file(fd, size, layout, file, error);
		close(fd);
	}

	if (ret) {
		rawfile_free(file);
		return error_set(error, ret, "%s: %s", path, error->text);
	}
	fit_codes(file);
	return 0;
}

void rawfile_free(struct rawfile *file)
{
	raw_frame_free(&file->frame);
	*file = (struct rawfile){ 0 };
}
