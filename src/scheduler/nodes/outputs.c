/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "scheduler/nodes/outputs.h"

#include "base/cpu.h"
#include "base/pages.h"
#include "base/util.h"
#include "scheduler/nodes/exif.h"
#include "scheduler/nodes/framing.h"

/* What P2 writes for a stream. */
static const struct format *picture_format(const struct stream *stream)
{
	return stream->format->jpeg ? format_named("YUV420") : stream->format;
}

static int open_compressor(struct compressor *compressor, const struct stream *stream,
			   struct error *error)
{
	compressor->picture =
		pages_alloc(format_layout(picture_format(stream), stream->size, 0).frame_size);
	if (!compressor->picture)
		return error_no_memory(error);

	compressor->encoder = jpeg_encoder_create(stream->size, error);
	return compressor->encoder ? 0 : -ENOMEM;
}

int outputs_open(struct outputs *outputs, const struct topology *topology, enum stream_kind kind,
		 bool still_path, struct pool *pool, struct error *error)
{
	stream_set streams = topology_streams(topology, kind);
	struct simcam_size largest = { 0, 0 };

	outputs->topology = topology;
	if (!streams)
		return 0;

	for (int i = 0; i < topology->stream_count; i++) {
		const struct stream *stream = &topology->streams[i];

		if (!(streams >> i & 1))
			continue;

		largest.width = MAX(largest.width, stream->size.width);
		largest.height = MAX(largest.height, stream->size.height);
		if (stream->format->jpeg &&
		    open_compressor(&outputs->compressors[i], stream, error))
			return -ENOMEM;
	}

	outputs->p2 = (still_path ? p2_create_still : p2_create)(topology->mode->size, largest,
								 pool, cpu_flags());
	if (!outputs->p2)
		return error_no_memory(error);

	return plugins_open(&outputs->plugins, topology->camera,
			    kind == STREAM_STILL ? SIMCAM_NODE_STILL : SIMCAM_NODE_STREAM, error);
}

void outputs_close(struct outputs *outputs)
{
	for (int i = 0; i < MAX_STREAMS; i++) {
		jpeg_encoder_destroy(outputs->compressors[i].encoder);
		pages_free(outputs->compressors[i].picture);
	}

	plugins_close(&outputs->plugins);
	mapper_clear(&outputs->mapper);
	if (outputs->p2)
		p2_destroy(outputs->p2);
	memset(outputs, 0, sizeof(*outputs));
}

int outputs_write_raw(struct outputs *outputs, struct p1 *p1, const struct raw_frame *raw,
		      const struct request *request, stream_set streams, struct error *error)
{
	int index = ffs((int)(streams & topology_streams(outputs->topology, STREAM_RAW))) - 1;
	uint8_t *planes[MAX_PLANES] = { NULL };

	if (index < 0)
		return 0;

	const struct stream *stream = &outputs->topology->streams[index];
	int ret = buffer_begin_write(&outputs->mapper, &request->buffers[index], &stream->layout,
				     planes, error);

	if (ret)
		return ret;

	p1_write_raw(p1, raw, stream->format->bits, stream->format->packed, planes[0],
		     stream->layout.strides[0]);
	buffer_end_write(&request->buffers[index]);
	return 0;
}

/* One of a request's processed buffers, while it is written. */
struct target {
	const struct stream *stream;
	const struct compressor *compressor;
	struct buffer *buffer;
	uint8_t *planes[MAX_PLANES];
};

static struct p2_output picture_of(const struct outputs *outputs,
				   const struct development *development,
				   const struct target *target)
{
	const struct stream *stream = target->stream;
	enum colour_encoding encoding = stream->colour_space.encoding;
	struct layout layout = stream->format->jpeg
				       ? format_layout(picture_format(stream), stream->size, 0)
				       : stream->layout;
	struct p2_output picture = {
		.format = stream->format->processed,
		.size = stream->size,
		.encoding = encoding == ENCODING_REC709	   ? P2_REC709
			    : encoding == ENCODING_REC2020 ? P2_REC2020
							   : P2_REC601,
		.full_range = stream->colour_space.range == RANGE_FULL,
		.crop = framing_crop(outputs->topology, &development->frame->controls.crop, stream,
				     &development->raw->format, development->shrink),
	};
	size_t offset = 0;

	for (int i = 0; i < layout.plane_count; i++) {
		picture.planes[i] = stream->format->jpeg ? target->compressor->picture + offset
							 : target->planes[i];
		picture.strides[i] = layout.strides[i];
		offset += layout.plane_sizes[i];
	}

	return picture;
}

static int compress(const struct outputs *outputs, const struct frame *frame,
		    const struct target *target, const struct p2_output *picture,
		    struct error *error)
{
	struct jpeg_exif exif = exif_of(outputs->topology, frame);
	struct jpeg_result result;
	struct jpeg_job job = {
		.planes = { picture->planes[0], picture->planes[1], picture->planes[2] },
		.quality = frame->controls.capture.jpeg_quality,
		.exif = target->stream->still ? &exif : NULL,
		.output = target->planes[0],
		.capacity = target->stream->layout.frame_size,
	};
	int ret = jpeg_encode(target->compressor->encoder, &job, &result, error);

	if (!ret)
		target->buffer->planes[0].used = result.bytes;
	return ret;
}

static int fill(const struct outputs *outputs, const struct development *development,
		const struct target *targets, int count, struct error *error)
{
	struct simcam_p2_params params = development->params;
	struct p2_output pictures[P2_MAX_OUTPUTS];
	int ret = 0;

	for (int i = 0; i < count; i++)
		pictures[i] = picture_of(outputs, development, &targets[i]);

	colour_space_adapt(&targets[0].stream->colour_space, &params);
	p2_run(outputs->p2, development->raw, development->shrink, &params, pictures, count);

	for (int i = 0; i < count && !ret; i++) {
		ret = plugins_run_picture(&outputs->plugins, development->frame,
					  picture_format(targets[i].stream), &pictures[i], error);
		if (!ret && targets[i].stream->format->jpeg)
			ret = compress(outputs, development->frame, &targets[i], &pictures[i],
				       error);
	}

	return ret;
}

int outputs_develop(struct outputs *outputs, const struct development *development,
		    struct request *request, stream_set streams, struct error *error)
{
	const struct topology *topology = outputs->topology;
	struct target targets[P2_MAX_OUTPUTS];
	int count = 0, ret = 0;

	for (int i = 0; i < topology->stream_count && count < P2_MAX_OUTPUTS && !ret; i++) {
		struct target *target = &targets[count];

		if (!(streams >> i & 1) || topology->streams[i].format->raw)
			continue;

		*target = (struct target){ &topology->streams[i],
					   &outputs->compressors[i],
					   &request->buffers[i],
					   { NULL } };
		ret = buffer_begin_write(&outputs->mapper, target->buffer, &target->stream->layout,
					 target->planes, error);
		count += !ret;
	}

	if (count && !ret)
		ret = fill(outputs, development, targets, count, error);

	while (count--)
		buffer_end_write(targets[count].buffer);
	return ret;
}
