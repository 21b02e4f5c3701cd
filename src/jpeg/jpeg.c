/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "jpeg/jpeg.h"

#include "base/util.h"
#include "jpeg/compressor.h"
#include "jpeg/exif.h"
#include "jpeg/thumbnail.h"

#define MIN_SIDE 16
#define MAX_SIDE 65500

/* Markers and tables take 623 bytes. */
#define HEADER_BYTES 1024

struct jpeg_encoder {
	struct simcam_size size;
	struct compressor *compressor;
	struct thumbnail *thumbnail;
};

/*
 * At quality 1 every quantiser is 255, and a block has only the energy for 64
 * coefficients of 1. At 3 bits each, that is little over half a byte a pixel.
 */
size_t jpeg_capacity(struct simcam_size size)
{
	size_t pixels = (size_t)ALIGN_UP(size.width, 16) * ALIGN_UP(size.height, 16);

	return ALIGN_UP(pixels + EXIF_MAX_BYTES + HEADER_BYTES, 4096);
}

static bool is_good_side(int side)
{
	return side >= MIN_SIDE && side <= MAX_SIDE && side % 2 == 0;
}

struct jpeg_encoder *jpeg_encoder_create(struct simcam_size size, struct error *error)
{
	if (!is_good_side(size.width) || !is_good_side(size.height)) {
		error_set(error, -EINVAL,
			  "cannot make a JPEG of %dx%d: its sides must be even, from %d to %d",
			  size.width, size.height, MIN_SIDE, MAX_SIDE);
		return NULL;
	}

	struct jpeg_encoder *encoder = malloc(sizeof(*encoder));

	if (encoder) {
		*encoder = (struct jpeg_encoder){ size, compressor_create(size),
						  thumbnail_create(size) };
		if (encoder->compressor && encoder->thumbnail)
			return encoder;
	}

	jpeg_encoder_destroy(encoder);
	error_no_memory(error);
	return NULL;
}

void jpeg_encoder_destroy(struct jpeg_encoder *encoder)
{
	if (!encoder)
		return;

	compressor_destroy(encoder->compressor);
	thumbnail_destroy(encoder->thumbnail);
	free(encoder);
}

static int encode_still(struct jpeg_encoder *encoder, const struct jpeg_job *job,
			struct jpeg_result *result, struct error *error)
{
	struct compressor_header header = { 0 };
	uint8_t *thumbnail;
	size_t bytes;
	int ret = thumbnail_make(encoder->thumbnail, job->planes, &thumbnail, &bytes, error);

	if (ret)
		return ret;

	uint8_t *block = exif_block(job->exif, encoder->size, thumbnail, bytes, &header.exif_bytes);

	if (!block)
		return error_no_memory(error);

	header.exif = block;
	ret = compressor_run(encoder->compressor, job, &header, result, error);
	free(block);
	return ret;
}

int jpeg_encode(struct jpeg_encoder *encoder, const struct jpeg_job *job,
		struct jpeg_result *result, struct error *error)
{
	*result = (struct jpeg_result){ 0 };
	if (job->quality < 1 || job->quality > 100)
		return error_set(error, -EINVAL, "the JPEG quality is %d; expected 1 to 100",
				 job->quality);
	if (job->exif)
		return encode_still(encoder, job, result, error);

	return compressor_run(encoder->compressor, job, &(struct compressor_header){ .jfif = true },
			      result, error);
}
