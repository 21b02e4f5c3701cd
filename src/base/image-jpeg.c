/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* JPEG through libjpeg, which reports failure by a long jump. */
#include "base/image-codec.h"

#include <setjmp.h>

#include <jpeglib.h>

/* After jpeglib.h, whose version decides the numbers of the messages. */
#include <jerror.h>

#include "base/util.h"

/* Encoders write about ten. Each may take a few bytes, and a pass over the whole picture. */
#define MAX_SCANS 64

struct reader {
	struct jpeg_decompress_struct jpeg;
	struct jpeg_error_mgr errors;
	struct jpeg_progress_mgr progress;
	jmp_buf escape;
	struct error *error;
	/* 0 until EXIF data is met. */
	int orientation;
	uint8_t *segment;
};

static void fail(j_common_ptr jpeg, const char *problem)
{
	struct reader *reader = jpeg->client_data;

	error_set(reader->error, -EINVAL, "bad JPEG: %s", problem);
	longjmp(reader->escape, 1);
}

static void on_error(j_common_ptr jpeg)
{
	char message[JMSG_LENGTH_MAX];

	if (jpeg->err->msg_code == JERR_OUT_OF_MEMORY) {
		struct reader *reader = jpeg->client_data;

		error_no_memory(reader->error);
		longjmp(reader->escape, 1);
	}

	jpeg->err->format_message(jpeg, message);
	fail(jpeg, jpeg->err->msg_code == JWRN_JPEG_EOF ? "the file is truncated" : message);
}

/* libjpeg only warns of lost data, and makes up the pixels. */
static void on_message(j_common_ptr jpeg, int level)
{
	const struct reader *reader = jpeg->client_data;
	int code = jpeg->err->msg_code;
	/* Cameras pad their headers; bytes left over after a scan mean that it was misread. */
	bool padding = code == JWRN_EXTRANEOUS_DATA && !reader->jpeg.input_scan_number;

	if (level < 0 && !padding && code != JWRN_JFIF_MAJOR && code != JWRN_ADOBE_XFORM &&
	    code != JWRN_NOT_SEQUENTIAL)
		on_error(jpeg);
}

static void on_progress(j_common_ptr jpeg)
{
	const struct reader *reader = jpeg->client_data;

	if (reader->jpeg.input_scan_number > MAX_SCANS)
		fail(jpeg, "more than the limit of 64 progressive scans");
}

static uint8_t next_byte(j_decompress_ptr jpeg)
{
	if (!jpeg->src->bytes_in_buffer)
		jpeg->src->fill_input_buffer(jpeg);
	jpeg->src->bytes_in_buffer--;
	return *jpeg->src->next_input_byte++;
}

/* jpeg_save_markers() would keep any number of these, and take quadratic time. */
static boolean read_app1(j_decompress_ptr jpeg)
{
	struct reader *reader = jpeg->client_data;
	int length = next_byte(jpeg) << 8;

	length += next_byte(jpeg) - 2;
	for (int i = 0; i < length; i++)
		reader->segment[i] = next_byte(jpeg);

	if (!reader->orientation && length > 6 && !memcmp(reader->segment, "Exif\0", 6))
		reader->orientation = image_exif_orientation(reader->segment, length);
	return TRUE;
}

/* Files with Adobe's marker store the share of light left, and others the share of ink. */
static void inks_to_rgb(const uint8_t *inks, uint8_t *rgb, int width, bool adobe)
{
	int invert = adobe ? 0 : 255;

	for (int x = 0; x < width; x++, inks += 4) {
		for (int c = 0; c < 3; c++)
			*rgb++ = ((inks[c] ^ invert) * (inks[3] ^ invert) + 127) / 255;
	}
}

static int read_pixels(struct jpeg_decompress_struct *jpeg, struct image *image,
		       struct error *error)
{
	bool cmyk = jpeg->num_components == 4;

	*image = (struct image){ jpeg->image_width, jpeg->image_height, .channels = 3, .bits = 8 };

	int ret = image_alloc(image, error);

	if (ret)
		return ret;

	JSAMPARRAY inks =
		jpeg->mem->alloc_sarray((j_common_ptr)jpeg, JPOOL_IMAGE, 4 * image->width, 1);

	jpeg->out_color_space = cmyk ? JCS_CMYK : JCS_RGB;
	jpeg_start_decompress(jpeg);
	for (int y = 0; y < image->height; y++) {
		JSAMPROW row = (uint8_t *)image->pixels + (size_t)y * image->width * 3;

		jpeg_read_scanlines(jpeg, cmyk ? inks : &row, 1);
		if (cmyk)
			inks_to_rgb(inks[0], row, image->width, jpeg->saw_Adobe_marker);
	}

	jpeg_finish_decompress(jpeg);
	return 0;
}

static int try_reading(struct reader *reader, FILE *file, struct image *image, int *orientation)
{
	struct jpeg_decompress_struct *jpeg = &reader->jpeg;

	if (setjmp(reader->escape))
		return -EINVAL;

	jpeg_create_decompress(jpeg);
	jpeg->progress = &reader->progress;
	jpeg_stdio_src(jpeg, file);
	reader->segment = jpeg->mem->alloc_large((j_common_ptr)jpeg, JPOOL_PERMANENT, UINT16_MAX);
	jpeg_set_marker_processor(jpeg, JPEG_APP0 + 1, read_app1);
	jpeg_read_header(jpeg, TRUE);
	*orientation = MAX(reader->orientation, 1);
	return read_pixels(jpeg, image, reader->error);
}

int image_decode_jpeg(FILE *file, struct image *image, int *orientation, struct error *error)
{
	struct reader reader = { .progress.progress_monitor = on_progress, .error = error };

	reader.jpeg.err = jpeg_std_error(&reader.errors);
	reader.jpeg.client_data = &reader;
	reader.errors.error_exit = on_error;
	reader.errors.emit_message = on_message;

	int ret = try_reading(&reader, file, image, orientation);

	jpeg_destroy_decompress(&reader.jpeg);
	return ret;
}
