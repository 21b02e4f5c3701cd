/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "shot.h"

#include <stdio.h>
#include <sys/mman.h>
#include <unistd.h>

#include <jpeglib.h>

#include "base/random.h"
#include "base/util.h"
#include "unit.h"

double pattern_ramps(int plane, double x, double y)
{
	return plane == 0 ? 255 * (0.7 * x + 0.3 * y) : plane == 1 ? 60 + 90 * y : 220 - 80 * x;
}

double pattern_noise(int plane, double x, double y)
{
	return random_bits(random_bits(plane, (uint64_t)(x * 1e9)), (uint64_t)(y * 1e9)) & 1 ? 255
											     : 0;
}

static size_t whole_pages(size_t bytes)
{
	return ALIGN_UP(bytes, (size_t)getpagesize());
}

static uint8_t *fenced_alloc(size_t bytes)
{
	uint8_t *start = mmap(NULL, whole_pages(bytes) + getpagesize(), PROT_READ | PROT_WRITE,
			      MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);

	assert_true(start != MAP_FAILED);
	assert_int_equal(mprotect(start + whole_pages(bytes), getpagesize(), PROT_NONE), 0);
	return start + whole_pages(bytes) - bytes;
}

static void fenced_free(const uint8_t *memory, size_t bytes)
{
	if (memory)
		munmap((uint8_t *)memory + bytes - whole_pages(bytes),
		       whole_pages(bytes) + getpagesize());
}

static size_t plane_bytes(struct simcam_size size, int plane)
{
	return (size_t)size.width * size.height / (plane ? 4 : 1);
}

struct shot shot_make(int width, int height, pattern *draw)
{
	struct shot shot = { .size = { width, height }, .job.quality = 95 };

	for (int plane = 0; plane < 3; plane++) {
		int columns = plane ? width / 2 : width, rows = plane ? height / 2 : height;
		uint8_t *sample = fenced_alloc(plane_bytes(shot.size, plane));

		shot.job.planes[plane] = sample;
		for (int y = 0; y < rows; y++) {
			for (int x = 0; x < columns; x++)
				*sample++ =
					lrint(draw(plane, (x + 0.5) / columns, (y + 0.5) / rows));
		}
	}

	shot_set_capacity(&shot, jpeg_capacity(shot.size));
	shot.encoder = jpeg_encoder_create(shot.size, &shot.error);
	assert_non_null(shot.encoder);
	return shot;
}

void shot_set_capacity(struct shot *shot, size_t capacity)
{
	fenced_free(shot->job.output, shot->job.capacity);
	shot->job.output = fenced_alloc(capacity);
	shot->job.capacity = capacity;
}

int shot_encode(struct shot *shot)
{
	return jpeg_encode(shot->encoder, &shot->job, &shot->result, &shot->error);
}

void shot_free(struct shot *shot)
{
	for (int plane = 0; plane < 3; plane++)
		fenced_free(shot->job.planes[plane], plane_bytes(shot->size, plane));
	fenced_free(shot->job.output, shot->job.capacity);
	jpeg_encoder_destroy(shot->encoder);
}

/* Chroma is repeated, not interpolated, so a sample lies amid the four pixels that have it. */
static double row_error(const uint8_t *row, int y, struct simcam_size size, pattern *expected)
{
	double worst = 0;

	for (int x = 0; x < size.width; x++) {
		for (int plane = 0; plane < 3; plane++) {
			double across = plane ? x | 1 : x + 0.5, down = plane ? y | 1 : y + 0.5;
			double level = expected(plane, across / size.width, down / size.height);
			double error = fabs(*row++ - level);

			worst = MAX(worst, error);
		}
	}

	return worst;
}

struct decoded decode(const uint8_t *data, size_t bytes, pattern *expected)
{
	struct jpeg_error_mgr errors;
	struct jpeg_decompress_struct jpeg = { .err = jpeg_std_error(&errors) };

	jpeg_create_decompress(&jpeg);
	jpeg_mem_src(&jpeg, data, bytes);
	jpeg_read_header(&jpeg, TRUE);
	assert_int_equal(jpeg.jpeg_color_space, JCS_YCbCr);
	assert_false(jpeg.progressive_mode);
	jpeg.out_color_space = JCS_YCbCr;
	jpeg.do_fancy_upsampling = FALSE;
	jpeg_start_decompress(&jpeg);

	struct decoded decoded = {
		.size = { jpeg.output_width, jpeg.output_height },
		.quantiser = jpeg.quant_tbl_ptrs[0]->quantval[0],
	};
	JSAMPARRAY row =
		jpeg.mem->alloc_sarray((j_common_ptr)&jpeg, JPOOL_IMAGE, 3 * jpeg.output_width, 1);

	for (int y = 0; y < decoded.size.height; y++) {
		jpeg_read_scanlines(&jpeg, row, 1);
		decoded.worst_error =
			fmax(decoded.worst_error, row_error(row[0], y, decoded.size, expected));
	}

	jpeg_finish_decompress(&jpeg);
	assert_int_equal(jpeg.src->bytes_in_buffer, 0);
	assert_int_equal(errors.num_warnings, 0);
	jpeg_destroy_decompress(&jpeg);
	return decoded;
}
