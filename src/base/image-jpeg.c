/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* JPEG through libjpeg, which reports failure by a long jump. */
#include "base/image-codec.h"

#include <setjmp.h>

#include <jpeglib.h>

/* After jpeglib.h, whose version decides the numbers of the messages. */
#include <jerror.h>

#include "base/util.h"

/* Encoders write about ten. Thousands would take minutes to decode. */
#define MAX_SCANS 256

struct reader {
	struct jpeg_decompress_struct jpeg;
	struct jpeg_error_mgr errors;
	struct jpeg_progress_mgr progress;
	jmp_buf escape;
	struct error *error;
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
		fail(jpeg, "too many progressive scans");
}

static int read_orientation(const struct jpeg_decompress_struct *jpeg)
{
	for (jpeg_saved_marker_ptr marker = jpeg->marker_list; marker; marker = marker->next) {
		if (marker->data_length > 6 && !memcmp(marker->data, "Exif\0", 6))
			return image_exif_orientation(marker->data, marker->data_length);
	}

	return 1;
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
	jpeg_save_markers(jpeg, JPEG_APP0 + 1, 0xffff);
	jpeg_read_header(jpeg, TRUE);
	*orientation = read_orientation(jpeg);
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
