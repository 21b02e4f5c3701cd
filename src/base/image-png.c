/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* PNG through libpng, which reports failure by a long jump. */
#include <endian.h>
#include <png.h>
#include <sys/stat.h>

#include "base/image-codec.h"
#include "base/util.h"

/* What one row may take in the file beyond twice its size. */
#define ROW_SLACK_BYTES (64 << 10)

struct source {
	FILE *file;
	off_t size;
	/* libpng inflates whatever follows the last row, to a thousand times its size. */
	size_t allowance;
};

static void on_error(png_structp png, png_const_charp message)
{
	error_set(png_get_error_ptr(png), -EINVAL, "%s", message);
	png_longjmp(png, 1);
}

/* Warnings are about extras, such as colour profiles, and leave the pixels whole. */
static void on_warning(png_structp png, png_const_charp message)
{
	(void)png;
	(void)message;
}

static void read_bytes(png_structp png, png_bytep data, size_t size)
{
	struct source *source = png_get_io_ptr(png);

	if (size > source->allowance)
		png_error(png, "far more data than its size calls for");
	if (fread(data, 1, size, source->file) != size)
		png_error(png, ferror(source->file) ? strerror(errno) : "the file is truncated");
	source->allowance -= size;

	/* libpng would allocate and clear all that a chunk claims, before it reads any of it. */
	if (png_get_io_state(png) & PNG_IO_CHUNK_HDR && png_get_uint_32(data) > source->size)
		png_error(png, "the file is truncated: a chunk is longer than all of it");
}

static void write_bytes(png_structp png, png_bytep data, size_t size)
{
	if (fwrite(data, 1, size, png_get_io_ptr(png)) != size)
		png_error(png, strerror(errno));
}

/* Returns 0 when out of memory. */
static int read_orientation(png_structp png, png_infop info)
{
	static const char prefix[6] = "Exif\0";
	png_uint_32 size = 0;
	png_bytep tiff = NULL;

	if (!png_get_eXIf_1(png, info, &size, &tiff))
		return 1;

	/* libexif reads no further, as a JPEG can hold no more. */
	size = MIN(size, UINT16_MAX - sizeof(prefix));

	uint8_t *exif = malloc(sizeof(prefix) + size);

	if (!exif)
		return 0;

	memcpy(exif, prefix, sizeof(prefix));
	memcpy(exif + sizeof(prefix), tiff, size);

	int orientation = image_exif_orientation(exif, sizeof(prefix) + size);

	free(exif);
	return orientation;
}

static int read_pixels(png_structp png, png_infop info, struct image *image, struct error *error)
{
	struct source *source = png_get_io_ptr(png);

	png_set_user_limits(png, PNG_UINT_31_MAX, PNG_UINT_31_MAX);
	/* Skip what is not used: compressed texts alone could fill the memory. */
	png_set_keep_unknown_chunks(png, PNG_HANDLE_CHUNK_NEVER, NULL, -1);
	png_set_keep_unknown_chunks(png, PNG_HANDLE_CHUNK_AS_DEFAULT, (png_const_bytep) "eXIf", 1);
	png_read_info(png, info);

	bool alpha = png_get_color_type(png, info) & PNG_COLOR_MASK_ALPHA ||
		     png_get_valid(png, info, PNG_INFO_tRNS);

	image->width = png_get_image_width(png, info);
	image->height = png_get_image_height(png, info);
	image->channels = alpha ? 4 : 3;
	image->bits = MAX(png_get_bit_depth(png, info), 8);

	int ret = image_alloc(image, error);

	if (ret)
		return ret;

	png_set_expand(png);
	png_set_gray_to_rgb(png);
	if (BYTE_ORDER == LITTLE_ENDIAN)
		png_set_swap(png);

	int passes = png_set_interlace_handling(png);

	png_read_update_info(png, info);

	size_t stride = png_get_rowbytes(png, info);

	for (int pass = 0; pass < passes; pass++) {
		for (int y = 0; y < image->height; y++) {
			source->allowance = 2 * stride + ROW_SLACK_BYTES;
			png_read_row(png, (png_bytep)image->pixels + y * stride, NULL);
		}
	}

	source->allowance = SIZE_MAX;
	png_read_end(png, info);
	return 0;
}

static int try_reading(png_structp png, png_infop info, struct image *image, struct error *error)
{
	if (setjmp(png_jmpbuf(png)))
		return error_set(error, -EINVAL, "bad PNG: %s", error->text);

	return read_pixels(png, info, image, error);
}

int image_decode_png(FILE *file, struct image *image, int *orientation, struct error *error)
{
	png_structp png =
		png_create_read_struct(PNG_LIBPNG_VER_STRING, error, on_error, on_warning);
	png_infop info = png_create_info_struct(png);
	struct stat status;
	struct source source = { file, fstat(fileno(file), &status) ? 0 : status.st_size,
				 SIZE_MAX };

	png_set_read_fn(png, &source, read_bytes);

	int ret = info ? try_reading(png, info, image, error) : error_no_memory(error);

	*orientation = read_orientation(png, info);
	png_destroy_read_struct(&png, &info, NULL);
	return *orientation ? ret : error_no_memory(error);
}

static int try_writing(png_structp png, png_infop info, const uint8_t *rgb, int width, int height,
		       ptrdiff_t stride)
{
	if (setjmp(png_jmpbuf(png)))
		return -EIO;

	png_set_IHDR(png, info, width, height, 8, PNG_COLOR_TYPE_RGB, PNG_INTERLACE_NONE,
		     PNG_COMPRESSION_TYPE_DEFAULT, PNG_FILTER_TYPE_DEFAULT);
	/* On noisy pictures the higher levels are much slower and hardly smaller. */
	png_set_compression_level(png, 3);
	png_write_info(png, info);
	for (int y = 0; y < height; y++)
		png_write_row(png, rgb + y * stride);
	png_write_end(png, info);
	return 0;
}

int image_encode_png(FILE *file, const uint8_t *rgb, int width, int height, ptrdiff_t stride,
		     struct error *error)
{
	png_structp png =
		png_create_write_struct(PNG_LIBPNG_VER_STRING, error, on_error, on_warning);
	png_infop info = png_create_info_struct(png);

	png_set_write_fn(png, file, write_bytes, NULL);

	int ret =
		info ? try_writing(png, info, rgb, width, height, stride) : error_no_memory(error);

	png_destroy_write_struct(&png, &info);
	return ret;
}
