/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "scheduler/nodes/framing.h"

#include <math.h>

#include "base/util.h"
#include "p1/p1.h"

/* Array pixels for each pixel of a stream, which shows as much of the crop as its shape allows. */
static double stream_scale(const struct simcam_rect *crop, const struct stream *stream)
{
	return MIN((double)crop->width / stream->size.width,
		   (double)crop->height / stream->size.height);
}

int framing_shrink(const struct topology *topology, const struct simcam_rect *crop,
		   stream_set streams)
{
	struct simcam_size size = topology->mode->size;
	int shrink = 0;

	for (int i = 0; i < topology->stream_count; i++) {
		if (!(streams >> i & 1) || topology->streams[i].format->raw)
			continue;

		double scale = stream_scale(crop, &topology->streams[i]) / topology->mode->binning;

		shrink = shrink ? shrink : P1_MAX_SHRINK;
		while (shrink > 1 && (shrink > scale || MIN(size.width, size.height) < 64 * shrink))
			shrink /= 2;
	}

	return shrink;
}

/* Place a span, given by its centre and length in pixels, within `limit`. */
static void place_span(double centre, double length, int limit, int32_t *start, int32_t *size)
{
	*size = (int32_t)CLAMP(lround(length), 8, limit);
	*start = (int32_t)CLAMP(lround(centre - *size / 2.0), 0, limit - *size);
}

struct simcam_rect framing_crop(const struct topology *topology, const struct simcam_rect *crop,
				const struct stream *stream, const struct raw_format *corrected,
				int shrink)
{
	const struct simcam_rect *window = &topology->mode->window;
	double pitch = topology->mode->binning * shrink, scale = stream_scale(crop, stream);
	double x = crop->x + crop->width / 2.0 - window->x;
	double y = crop->y + crop->height / 2.0 - window->y;
	struct simcam_rect part;

	place_span((topology->hflip ? window->width - x : x) / pitch,
		   stream->size.width * scale / pitch, corrected->width, &part.x, &part.width);
	place_span((topology->vflip ? window->height - y : y) / pitch,
		   stream->size.height * scale / pitch, corrected->height, &part.y, &part.height);
	return part;
}
