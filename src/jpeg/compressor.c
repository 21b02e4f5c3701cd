/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "jpeg/compressor.h"

#include <setjmp.h>
#include <stdio.h>

#include <jpeglib.h>

/* After jpeglib.h, whose version decides the numbers of the messages. */
#include <jerror.h>

#include "base/util.h"

/* Luma rows in one row of coding units. */
#define STRIP_ROWS (2 * DCTSIZE)

struct compressor {
	struct simcam_size size;
	struct jpeg_compress_struct jpeg;
	struct jpeg_error_mgr errors;
	struct jpeg_destination_mgr destination;
	/* libjpeg fails by a long jump. */
	jmp_buf escape;
	/* A strip of each plane, for rows that must be padded to whole blocks. */
	uint8_t padded[];
};

static void on_error(j_common_ptr jpeg)
{
	struct compressor *compressor = jpeg->client_data;

	longjmp(compressor->escape, 1);
}

static void on_message(j_common_ptr jpeg)
{
	(void)jpeg;
}

static void on_start_or_end(j_compress_ptr jpeg)
{
	(void)jpeg;
}

static boolean on_full(j_compress_ptr jpeg)
{
	ERREXIT(jpeg, JERR_BUFFER_SIZE);
	return FALSE;
}

static bool set_up(struct compressor *compressor)
{
	struct jpeg_compress_struct *jpeg = &compressor->jpeg;

	if (setjmp(compressor->escape))
		return false;

	jpeg_create_compress(jpeg);
	jpeg->dest = &compressor->destination;
	jpeg->image_width = compressor->size.width;
	jpeg->image_height = compressor->size.height;
	jpeg->input_components = 3;
	jpeg->in_color_space = JCS_YCbCr;
	/* They are 4:2:0, the exact integer transform, and one pass with the standard codes. */
	jpeg_set_defaults(jpeg);
	jpeg->raw_data_in = TRUE;
	return true;
}

struct compressor *compressor_create(struct simcam_size size)
{
	size_t padded_bytes = (size_t)ALIGN_UP(size.width, 2 * DCTSIZE) * STRIP_ROWS * 3 / 2;
	struct compressor *compressor = calloc(1, sizeof(*compressor) + padded_bytes);

	if (!compressor)
		return NULL;

	compressor->size = size;
	compressor->jpeg.client_data = compressor;
	compressor->jpeg.err = jpeg_std_error(&compressor->errors);
	compressor->errors.error_exit = on_error;
	compressor->errors.output_message = on_message;
	compressor->destination.init_destination = on_start_or_end;
	compressor->destination.term_destination = on_start_or_end;
	compressor->destination.empty_output_buffer = on_full;
	if (set_up(compressor))
		return compressor;

	compressor_destroy(compressor);
	return NULL;
}

void compressor_destroy(struct compressor *compressor)
{
	if (compressor)
		jpeg_destroy_compress(&compressor->jpeg);
	free(compressor);
}

/* libjpeg reads whole blocks. Repeating the last column and row keeps the edges from ringing. */
static void write_strip(struct compressor *compressor, const uint8_t *const planes[3], int top)
{
	JSAMPROW rows[3][STRIP_ROWS];
	uint8_t *spare = compressor->padded;

	for (int plane = 0; plane < 3; plane++) {
		int shift = plane > 0;
		size_t width = compressor->size.width >> shift;
		size_t padding = ALIGN_UP(width, DCTSIZE) - width;

		for (int i = 0; i < STRIP_ROWS >> shift; i++) {
			int y = MIN((top >> shift) + i, (compressor->size.height >> shift) - 1);
			const uint8_t *row = planes[plane] + y * width;

			rows[plane][i] = padding ? spare : (JSAMPROW)row;
			if (!padding)
				continue;
			memcpy(spare, row, width);
			memset(spare + width, row[width - 1], padding);
			spare += width + padding;
		}
	}

	jpeg_write_raw_data(&compressor->jpeg, (JSAMPARRAY[]){ rows[0], rows[1], rows[2] },
			    STRIP_ROWS);
}

static void write_picture(struct compressor *compressor, const struct jpeg_job *job,
			  const struct compressor_header *header, int quality)
{
	struct jpeg_compress_struct *jpeg = &compressor->jpeg;

	/* libjpeg writes a byte before it asks whether there is room for the next. */
	if (!job->capacity)
		on_full(jpeg);

	compressor->destination.next_output_byte = job->output;
	compressor->destination.free_in_buffer = job->capacity;
	jpeg->write_JFIF_header = header->jfif;
	jpeg_set_quality(jpeg, quality, TRUE);
	jpeg_start_compress(jpeg, TRUE);
	if (header->exif)
		jpeg_write_marker(jpeg, JPEG_APP0 + 1, header->exif, header->exif_bytes);
	for (int top = 0; top < compressor->size.height; top += STRIP_ROWS)
		write_strip(compressor, job->planes, top);
	jpeg_finish_compress(jpeg);
}

static bool try_writing(struct compressor *compressor, const struct jpeg_job *job,
			const struct compressor_header *header, int quality)
{
	if (setjmp(compressor->escape)) {
		jpeg_abort_compress(&compressor->jpeg);
		return false;
	}

	write_picture(compressor, job, header, quality);
	return true;
}

/* The quantisers go as 100 - quality above 50, and as 1 / quality below. */
static int twice_as_coarse(int quality)
{
	int step = MAX(100 - quality, 2);

	return quality - MIN(step, quality / 2);
}

static int describe_failure(struct compressor *compressor, struct error *error)
{
	char message[JMSG_LENGTH_MAX];

	if (compressor->errors.msg_code == JERR_OUT_OF_MEMORY)
		return error_no_memory(error);

	compressor->errors.format_message((j_common_ptr)&compressor->jpeg, message);
	return error_set(error, -EIO, "libjpeg failed: %s", message);
}

int compressor_run(struct compressor *compressor, const struct jpeg_job *job,
		   const struct compressor_header *header, struct jpeg_result *result,
		   struct error *error)
{
	int quality = job->quality;

	while (!try_writing(compressor, job, header, quality)) {
		if (compressor->errors.msg_code != JERR_BUFFER_SIZE)
			return describe_failure(compressor, error);
		if (quality == 1)
			return error_set(
				error, -ENOSPC,
				"a %dx%d JPEG does not fit a buffer of %zu bytes at any quality",
				compressor->size.width, compressor->size.height, job->capacity);
		quality = twice_as_coarse(quality);
	}

	result->bytes = job->capacity - compressor->destination.free_in_buffer;
	result->quality = quality;
	return 0;
}
