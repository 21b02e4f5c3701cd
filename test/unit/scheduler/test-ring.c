/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The ring of past frames. */
#include "scheduler/nodes/ring.h"
#include "unit.h"

static const struct raw_format format = { .width = 64, .height = 64, .bits = 10 };

/* Frame n is read out at time 100 n. */
static struct slot *add_frame(struct ring *ring, int sequence)
{
	struct slot *slot = ring_next(ring);

	slot->frame.sensor =
		(struct sensor_frame){ .sequence = sequence, .readout_ns = 100 * sequence };
	return slot;
}

static void keeps_the_last_three_frames(void **state)
{
	struct ring *ring = ring_create(&format, NULL, true);

	(void)state;
	for (int i = 0; i < 20; i++)
		add_frame(ring, i);

	assert_int_equal(ring_find(ring, 5000)->frame.sensor.sequence, 19);
	assert_int_equal(ring_find(ring, 1899)->frame.sensor.sequence, 18);
	assert_int_equal(ring_find(ring, 1700)->frame.sensor.sequence, 17);
	assert_null(ring_find(ring, 1699));

	ring_clear(ring);
	assert_null(ring_find(ring, 5000));
	ring_destroy(ring);
}

static void held_frames_stay_and_leave_a_slot_for_the_stream(void **state)
{
	struct ring *ring = ring_create(&format, NULL, false);
	struct slot *held[RING_MAX_SLOTS] = { NULL };
	int count = 0;

	(void)state;
	for (; ring_room(ring); count++)
		ring_hold(ring, held[count] = add_frame(ring, count));
	for (int i = 0; i < 50; i++)
		add_frame(ring, 100 + i);

	assert_int_equal(count, RING_MAX_SLOTS - 1);
	for (int i = 0; i < count; i++)
		assert_int_equal(held[i]->frame.sensor.sequence, i);

	ring_release(ring, held[3]);
	assert_int_equal(ring_room(ring), 1);
	assert_ptr_equal(ring_next(ring), held[3]);
	ring_destroy(ring);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(keeps_the_last_three_frames),
		cmocka_unit_test(held_frames_stay_and_leave_a_slot_for_the_stream),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
