/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "scheduler/nodes.h"

#include <math.h>

#include "base/cpu.h"
#include "base/util.h"
#include "p1/p1.h"
#include "p2/p2.h"
#include "scheduler/clock.h"
#include "sensor/imager.h"

struct nodes {
	const struct topology *topology;
	struct pool *pool;
	struct imager *imager;
	struct raw_frame raw;
	struct p1 *p1;
	/* NULL if the only stream is raw. */
	struct p2 *p2;
	struct mapper mapper;

	/* From P1, for the frame in hand. */
	const struct raw_frame *corrected;
	int shrink;
};

static struct simcam_size largest_output(const struct topology *topology)
{
	struct simcam_size largest = { 0, 0 };

	for (int i = 0; i < topology->stream_count; i++) {
		const struct stream *stream = &topology->streams[i];

		if (!stream->format->raw)
			largest = (struct simcam_size){ MAX(largest.width, stream->size.width),
							MAX(largest.height, stream->size.height) };
	}

	return largest;
}

static bool create_stages(struct nodes *nodes, const struct sensor_readout *readout,
			  struct scene *scene, const struct options *options)
{
	const struct topology *topology = nodes->topology;
	struct simcam_size output = largest_output(topology);
	struct imager_options imager = {
		.name = topology->camera->id,
		.description = &topology->camera->sensor,
		.scene = scene,
		.pool = nodes->pool,
		.readout = *readout,
		.rotation = topology->camera->rotation,
		.seed = options->seed,
		.cpu = cpu_flags(),
	};

	nodes->imager = imager_create(&imager);
	nodes->p1 = p1_create(&readout->format, nodes->pool, imager.cpu);
	if (output.width)
		nodes->p2 = p2_create(topology->mode->size, output, nodes->pool, imager.cpu);

	return nodes->imager && nodes->p1 && (nodes->p2 || !output.width) &&
	       !raw_frame_alloc(&nodes->raw, &readout->format);
}

struct nodes *nodes_create(const struct topology *topology, const struct sensor_readout *readout,
			   struct scene *scene, const struct options *options)
{
	struct nodes *nodes = calloc(1, sizeof(*nodes));

	if (!nodes)
		return NULL;

	nodes->topology = topology;
	nodes->pool = pool_create(options->threads);
	if (nodes->pool && create_stages(nodes, readout, scene, options))
		return nodes;

	nodes_destroy(nodes);
	return NULL;
}

void nodes_destroy(struct nodes *nodes)
{
	if (!nodes)
		return;

	nodes_unmap(nodes);
	if (nodes->p2)
		p2_destroy(nodes->p2);
	if (nodes->p1)
		p1_destroy(nodes->p1);
	raw_frame_free(&nodes->raw);
	imager_destroy(nodes->imager);
	pool_destroy(nodes->pool);
	free(nodes);
}

void nodes_unmap(struct nodes *nodes)
{
	mapper_clear(&nodes->mapper);
}

int nodes_prepare(struct nodes *nodes, const struct frame *frame, struct error *error)
{
	return imager_prepare(nodes->imager, &frame->sensor, error);
}

/* Array pixels for each pixel of a stream, which shows as much of the crop as its shape allows. */
static double stream_scale(const struct simcam_rect *crop, const struct stream *stream)
{
	return MIN((double)crop->width / stream->size.width,
		   (double)crop->height / stream->size.height);
}

/* As far as P1 can shrink the raw with no stream left short of pixels; 0 if none needs it. */
static int choose_shrink(const struct topology *topology, const struct simcam_rect *crop,
			 const struct buffer *buffers)
{
	struct simcam_size size = topology->mode->size;
	int shrink = 0;

	for (int i = 0; buffers && i < topology->stream_count; i++) {
		if (!buffers[i].plane_count || topology->streams[i].format->raw)
			continue;

		double scale = stream_scale(crop, &topology->streams[i]) / topology->mode->binning;

		shrink = shrink ? shrink : P1_MAX_SHRINK;
		while (shrink > 1 && (shrink > scale || MIN(size.width, size.height) < 64 * shrink))
			shrink /= 2;
	}

	return shrink;
}

int nodes_capture(struct nodes *nodes, struct frame *frame, const struct buffer *buffers,
		  struct simcam_statistics *statistics, struct error *error)
{
	int64_t start_ns = clock_now_ns();
	int ret = imager_capture(nodes->imager, &frame->sensor, &nodes->raw, statistics, error);

	if (ret)
		return ret;

	frame->spent.sensor_ns = clock_now_ns() - start_ns;
	nodes->shrink = choose_shrink(nodes->topology, &frame->controls.crop, buffers);
	nodes->corrected =
		p1_run(nodes->p1, &nodes->raw, &frame->parameters.p1, nodes->shrink, statistics);
	frame->spent.p1_ns = clock_now_ns() - start_ns - frame->spent.sensor_ns;
	return 0;
}

/* Place a span, given by its centre and length in pixels, within `limit`. */
static void place_span(double centre, double length, int limit, int32_t *start, int32_t *size)
{
	*size = (int32_t)CLAMP(lround(length), 8, limit);
	*start = (int32_t)CLAMP(lround(centre - *size / 2.0), 0, limit - *size);
}

/* A stream's part of the corrected raw. */
static struct simcam_rect input_crop(const struct nodes *nodes, const struct simcam_rect *crop,
				     const struct stream *stream)
{
	const struct topology *topology = nodes->topology;
	const struct simcam_rect *window = &topology->mode->window;
	double pitch = topology->mode->binning * nodes->shrink, scale = stream_scale(crop, stream);
	double x = crop->x + crop->width / 2.0 - window->x,
	       y = crop->y + crop->height / 2.0 - window->y;
	struct simcam_rect part;

	place_span((topology->hflip ? window->width - x : x) / pitch,
		   stream->size.width * scale / pitch, nodes->corrected->format.width, &part.x,
		   &part.width);
	place_span((topology->vflip ? window->height - y : y) / pitch,
		   stream->size.height * scale / pitch, nodes->corrected->format.height, &part.y,
		   &part.height);
	return part;
}

static struct p2_output output_of(const struct nodes *nodes, const struct simcam_rect *crop,
				  const struct stream *stream, uint8_t *const planes[MAX_PLANES])
{
	enum colour_encoding encoding = stream->colour_space.encoding;
	struct p2_output output = {
		.format = stream->format->processed,
		.size = stream->size,
		.encoding = encoding == ENCODING_REC709	   ? P2_REC709
			    : encoding == ENCODING_REC2020 ? P2_REC2020
							   : P2_REC601,
		.full_range = stream->colour_space.range == RANGE_FULL,
		.crop = input_crop(nodes, crop, stream),
	};

	memcpy(output.planes, planes, sizeof(output.planes));
	memcpy(output.strides, stream->layout.strides, sizeof(output.strides));
	return output;
}

int nodes_develop(struct nodes *nodes, struct frame *frame, const struct buffer *buffers,
		  struct error *error)
{
	const struct topology *topology = nodes->topology;
	struct simcam_p2_params params = frame->parameters.p2;
	struct p2_output outputs[P2_MAX_OUTPUTS];
	int64_t start_ns = clock_now_ns();
	int count = 0, begun, ret = 0;

	for (begun = 0; begun < topology->stream_count; begun++) {
		const struct stream *stream = &topology->streams[begun];
		uint8_t *planes[MAX_PLANES] = { NULL };

		if (!buffers[begun].plane_count)
			continue;

		ret = buffer_begin_write(&nodes->mapper, &buffers[begun], &stream->layout, planes,
					 error);
		if (ret)
			break;

		if (stream->format->raw) {
			p1_write_raw(nodes->p1, &nodes->raw, stream->format->bits,
				     stream->format->packed, planes[0], stream->layout.strides[0]);
			continue;
		}

		if (!count)
			colour_space_adapt(&stream->colour_space, &params);
		outputs[count++] = output_of(nodes, &frame->controls.crop, stream, planes);
	}

	if (count && !ret)
		p2_run(nodes->p2, nodes->corrected, nodes->shrink, &params, outputs, count);

	while (begun--)
		buffer_end_write(&buffers[begun]);

	frame->spent.p2_ns = clock_now_ns() - start_ns;
	return ret;
}
