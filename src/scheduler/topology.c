/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "scheduler/topology.h"

#include "base/util.h"

#define DEFAULT_BUFFERS 4
#define MAX_BUFFERS 32
#define MIN_LENGTH 32

/* Widths are multiples of 8, which gives GStreamer's own strides in every format. */
static const struct simcam_size usual_sizes[] = {
	{ 160, 120 },	{ 176, 144 },	{ 320, 180 },	{ 320, 240 },	{ 352, 288 },
	{ 480, 360 },	{ 640, 360 },	{ 640, 480 },	{ 720, 480 },	{ 720, 576 },
	{ 800, 600 },	{ 848, 480 },	{ 960, 540 },	{ 1024, 576 },	{ 1024, 768 },
	{ 1280, 720 },	{ 1280, 800 },	{ 1280, 960 },	{ 1280, 1024 }, { 1600, 900 },
	{ 1600, 1200 }, { 1920, 1080 }, { 1920, 1200 }, { 1920, 1440 }, { 2048, 1536 },
	{ 2560, 1440 }, { 2560, 1920 }, { 2592, 1944 }, { 3264, 2448 }, { 3840, 2160 },
	{ 4000, 3000 }, { 4096, 2160 }, { 7680, 4320 },
};

static double area(struct simcam_size size)
{
	return (double)size.width * size.height;
}

static bool fits(struct simcam_size size, struct simcam_size within)
{
	return size.width <= within.width && size.height <= within.height;
}

const struct sensor_mode *topology_default_mode(const struct camera_description *camera)
{
	return sensor_largest_mode(&camera->sensor, false);
}

const struct sensor_mode *topology_find_mode(const struct camera_description *camera,
					     struct simcam_size size, int bits)
{
	for (int i = 0; i < camera->sensor.mode_count && bits == camera->sensor.bits; i++) {
		if (!memcmp(&camera->sensor.modes[i].size, &size, sizeof(size)))
			return &camera->sensor.modes[i];
	}

	return NULL;
}

static struct simcam_size default_size(const struct camera_description *camera,
				       enum stream_role role)
{
	static const struct simcam_size video[] = { { 1920, 1080 }, { 1280, 720 }, { 640, 480 } };
	struct simcam_size whole = topology_default_mode(camera)->size;

	for (size_t i = 0; role == ROLE_VIDEO && i < ARRAY_SIZE(video); i++) {
		if (fits(video[i], whole))
			return video[i];
	}

	/* The viewfinder shows all that a still will. */
	if (role == ROLE_VIEWFINDER && whole.width > 1280)
		return (struct simcam_size){ 1280,
					     (1280 * whole.height / whole.width + 12) / 24 * 24 };

	return whole;
}

static bool can_make(const struct topology *topology, const struct format *format)
{
	const struct sensor_description *sensor = &topology->camera->sensor;
	struct raw_format raw =
		sensor_raw_format(sensor, sensor->modes, topology->hflip, topology->vflip);

	return topology->format_exists(format) &&
	       (!format->raw ||
		(format->order == raw.order && (format->bits <= 12 || sensor->bits > 12)));
}

/* The raw format that is most like the one described, losing no bits if it can. */
static const struct format *raw_format_like(const struct topology *topology, int bits, int packed)
{
	const struct format *best = NULL, *format;
	int least = INT32_MAX;

	for (int i = 0; (format = format_at(i)); i++) {
		int cost = (format->bits < bits ? 100 : 2) * abs(format->bits - bits) +
			   (packed >= 0 && format->packed != packed);

		if (format->raw && can_make(topology, format) && cost < least) {
			least = cost;
			best = format;
		}
	}

	return best;
}

static bool is_raw(const struct stream *stream)
{
	return stream->format && stream->format->raw;
}

bool topology_add_stream(struct topology *topology, const struct stream *stream)
{
	int alike = 0;

	for (int i = 0; i < topology->stream_count; i++)
		alike += is_raw(&topology->streams[i]) == is_raw(stream);
	if (alike >= (is_raw(stream) ? 1 : MAX_STREAMS - 1))
		return false;

	topology->streams[topology->stream_count++] = *stream;
	return true;
}

bool topology_add_role(struct topology *topology, enum stream_role role)
{
	struct stream stream = {
		.format = role == ROLE_RAW
				  ? raw_format_like(topology, topology->camera->sensor.bits, -1)
				  : NULL,
		.size = default_size(topology->camera, role),
		.still = role == ROLE_STILL,
	};

	/* Video keeps the sRGB curve: players show it on an sRGB screen with no change of tone. */
	if (role == ROLE_VIDEO)
		stream.colour_space = (struct colour_space){ PRIMARIES_REC709, TRANSFER_SRGB,
							     ENCODING_REC709, RANGE_LIMITED };

	return topology_add_stream(topology, &stream);
}

/* The widest crop of a window that has the shape of `size`. */
static double view_width(int width, int height, struct simcam_size size)
{
	return MIN(width, (double)height * size.width / size.height);
}

/*
 * Lower is better. A mode should have enough pixels for every stream, then show
 * nearly all that the array could, then be as cheap to process as it can.
 */
static double mode_cost(const struct topology *topology, const struct sensor_mode *mode)
{
	struct simcam_size array = topology->camera->sensor.array;
	double enlargement = 1, view = 1;
	bool has_raw = false;

	for (int i = 0; i < topology->stream_count; i++)
		has_raw |= is_raw(&topology->streams[i]);

	for (int i = 0; i < topology->stream_count; i++) {
		struct simcam_size size = topology->streams[i].size;

		/* A raw stream is the mode itself, so it alone decides. */
		if (has_raw && !is_raw(&topology->streams[i]))
			continue;
		if (has_raw && !memcmp(&size, &mode->size, sizeof(size)))
			return 0;

		enlargement = MAX(enlargement, size.width / view_width(mode->size.width,
								       mode->size.height, size));
		view = MIN(view, view_width(mode->window.width, mode->window.height, size) /
					 view_width(array.width, array.height, size));
	}

	return 1e6 * (enlargement - 1) + 100 * MAX(0.9 - view, 0) + area(mode->size) / area(array);
}

static const struct sensor_mode *choose_mode(const struct topology *topology)
{
	const struct sensor_description *sensor = &topology->camera->sensor;
	const struct sensor_mode *best = sensor->modes;

	for (int i = 1; i < sensor->mode_count; i++) {
		if (mode_cost(topology, &sensor->modes[i]) < mode_cost(topology, best))
			best = &sensor->modes[i];
	}

	return best;
}

/* The stream whose primaries and transfer all must have, as they share one matrix and curve. */
static const struct stream *colour_leader(const struct topology *topology)
{
	const struct stream *leader = NULL;

	for (int i = topology->stream_count - 1; i >= 0; i--) {
		if (!is_raw(&topology->streams[i]) && (!leader || !leader->format->jpeg))
			leader = &topology->streams[i];
	}

	return leader;
}

static void settle_colour_space(struct stream *stream, const struct stream *leader)
{
	struct colour_space *space = &stream->colour_space;

	space->primaries = leader->colour_space.primaries;
	space->transfer = leader->colour_space.transfer;

	if (!stream->format->yuv) {
		space->encoding = ENCODING_NONE;
		space->range = RANGE_FULL;
	} else if (space->encoding == ENCODING_NONE) {
		space->encoding = ENCODING_REC601;
	}
}

/* The still node makes one stream: the first that asks, or the largest if P2 has too many. */
static void settle_still(struct topology *topology)
{
	struct stream *still = NULL, *largest = NULL;
	int processed = 0;

	for (int i = 0; i < topology->stream_count; i++) {
		struct stream *stream = &topology->streams[i];

		stream->still = stream->still && !still && !is_raw(stream);
		still = stream->still ? stream : still;
		processed += !is_raw(stream);
		if (!is_raw(stream) && (!largest || area(stream->size) > area(largest->size)))
			largest = stream;
	}

	if (largest && !still && processed > P2_MAX_OUTPUTS)
		largest->still = true;
}

static void settle_alone(struct stream *stream, struct simcam_size largest)
{
	stream->format = stream->format ? stream->format : format_at(0);
	stream->size.width = ALIGN_DOWN(CLAMP(stream->size.width, MIN_LENGTH, largest.width), 2);
	stream->size.height = ALIGN_DOWN(CLAMP(stream->size.height, MIN_LENGTH, largest.height), 2);
	stream->buffer_count =
		stream->buffer_count ? MIN(stream->buffer_count, MAX_BUFFERS) : DEFAULT_BUFFERS;

	if (stream->colour_space.primaries == PRIMARIES_RAW || stream->format->jpeg)
		stream->colour_space = (struct colour_space){ PRIMARIES_REC709, TRANSFER_SRGB,
							      ENCODING_REC601, RANGE_FULL };
}

void topology_settle(struct topology *topology)
{
	struct simcam_size largest = sensor_largest_mode(&topology->camera->sensor, true)->size;
	struct stream *end = topology->streams + topology->stream_count;

	for (struct stream *stream = topology->streams; stream < end; stream++)
		settle_alone(stream, largest);

	settle_still(topology);
	if (!topology->mode)
		topology->mode = choose_mode(topology);

	for (struct stream *stream = topology->streams; stream < end; stream++) {
		if (is_raw(stream)) {
			stream->format = raw_format_like(topology, stream->format->bits,
							 stream->format->packed);
			stream->size = topology->mode->size;
			stream->colour_space = (struct colour_space){ 0 };
		} else {
			settle_colour_space(stream, colour_leader(topology));
		}

		stream->layout =
			format_layout(stream->format, stream->size, topology->stride_padding);
	}
}

stream_set topology_streams(const struct topology *topology, enum stream_kind kind)
{
	stream_set set = 0;

	for (int i = 0; i < topology->stream_count; i++) {
		const struct stream *stream = &topology->streams[i];

		if (kind == (is_raw(stream)  ? STREAM_RAW
			     : stream->still ? STREAM_STILL
					     : STREAM_LIVE))
			set |= 1u << i;
	}

	return set;
}

const struct sensor_mode *topology_mode(const struct topology *topology, int sensor)
{
	return sensor ? sensor_largest_mode(&topology->camera->mono, true) : topology->mode;
}

struct raw_format topology_raw_format(const struct topology *topology, int sensor)
{
	return sensor_raw_format(camera_sensor(topology->camera, sensor),
				 topology_mode(topology, sensor), topology->hflip, topology->vflip);
}

static int add_size(struct simcam_size *sizes, int count, struct simcam_size size)
{
	for (int i = 0; i < count; i++) {
		if (!memcmp(&sizes[i], &size, sizeof(size)))
			return count;
	}

	sizes[count] = size;
	return count + 1;
}

int topology_sizes(const struct topology *topology, const struct format *format,
		   struct simcam_size sizes[MAX_SIZES])
{
	const struct sensor_description *sensor = &topology->camera->sensor;
	struct simcam_size video = default_size(topology->camera, ROLE_VIDEO);
	int count = 0;

	if (!can_make(topology, format))
		return 0;

	for (int i = 0; i < sensor->mode_count; i++) {
		struct simcam_size size = sensor->modes[i].size;

		size.width = ALIGN_DOWN(size.width, format->raw ? 1 : 8);
		count = add_size(sizes, count, size);
	}

	if (format->raw)
		return count;

	for (size_t i = 0; i < ARRAY_SIZE(usual_sizes); i++) {
		struct simcam_size size = usual_sizes[i];
		/* libcamerasrc takes a smaller size that shares a side for the default itself. */
		bool hides_default = area(size) < area(video) &&
				     (size.width == video.width || size.height == video.height);

		if (fits(size, sensor_largest_mode(sensor, true)->size) && !hides_default)
			count = add_size(sizes, count, size);
	}

	return add_size(sizes, count, default_size(topology->camera, ROLE_VIEWFINDER));
}
