/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* From a raw frame and its parameters to a PNG or a JPEG. */
#include "base/cpu.h"
#include "base/file.h"
#include "base/image.h"
#include "base/util.h"
#include "develop.h"
#include "jpeg/jpeg.h"
#include "p2/p2.h"

struct encoded {
	const uint8_t *bytes;
	size_t count;
};

static int write_bytes(FILE *stream, void *context, struct error *error)
{
	const struct encoded *encoded = context;

	(void)error;
	fwrite(encoded->bytes, 1, encoded->count, stream);
	return 0;
}

static int write_jpeg(const struct develop_options *options, const struct rawfile *file,
		      const struct p2_output *picture, struct error *error)
{
	const struct jpeg_exif exif = {
		.model = file->model,
		.software = "simcam " SIMCAM_VERSION,
		.exposure_us = (uint32_t)MIN((file->exposure_ns + 500) / 1000, UINT32_MAX),
		.iso = 100 * file->analogue_gain,
	};
	/* Room enough for any picture to keep the quality that was asked for. */
	size_t capacity = 4 * jpeg_capacity(picture->size);
	struct jpeg_job job = {
		.planes = { picture->planes[0], picture->planes[1], picture->planes[2] },
		.quality = options->quality,
		.exif = &exif,
		.output = malloc(capacity),
		.capacity = capacity,
	};
	struct jpeg_result result;

	if (!job.output)
		return error_no_memory(error);

	struct jpeg_encoder *encoder = jpeg_encoder_create(picture->size, error);
	int ret = encoder ? jpeg_encode(encoder, &job, &result, error) : -ENOMEM;

	if (!ret)
		ret = file_write(options->output, write_bytes,
				 &(struct encoded){ job.output, result.bytes }, error);
	jpeg_encoder_destroy(encoder);
	free(job.output);
	return ret;
}

/* `memory` has room for three bytes a pixel. */
static struct p2_output lay_out(struct simcam_size size, bool yuv, uint8_t *memory)
{
	size_t width = size.width, pixels = width * size.height;

	return (struct p2_output){
		.format = yuv ? P2_YUV420 : P2_BGR888,
		.size = size,
		.encoding = P2_REC601,
		.full_range = true,
		.crop = { 0, 0, size.width, size.height },
		.planes = { memory, memory + pixels, memory + pixels + pixels / 4 },
		.strides = { yuv ? width : 3 * width, width / 2, width / 2 },
	};
}

static const struct raw_frame *correct(struct p1 *p1, const struct raw_frame *raw, bool still,
				       const struct simcam_parameters *parameters)
{
	struct simcam_statistics unused;

	return still ? p1_run_still(p1, raw, &parameters->p1, parameters->p2.gains)
		     : p1_run(p1, raw, &parameters->p1, 1, &unused);
}

int develop_picture(const struct develop_options *options, const struct rawfile *file,
		    struct p1 *p1, struct pool *pool, const struct simcam_parameters *parameters,
		    struct error *error)
{
	struct simcam_size size = { file->frame.format.width, file->frame.format.height };
	struct p2 *p2 =
		(options->still ? p2_create_still : p2_create)(size, size, pool, cpu_flags());
	uint8_t *memory = malloc((size_t)3 * size.width * size.height);
	int ret;

	if (p2 && memory) {
		struct p2_output output = lay_out(size, options->jpeg, memory);

		p2_expect_shading(p2, &parameters->p1);
		p2_run(p2, correct(p1, &file->frame, options->still, parameters), 1,
		       &parameters->p2, &output, 1);
		ret = options->jpeg
			      ? write_jpeg(options, file, &output, error)
			      : image_write_png(options->output, memory, size.width, size.height,
						(ptrdiff_t)output.strides[0], error);
	} else {
		ret = error_no_memory(error);
	}

	p2_destroy(p2);
	free(memory);
	return ret;
}
