/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The cosine transform of eight points, on eight lines at once. Each way has a gain of sqrt(8). */
#pragma once

#include "p1/tile.h"

#define COSINE_POINTS 8

/* Frequencies 2 and 6, from the even part. It is its own transpose, as is the next. */
TILE_INLINE void cosine_even(vec *first, vec *second, vec a, vec b)
{
	/* sqrt(2) times the cosine and sine of pi / 8 */
	*first = 1.30656296f * a + 0.54119610f * b;
	*second = 0.54119610f * a - 1.30656296f * b;
}

/* Frequencies 1, 3, 5 and 7, by turning the odd part through 3 pi / 16 and pi / 16. */
TILE_INLINE void cosine_odd(vec out[4], vec d0, vec d1, vec d2, vec d3)
{
	vec a = 0.83146961f * d0 - 0.55557023f * d3;
	vec b = 0.55557023f * d0 + 0.83146961f * d3;
	vec p = 0.98078528f * d1 - 0.19509032f * d2;
	vec q = 0.19509032f * d1 + 0.98078528f * d2;

	out[0] = (a + q) + (b + p);
	out[1] = 1.41421356f * (a - q);
	out[2] = 1.41421356f * (b - p);
	out[3] = (a + q) - (b + p);
}

TILE_INLINE void cosine_forward(vec v[COSINE_POINTS])
{
	vec sums[] = { v[0] + v[7], v[1] + v[6], v[2] + v[5], v[3] + v[4] };
	vec odd[4];

	cosine_odd(odd, v[0] - v[7], v[1] - v[6], v[2] - v[5], v[3] - v[4]);
	v[0] = (sums[0] + sums[3]) + (sums[1] + sums[2]);
	v[4] = (sums[0] + sums[3]) - (sums[1] + sums[2]);
	cosine_even(&v[2], &v[6], sums[0] - sums[3], sums[1] - sums[2]);
	for (int n = 0; n < 4; n++)
		v[2 * n + 1] = odd[n];
}

TILE_INLINE void cosine_inverse(vec v[COSINE_POINTS])
{
	vec outer, inner, odd[4];

	cosine_odd(odd, v[1], v[3], v[5], v[7]);
	cosine_even(&outer, &inner, v[2], v[6]);

	vec even[] = { (v[0] + v[4]) + outer, (v[0] - v[4]) + inner, (v[0] - v[4]) - inner,
		       (v[0] + v[4]) - outer };

	for (int n = 0; n < 4; n++) {
		v[n] = even[n] + odd[n];
		v[7 - n] = even[n] - odd[n];
	}
}

/* Exchange vectors and lanes. */
TILE_INLINE void cosine_transpose(vec v[COSINE_POINTS])
{
	vec ones[COSINE_POINTS], twos[COSINE_POINTS];

	for (int n = 0; n < COSINE_POINTS; n += 2) {
		ones[n] = __builtin_shufflevector(v[n], v[n + 1], 0, 8, 1, 9, 4, 12, 5, 13);
		ones[n + 1] = __builtin_shufflevector(v[n], v[n + 1], 2, 10, 3, 11, 6, 14, 7, 15);
	}
	for (int n = 0; n < COSINE_POINTS; n += 2) {
		vec a = ones[(n & 4) + (n & 2) / 2], b = ones[(n & 4) + (n & 2) / 2 + 2];

		twos[n] = __builtin_shufflevector(a, b, 0, 1, 8, 9, 4, 5, 12, 13);
		twos[n + 1] = __builtin_shufflevector(a, b, 2, 3, 10, 11, 6, 7, 14, 15);
	}
	for (int n = 0; n < 4; n++) {
		v[n] = __builtin_shufflevector(twos[n], twos[n + 4], 0, 1, 2, 3, 8, 9, 10, 11);
		v[n + 4] =
			__builtin_shufflevector(twos[n], twos[n + 4], 4, 5, 6, 7, 12, 13, 14, 15);
	}
}
