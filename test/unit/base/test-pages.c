/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "base/pages.h"

#include "base/util.h"

#include "unit.h"

static void blocks_are_zeroed_aligned_and_apart(void **state)
{
	/* Either side of where the heap ends, and of where a tail gets a huge page. */
	static const size_t sizes[] = { 1, 524287, 524288, 2097152, 2097153, 2621439, 2621440 };
	uint8_t *blocks[ARRAY_SIZE(sizes)];

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(sizes); i++) {
		blocks[i] = pages_alloc(sizes[i]);
		assert_non_null(blocks[i]);
		assert_int_equal((uintptr_t)blocks[i] % 64, 0);
		assert_int_equal(blocks[i][0], 0);
		assert_int_equal(memcmp(blocks[i], blocks[i] + 1, sizes[i] - 1), 0);
		memset(blocks[i], (int)i + 1, sizes[i]);
	}

	for (size_t i = 0; i < ARRAY_SIZE(sizes); i++) {
		assert_int_equal(blocks[i][0], i + 1);
		assert_int_equal(blocks[i][sizes[i] - 1], i + 1);
		pages_free(blocks[i]);
	}
	assert_null(pages_alloc(SIZE_MAX - 1));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(blocks_are_zeroed_aligned_and_apart),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
