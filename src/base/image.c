/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "base/image.h"

#include <libexif/exif-data.h>
#include <unistd.h>

#include "base/file.h"
#include "base/image-codec.h"
#include "base/input.h"
#include "base/util.h"

/* More than the largest picture takes with no compression. */
#define MAX_FILE_BYTES (1 << 30)

typedef int decoder(FILE *file, struct image *image, int *orientation, struct error *error);

static size_t pixel_bytes(const struct image *image)
{
	return image->channels * image->bits / 8;
}

int image_alloc(struct image *image, struct error *error)
{
	uint64_t count = (uint64_t)image->width * image->height;

	if (count > IMAGE_MAX_PIXELS)
		return error_set(error, -EFBIG, "%dx%d is larger than the limit of 100 megapixels",
				 image->width, image->height);
	if (MAX(image->width, image->height) > IMAGE_MAX_SIDE)
		return error_set(error, -EFBIG,
				 "%dx%d is longer than the limit of %d pixels a side", image->width,
				 image->height, IMAGE_MAX_SIDE);

	image->pixels = calloc(count, pixel_bytes(image));
	return image->pixels ? 0 : error_no_memory(error);
}

void image_free(struct image *image)
{
	free(image->pixels);
	*image = (struct image){ 0 };
}

int image_exif_orientation(const uint8_t *exif, size_t size)
{
	ExifData *data = exif_data_new_from_data(exif, size);
	int orientation = 1;

	if (!data)
		return 1;

	ExifEntry *entry = exif_content_get_entry(data->ifd[EXIF_IFD_0], EXIF_TAG_ORIENTATION);

	if (entry && entry->format == EXIF_FORMAT_SHORT && entry->size >= 2)
		orientation = exif_get_short(entry->data, exif_data_get_byte_order(data));
	exif_data_unref(data);
	return orientation >= 1 && orientation <= 8 ? orientation : 1;
}

static int turn_upright(struct image *image, int orientation, struct error *error)
{
	/* Which way the stored rows and columns run, as EXIF numbers the cases. */
	bool transpose = orientation >= 5;
	bool reverse_x = orientation == 2 || orientation == 3 || orientation >= 7;
	bool reverse_y =
		orientation == 3 || orientation == 4 || orientation == 6 || orientation == 7;
	size_t size = pixel_bytes(image);
	struct image upright = *image;

	upright.width = transpose ? image->height : image->width;
	upright.height = transpose ? image->width : image->height;

	int ret = image_alloc(&upright, error);
	const char *from = image->pixels;

	if (ret)
		return ret;

	for (int row = 0; row < image->height; row++) {
		size_t y = reverse_y ? image->height - 1 - row : row;

		for (int column = 0; column < image->width; column++, from += size) {
			size_t x = reverse_x ? image->width - 1 - column : column;
			size_t index = transpose ? x * upright.width + y : y * upright.width + x;

			memcpy((char *)upright.pixels + index * size, from, size);
		}
	}

	free(image->pixels);
	*image = upright;
	return 0;
}

static decoder *decoder_for(int fd)
{
	char magic[4] = { 0 };

	if (pread(fd, magic, sizeof(magic), 0) < 3)
		return NULL;
	if (!memcmp(magic, "\x89PNG", 4))
		return image_decode_png;
	return memcmp(magic, "\xff\xd8\xff", 3) ? NULL : image_decode_jpeg;
}

bool image_recognise(const char *path)
{
	struct error ignored;
	off_t size;
	int fd = input_open(path, &size, &ignored);

	if (fd < 0)
		return false;

	const char *format = input_format(fd);

	close(fd);
	return format && strstr(format, "picture");
}

static int decode_file(const char *path, struct image *image, int *orientation, struct error *error)
{
	off_t size;
	int fd = input_open(path, &size, error), ret;

	if (fd < 0)
		return fd;

	decoder *decode = decoder_for(fd);
	const char *format = size ? input_format(fd) : "an empty file";
	FILE *file = NULL;

	if (!decode)
		ret = error_set(error, -EINVAL, "not a PNG or JPEG picture%s%s",
				format ? ", but " : "", format ? format : "");
	else if (size > MAX_FILE_BYTES)
		ret = error_set(error, -EFBIG, "larger than the limit of 1 GiB for a picture");
	else if ((file = fdopen(fd, "rb")))
		ret = decode(file, image, orientation, error);
	else
		ret = error_no_memory(error);

	if (file)
		fclose(file);
	else
		close(fd);
	return ret;
}

int image_read(const char *path, struct image *image, struct error *error)
{
	int orientation = 1;

	*image = (struct image){ 0 };

	int ret = decode_file(path, image, &orientation, error);

	if (!ret && orientation != 1)
		ret = turn_upright(image, orientation, error);
	if (!ret)
		return 0;

	image_free(image);
	return error_set(error, ret, "%s: %s", path, error->text);
}

struct rgb_rows {
	const uint8_t *rgb;
	int width;
	int height;
	ptrdiff_t stride;
};

static int write_png(FILE *file, void *context, struct error *error)
{
	const struct rgb_rows *rows = context;

	return image_encode_png(file, rows->rgb, rows->width, rows->height, rows->stride, error);
}

int image_write_png(const char *path, const uint8_t *rgb, int width, int height, ptrdiff_t stride,
		    struct error *error)
{
	return file_write(path, write_png, &(struct rgb_rows){ rgb, width, height, stride }, error);
}
