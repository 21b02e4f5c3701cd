/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The raw stream: the sensor's codes in the application's format. */
#include "p1/stage.h"

#define ROWS_PER_JOB 64

struct raw_job {
	const struct raw_frame *raw;
	int bits;
	bool packed;
	uint8_t *output;
	size_t stride;
};

/* One of the two is 0. */
struct shifts {
	int left;
	int right;
};

static inline uint16_t shifted(uint16_t code, struct shifts shifts)
{
	return (uint16_t)(code << shifts.left) >> shifts.right;
}

static void write_bytes(uint8_t *restrict out, const uint16_t *codes, struct shifts shifts,
			int width)
{
	for (int x = 0; x < width; x++)
		out[x] = shifted(codes[x], shifts);
}

static void write_words(uint8_t *restrict out, const uint16_t *codes, struct shifts shifts,
			int width)
{
	for (ptrdiff_t x = 0; x < width; x++) {
		out[2 * x] = shifted(codes[x], shifts);
		out[2 * x + 1] = shifted(codes[x], shifts) >> 8;
	}
}

/* A CSI-2 group is the high byte of each pixel, then all their low bits, first pixel lowest. */
static inline uint8_t *write_group(uint8_t *out, const uint16_t *codes, struct shifts shifts,
				   int pixels, int low_bits)
{
	uint32_t low = 0;

	for (int i = 0; i < pixels; i++) {
		uint32_t code = shifted(codes[i], shifts);

		*out++ = code >> low_bits;
		low |= (code & ((1u << low_bits) - 1)) << (i * low_bits);
	}
	for (int bit = 0; bit < pixels * low_bits; bit += 8)
		*out++ = low >> bit;
	return out;
}

static inline void write_packed(uint8_t *restrict out, const uint16_t *codes, struct shifts shifts,
				int width, int pixels, int low_bits)
{
	int x = 0;

	for (; x + pixels <= width; x += pixels)
		out = write_group(out, codes + x, shifts, pixels, low_bits);
	if (x < width)
		write_group(out, (uint16_t[4]){ codes[x], codes[x + 1] }, shifts, pixels, low_bits);
}

static void write_rows(void *context, int index, int thread)
{
	const struct raw_job *job = context;
	const struct raw_format *format = &job->raw->format;
	struct shifts shifts = { MAX(job->bits - format->bits, 0),
				 MAX(format->bits - job->bits, 0) };
	int end = MIN((index + 1) * ROWS_PER_JOB, format->height);

	(void)thread;
	for (int y = index * ROWS_PER_JOB; y < end; y++) {
		const uint16_t *codes = raw_row(job->raw, y);
		uint8_t *out = job->output + y * job->stride;

		if (job->bits == 8)
			write_bytes(out, codes, shifts, format->width);
		else if (!job->packed)
			write_words(out, codes, shifts, format->width);
		else if (job->bits == 10)
			write_packed(out, codes, shifts, format->width, 4, 2);
		else if (job->bits == 12)
			write_packed(out, codes, shifts, format->width, 2, 4);
		else
			write_packed(out, codes, shifts, format->width, 4, 6);
	}
}

void p1_write_raw(struct p1 *p1, const struct raw_frame *raw, int bits, bool packed,
		  uint8_t *output, size_t stride)
{
	struct raw_job job = { raw, bits, packed, output, stride };

	pool_run(p1->pool, DIV_ROUND_UP(raw->format.height, ROWS_PER_JOB), write_rows, &job);
}
