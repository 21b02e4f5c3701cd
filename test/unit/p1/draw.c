/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "draw.h"

#include "base/random.h"
#include "base/util.h"

int rig_draw(uint64_t *key, int low, int high)
{
	*key = random_bits(*key, 0);
	return low + (int)(*key % (high - low + 1));
}

void rig_draw_floats(uint64_t *key, void *floats, size_t size, double low, double high, bool wild)
{
	static const float odd[] = { NAN, INFINITY, -INFINITY, 0, -1, 1e-30f, 1e30f };

	for (size_t i = 0; i < size / sizeof(float); i++) {
		int choice = rig_draw(key, 0, 3 * ARRAY_SIZE(odd));

		((float *)floats)[i] = wild && choice < (int)ARRAY_SIZE(odd)
					       ? odd[choice]
					       : lerp(low, high, random_uniform(*key, 1));
	}
}
