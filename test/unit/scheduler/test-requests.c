/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The order in which buffers and requests come back. */
#include "scheduler/requests.h"
#include "unit.h"

#define DONE (-1)

static struct request_queue queue;
static struct request requests[3];

static void ignore(void *context)
{
	(void)context;
}

/* The first has two streams and the others one. The last still waits for a frame. */
static int set_up(void **state)
{
	(void)state;
	request_queue_init(&queue, ignore, NULL);
	for (int i = 0; i < 3; i++) {
		requests[i] = (struct request){ .streams = i ? 1 : 3 };
		request_queue_push(&queue, &requests[i]);
	}

	for (int i = 0; i < 2; i++) {
		request_queue_advance(&queue);
		request_queue_deliver(&queue, &requests[i], 1, (struct delivery){ .sequence = i });
	}
	return 0;
}

static void expect_news(const struct request *request, int stream)
{
	int taken = stream;

	assert_ptr_equal(request_queue_take(&queue, &taken), request);
	assert_int_equal(taken, stream);
}

static void buffers_overtake_a_still_and_requests_do_not(void **state)
{
	(void)state;
	expect_news(&requests[0], 0);
	expect_news(&requests[1], 0);
	expect_news(NULL, 0);

	request_queue_deliver(&queue, &requests[0], 2, (struct delivery){ 0 });
	expect_news(&requests[0], 1);
	expect_news(&requests[0], DONE);
	expect_news(&requests[1], DONE);
	expect_news(NULL, 0);
	assert_ptr_equal(request_queue_peek(&queue, NULL), &requests[2]);
}

static void cancelling_spares_the_requests_that_are_filled(void **state)
{
	(void)state;
	request_queue_cancel(&queue);
	for (int i = 0; i < 3; i++) {
		if (i < 2)
			expect_news(&requests[i], 0);
		expect_news(&requests[i], DONE);
		assert_int_equal(requests[i].cancelled, i != 1);
	}

	expect_news(NULL, 0);
	assert_null(request_queue_peek(&queue, NULL));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test_setup(buffers_overtake_a_still_and_requests_do_not, set_up),
		cmocka_unit_test_setup(cancelling_spares_the_requests_that_are_filled, set_up),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
