/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The reference for P1's kernels. */
#include "p1/kernels.h"

#include "base/cpu.h"

static inline int16_t level_of(uint16_t code, const struct p1_levels *levels)
{
	int16_t above = max16(MIN(code, (uint16_t)levels->white), levels->low) - levels->black;

	return mul_q15(above * (1 << levels->shift) - levels->fraction, levels->scale_q15);
}

static void unpack(int16_t *restrict even, int16_t *restrict odd, const uint16_t *codes, bool pairs,
		   const struct p1_levels *levels, int count)
{
	if (pairs) {
		for (int i = 0; i < count; i++) {
			even[i] = level_of(codes[2 * i - (i & 1)], levels);
			odd[i] = level_of(codes[2 * i - (i & 1) + 2], levels);
		}
		return;
	}

	for (ptrdiff_t i = 0; i < count; i++) {
		even[i] = level_of(codes[2 * i], levels);
		odd[i] = level_of(codes[2 * i + 1], levels);
	}
}

static void mend(int16_t *restrict out, const int16_t *const rows[3],
		 const struct noise_limit *limit, int count)
{
	for (int i = 0; i < count; i++) {
		int16_t low = min16(rows[1][i - 1], rows[1][i + 1]);
		int16_t high = max16(rows[1][i - 1], rows[1][i + 1]);

		for (int dx = -1; dx <= 1; dx++) {
			low = min16(low, min16(rows[0][i + dx], rows[2][i + dx]));
			high = max16(high, max16(rows[0][i + dx], rows[2][i + dx]));
		}

		int16_t pixel = rows[1][i];
		int16_t nearest = clamp16(pixel, low, high);

		out[i] = abs(pixel - nearest) > noise_limit_at(limit, nearest) ? nearest : pixel;
	}
}

static void shade(int16_t *restrict out, const int16_t *in, const int16_t *above,
		  const int16_t *below, int16_t share_q15, int count)
{
	for (int i = 0; i < count; i++) {
		int16_t gain = above[i] + mul_q15(below[i] - above[i], share_q15);
		int level = (in[i] * gain + (1 << (P1_GAIN_BITS - 1))) >> P1_GAIN_BITS;

		level = CLAMP(level, CORRECTED_MIN, CORRECTED_WHITE);
		out[i] = in[i] > P1_SATURATED ? CORRECTED_WHITE : level;
	}
}

static void blend(int16_t *restrict out, const int16_t *const *rows, const int16_t *weights,
		  int taps, int count)
{
	for (int i = 0; i < count; i++) {
		int sum = 1 << (P1_WEIGHT_BITS - 1);

		for (int tap = 0; tap < taps; tap++)
			sum += rows[tap][i] * weights[tap];
		out[i] = sum >> P1_WEIGHT_BITS;
	}
}

static void split(int16_t *restrict even, int16_t *restrict odd, const int16_t *in, int count)
{
	for (ptrdiff_t i = 0; i < count; i++) {
		even[i] = in[2 * i];
		odd[i] = in[2 * i + 1];
	}
}

static void mean(int16_t *restrict out, const int16_t *a, const int16_t *b, int count)
{
	for (int i = 0; i < count; i++)
		out[i] = (a[i] + b[i]) >> 1;
}

static void sum(const struct p1_columns *columns, const int16_t *const cells[4], int count)
{
	for (int i = 0; i < count; i++) {
		int16_t top =
			max16(max16(cells[0][i], cells[1][i]), max16(cells[2][i], cells[3][i]));
		int kept = top > P1_CLIPPED ? 0 : -1;

		columns->sums[0][i] += cells[0][i] & kept;
		columns->sums[1][i] += (cells[1][i] + cells[2][i]) & kept;
		columns->sums[2][i] += cells[3][i] & kept;
		columns->sums[3][i] += 1 + kept;
	}
}

static void focus(float *restrict energy, const int16_t *green, const int16_t *a, const int16_t *b,
		  int count)
{
	for (int i = 0; i < count; i++) {
		int16_t from_a = green[i] - a[i];
		int16_t from_b = green[i] - b[i];

		energy[i] += (float)(from_a * from_a + from_b * from_b);
	}
}

void p1_kernels_init(struct p1_kernels *kernels, unsigned int cpu)
{
	*kernels = (struct p1_kernels){
		.unpack = unpack,
		.mend = mend,
		.shade = shade,
		.blend = blend,
		.split = split,
		.mean = mean,
		.sum = sum,
		.focus = focus,
	};

#if HAVE_AVX2
	if (cpu & CPU_AVX2)
		p1_kernels_override_avx2(kernels);
	if (cpu & CPU_AVX512)
		p1_kernels_override_avx512(kernels);
#elif HAVE_NEON
	if (cpu & CPU_NEON)
		p1_kernels_override_neon(kernels);
#else
	(void)cpu;
#endif
}
