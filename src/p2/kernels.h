/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * P2's inner loops. Every variant gives the same bits.
 *
 * Up to the tone curve a row is two planes of 16-bit entries, as in p1/corrected.h,
 * and `count` is in cells and a multiple of FIXED_LANES. After it, rows are bytes.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "p1/corrected.h"
#include "p1/fixed.h"
#include "p2/p2.h"

/* Linear levels, after white balance. */
#define P2_WHITE 8192
#define P2_MIN (-2048)
/* Eight differences of this size still sum in 16 bits. */
#define P2_MAX_LIMIT (INT16_MAX / 8)
/* Encoded levels, after the tone curve, are bytes with this many more bits. */
#define P2_ENCODED_BITS 6
#define P2_ENCODED_WHITE (255 << P2_ENCODED_BITS)

/* A gain under 1 would leave clipped pixels grey, so from here they rise to white. */
#define P2_RAMP_START (CORRECTED_WHITE - 1024)
#define P2_RAMP_SHIFT 4

/* level = min(clamp(pixel, low, high) * 2^shift * gain + ramp, P2_WHITE) */
struct p2_gain {
	int16_t low;
	int16_t high;
	int16_t shift;
	int16_t gain_q15;
	int16_t ramp_q15;
};

/*
 * Colour differences (red or blue, less green) around a row. Only the places that
 * are not green have them. Those of the rows above and below are diagonal to this
 * row's: entries i and i + 1 of these pointers lie to the left and right of i.
 */
struct p2_estimates {
	/* Estimated along the rows: this row, then one up and one down. */
	const int16_t *across[3];
	/* Estimated along the columns: the same, then two up and two down. */
	const int16_t *down[5];
};

/* What the full colour of a row is made from. */
struct p2_mosaic {
	/* The phase of the row's red or blue pixels. */
	int phase;
	/* By phase. */
	const int16_t *green[2];
	/* Colour differences of this row's colour, and of the other one. */
	const int16_t *own;
	const int16_t *above;
	const int16_t *below;
};

/* Red, green and blue, each from twice the green, own difference and other difference. */
struct p2_matrix {
	int16_t q15[3][3];
};

/*
 * The tone curve is straight between knots, which are four times closer below
 * each of three bends. A sum of the level clipped at each bend, and at white,
 * gives the position among the knots.
 */
#define P2_TONE_KNOTS 32
#define P2_TONE_TERMS 4
#define P2_TONE_SHARE_BITS 10

struct p2_tone {
	int16_t limits[P2_TONE_TERMS];
	int16_t weights[P2_TONE_TERMS];
	/* The low and high bytes of the level at each knot, and of the rise to the next. */
	uint8_t levels[2][P2_TONE_KNOTS];
	uint8_t rises[2][P2_TONE_KNOTS];
};

/* Half of white is more than any picture needs, and keeps sums within 16 bits. */
#define P2_MAX_DETAIL 8192

struct p2_sharpen {
	int16_t threshold;
	int16_t amount_q13;
};

/* An encoded row, and the detail that sharpening adds to each colour. Both by phase. */
struct p2_picture {
	const int16_t *rgb[2][3];
	const int16_t *detail[2];
};

/* The bytes that a plane may hold. */
struct p2_range {
	uint8_t low;
	uint8_t high;
};

struct p2_yuv {
	/* From red, green, blue and detail. */
	int16_t luma_q15[4];
	int16_t chroma_q15[2][3];
	struct p2_range luma_range;
};

/* The scaler's weights are in 64ths. They sum to 64, and their magnitudes to at most 128. */
#define P2_WEIGHT_BITS 6
#define P2_MAX_TAPS 16
/* The scaler's kernels may run on to a multiple of this many bytes. */
#define P2_BYTE_LANES 32

/* A filter along a row. Neighbouring starts are 0 to 4 apart. */
struct p2_filter {
	/* A multiple of 4. */
	int taps;
	/* The number of outputs, rounded up to P2_BYTE_LANES. */
	int pitch;
	int32_t *starts;
	/* Tap t of output x is at [t / 4 * pitch + x][t % 4]. */
	int8_t (*weights)[4];
	/* Where output x has its first four taps, counted from the start of output x & ~3. */
	uint8_t (*places)[4];
};

/* 31 / 255 and 63 / 255. */
#define P2_TO_5_BITS_Q15 3984
#define P2_TO_6_BITS_Q15 8096

/* Interleaves planes of bytes into `count` pixels of any alignment, and writes no more. */
typedef void p2_pack(uint8_t *out, const uint8_t *const planes[3], int count);

struct p2_packers {
	/* Two planes, in their order. */
	p2_pack *pairs;
	/* Y, and Cb and Cr of half the width. */
	p2_pack *yuyv;
	/* Three planes in their order, and the same followed by 255. */
	p2_pack *triples;
	p2_pack *quads;
	p2_pack *rgb565;
};

struct p2_kernels {
	void (*balance)(int16_t *out, const int16_t *in, const struct p2_gain *gain, int count);

	/*
	 * Estimate colour less green from five pixels in a line: colour, green, the
	 * pixel itself, green and colour.
	 */
	void (*estimate)(int16_t *out, const int16_t *const line[5], int count);

	/*
	 * Take the estimate from the direction in which it varies less, and
	 * the green it implies.
	 */
	void (*choose)(int16_t *difference, int16_t *green, const int16_t *colour,
		       const struct p2_estimates *estimates, int count);

	/* The noise limit at the brightest of four pixels, which one dark outlier cannot lower. */
	void (*limit)(int16_t *out, const int16_t *const pixels[4], const struct noise_limit *noise,
		      int count);

	/* Average each entry with eight others, each first brought within a share of its limit. */
	void (*smooth)(int16_t *out, const int16_t *in, const int16_t *const around[8],
		       const int16_t *limits, int16_t share_q15, int count);

	/* Fill in the differences and apply the matrix. `out` is by phase, colour and cell. */
	void (*colour)(int16_t *out, const struct p2_mosaic *mosaic, const struct p2_matrix *matrix,
		       int count);

	/* Encode in place. Here `count` is a multiple of 2 * FIXED_LANES. */
	void (*tone)(int16_t *levels, const struct p2_tone *tone, int count);

	/* (red + 2 green + blue) / 4, of three planes that follow one another. */
	void (*brightness)(int16_t *out, const int16_t *rgb, int count);

	/* The detail to add to `rows[1]`. In each row the odd plane follows the even one. */
	void (*sharpen)(int16_t *detail, const int16_t *const rows[3],
			const struct p2_sharpen *sharpen, int count);

	/* Make rows of bytes. Cb and Cr have one byte for each cell. */
	void (*to_rgb)(uint8_t *const out[3], const struct p2_picture *picture, int count);
	void (*to_yuv)(uint8_t *const out[3], const struct p2_picture *picture,
		       const struct p2_yuv *yuv, int count);

	/* A weighted sum of an even number of rows. */
	void (*scale_vertical)(uint8_t *out, const uint8_t *const *rows, const int8_t *weights,
			       int taps, struct p2_range range, int count);

	/* Fills `filter->pitch` bytes. May read 16 bytes past the last tap. */
	void (*scale_horizontal)(uint8_t *out, const uint8_t *in, const struct p2_filter *filter,
				 struct p2_range range);

	struct p2_packers pack;
};

/* Fill the table with the best kernels that the `cpu` flags allow. */
void p2_kernels_init(struct p2_kernels *kernels, unsigned int cpu);

/* Each file of kernels sets its own entries. */
void p2_output_kernels_init(struct p2_kernels *kernels);
void p2_kernels_override_avx2(struct p2_kernels *kernels);
void p2_kernels_override_avx512(struct p2_kernels *kernels);
void p2_output_kernels_override_avx2(struct p2_kernels *kernels);
void p2_kernels_override_neon(struct p2_kernels *kernels);
void p2_output_kernels_override_neon(struct p2_kernels *kernels);

/* Other variants leave rows shorter than a vector to these. */
extern const struct p2_packers p2_packers_c;
