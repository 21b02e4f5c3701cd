/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Settling the streams that an application asks for. */
#include <stdlib.h>

#include "base/random.h"
#include "scheduler/topology.h"
#include "unit.h"

static bool any_format(const struct format *format)
{
	(void)format;
	return true;
}

static struct stream random_stream(uint64_t key)
{
	return (struct stream){
		.format =
			format_at((int)(random_bits(key, 0) % (random_bits(key, 1) % 4 ? 11 : 50))),
		.size = { (int32_t)(random_bits(key, 2) % 9000),
			  (int32_t)(random_bits(key, 3) % 7000) },
		.colour_space = { random_bits(key, 4) % 4, random_bits(key, 5) % 3,
				  random_bits(key, 6) % 4, random_bits(key, 7) % 2 },
		.buffer_count = random_bits(key, 8) % 50,
		.still = random_bits(key, 9) % 3 == 0,
	};
}

static struct topology settled_again(const struct topology *first)
{
	struct topology again = { .camera = first->camera,
				  .format_exists = any_format,
				  .hflip = first->hflip };

	for (int i = 0; i < first->stream_count; i++)
		assert_true(topology_add_stream(&again, &first->streams[i]));
	topology_settle(&again);
	return again;
}

static void check_stream(const struct stream *stream, const struct stream *again,
			 const struct sensor_mode *mode)
{
	assert_ptr_equal(stream->format, again->format);
	assert_memory_equal(&stream->size, &again->size, sizeof(stream->size));
	assert_memory_equal(&stream->colour_space, &again->colour_space,
			    sizeof(stream->colour_space));
	assert_int_equal(stream->still, again->still);

	assert_between(stream->buffer_count, 1, 32);
	assert_int_equal((stream->size.width | stream->size.height) & 1, 0);
	assert_true(stream->layout.frame_size >= (size_t)stream->size.width * stream->size.height);
	if (stream->format->raw)
		assert_memory_equal(&stream->size, &mode->size, sizeof(mode->size));
	if (stream->format->jpeg)
		assert_int_equal(stream->colour_space.transfer, TRANSFER_SRGB);
}

/* libcamera validates twice, and configures only if the second time changes nothing. */
static void any_wish_settles_at_once_within_the_nodes(void **state)
{
	struct error error;
	struct cameras *cameras = cameras_load(NULL, &error);

	(void)state;
	assert_non_null(cameras);
	for (uint64_t seed = 0; seed < 5000; seed++) {
		struct topology topology = { .camera = &cameras->list[seed % cameras->count],
					     .format_exists = any_format,
					     .hflip = seed & 8 };

		for (uint64_t i = 0; i <= seed / 16 % 6; i++) {
			struct stream wish = random_stream(random_bits(seed, i));

			topology_add_stream(&topology, &wish);
		}
		topology_settle(&topology);

		struct topology again = settled_again(&topology);

		assert_ptr_equal(topology.mode, again.mode);
		assert_between(__builtin_popcount(topology_streams(&topology, STREAM_RAW)), 0, 1);
		assert_between(__builtin_popcount(topology_streams(&topology, STREAM_STILL)), 0, 1);
		assert_between(__builtin_popcount(topology_streams(&topology, STREAM_LIVE)), 0, 2);
		for (int i = 0; i < topology.stream_count; i++)
			check_stream(&topology.streams[i], &again.streams[i], topology.mode);
	}

	free(cameras);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(any_wish_settles_at_once_within_the_nodes),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
