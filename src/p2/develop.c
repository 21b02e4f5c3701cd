/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The demosaic estimates red or blue less green at each red and blue pixel, along
 * the row and along the column, and keeps the steadier estimate. That gives a full
 * green plane, which is denoised as luma, and two planes of differences at a
 * quarter of the size, which are denoised as chroma and then interpolated.
 *
 * The still path replaces all before the tone curve with a band of tiles.
 */
#include "p2/develop.h"

#include "p2/still.h"
#include "base/pages.h"

/* Cells on each side that the blocks together spoil. They are real pixels, or a mirror image. */
#define HALO 8
/* Kernels read a little before the first plane and after the last. */
#define MARGIN 32

enum feature {
	COLOUR = 1 << 0,
	DENOISE = 1 << 1,
	SHARPEN = 1 << 2,
	STREAM = 1 << 3,
	STILL = 1 << 4,
};

enum ring {
	BALANCED,  /* by phase */
	ESTIMATES, /* along the row, along the column */
	CHOSEN,	   /* the difference, the green at the same place */
	LIMITS,
	CHROMA_NEAR,
	CHROMA_FAR,
	LUMA,	    /* by phase */
	RGB,	    /* by phase and colour */
	BRIGHTNESS, /* by phase */
	DETAIL,	    /* by phase */
	ZERO,
	RING_COUNT,
};

/* A ring holds the rows from its block's newest to the oldest that a later block reads. */
static const struct {
	int rows;
	int planes;
} ring_sizes[RING_COUNT] = {
	[BALANCED] = { 15, 2 }, [ESTIMATES] = { 5, 2 },	   [CHOSEN] = { 11, 2 },
	[LIMITS] = { 8, 1 },	[CHROMA_NEAR] = { 13, 1 }, [CHROMA_FAR] = { 3, 1 },
	[LUMA] = { 1, 2 },	[RGB] = { 2, 6 },	   [BRIGHTNESS] = { 3, 2 },
	[DETAIL] = { 1, 2 },	[ZERO] = { 1, 1 },
};

struct p2_developer {
	const struct p2_source *source;
	const struct p2_kernels *kernels;
	const struct p2_settings *settings;
	unsigned int features;
	/* Entries in a plane, with the halo. */
	int count;
	int first_row;
	int end_row;
	/* The row that the first block does next. */
	int lead_row;
	int16_t *rings[RING_COUNT];

	/* NULL on the stream path. The band's rows are laid out as those of RGB. */
	struct tile *tile;
	still_develop *develop_tile;
	int16_t *band;
	int band_top;
	int band_bottom;

	_Alignas(64) int16_t memory[];
};

static int plane_length(int cells)
{
	return ALIGN_UP(cells + 2 * HALO, FIXED_LANES);
}

struct p2_developer *p2_developer_create(int max_width, bool still, unsigned int cpu)
{
	size_t entries = MARGIN;

	for (int ring = 0; ring < RING_COUNT; ring++)
		entries += (size_t)ring_sizes[ring].rows * ring_sizes[ring].planes *
			   plane_length(max_width / 2);

	struct p2_developer *d = alloc_aligned(sizeof(*d) + sizeof(int16_t) * (entries + MARGIN));

	if (!d || !still)
		return d;

	d->develop_tile = BEST_VARIANT(still_develop, cpu);
	d->tile = pages_alloc(sizeof(*d->tile));
	d->band = pages_alloc(sizeof(int16_t) * TILE_HEIGHT * 6 * plane_length(max_width / 2));
	if (!d->tile || !d->band) {
		p2_developer_destroy(d);
		return NULL;
	}
	return d;
}

void p2_developer_destroy(struct p2_developer *d)
{
	if (!d)
		return;

	pages_free(d->tile);
	pages_free(d->band);
	free(d);
}

static inline int16_t *plane(const struct p2_developer *d, enum ring ring, int y, int index)
{
	/* Rows above the frame are negative, though never by this much. */
	unsigned int slot = (unsigned int)(y + 64) % ring_sizes[ring].rows;

	return d->rings[ring] + (slot * ring_sizes[ring].planes + index) * d->count;
}

static bool is_blue_row(const struct p2_developer *d, int y)
{
	return (y ^ d->source->frame->format.order >> 1) & 1;
}

/* The phase of a row's red or blue pixels. */
static int colour_phase(const struct p2_developer *d, int y)
{
	return (d->source->frame->format.order & 1) ^ is_blue_row(d, y);
}

static const int16_t *noisy_green(const struct p2_developer *d, int y, int phase)
{
	if (!(d->features & COLOUR) || phase != colour_phase(d, y))
		return plane(d, BALANCED, y, phase);
	return plane(d, CHOSEN, y, 1);
}

static const int16_t *clean_difference(const struct p2_developer *d, int y)
{
	if (!(d->features & COLOUR))
		return plane(d, ZERO, 0, 0);
	return d->features & DENOISE ? plane(d, CHROMA_FAR, y, 0) : plane(d, CHOSEN, y, 0);
}

static void balance(struct p2_developer *d, int y)
{
	const struct raw_frame *frame = d->source->frame;
	int width = frame->format.width;
	int origin = d->source->first_cell - HALO;
	int end = d->source->first_cell + d->source->cells + HALO;
	int from = MAX(origin, 0);
	int to = MIN(end, width / 2);
	int frame_y = mirror(y, frame->format.height);

	for (int phase = 0; phase < 2; phase++) {
		const struct p2_gain *gain =
			&d->settings->gains[raw_colour(&frame->format, phase, y)];
		const int16_t *in = corrected_plane(frame, frame_y, phase);
		int16_t *out = plane(d, BALANCED, y, phase);

		/* Left of the frame this reads its margin, which the mirror image replaces. */
		d->kernels->balance(out, in + origin, gain, d->count);
		mirror_cells(out, origin, phase, width, origin, from);
		mirror_cells(out, origin, phase, width, to, end);
	}
}

static void estimate(struct p2_developer *d, int y)
{
	int phase = colour_phase(d, y);
	const int16_t *colour = plane(d, BALANCED, y, phase);
	const int16_t *right = plane(d, BALANCED, y, !phase) + phase;
	const int16_t *across[] = { colour - 1, right - 1, colour, right, colour + 1 };
	const int16_t *down[5];

	for (int n = 0; n < 5; n++)
		down[n] = plane(d, BALANCED, y + n - 2, phase);
	d->kernels->estimate(plane(d, ESTIMATES, y, 0), across, d->count);
	d->kernels->estimate(plane(d, ESTIMATES, y, 1), down, d->count);
}

static void choose(struct p2_developer *d, int y)
{
	static const int rows[] = { 0, -1, 1, -2, 2 };
	struct p2_estimates estimates;

	for (int n = 0; n < 5; n++) {
		int left = rows[n] % 2 ? colour_phase(d, y) - 1 : 0;

		if (n < 3)
			estimates.across[n] = plane(d, ESTIMATES, y + rows[n], 0) + left;
		estimates.down[n] = plane(d, ESTIMATES, y + rows[n], 1) + left;
	}
	d->kernels->choose(plane(d, CHOSEN, y, 0), plane(d, CHOSEN, y, 1),
			   plane(d, BALANCED, y, colour_phase(d, y)), &estimates, d->count);
}

static void find_limits(struct p2_developer *d, int y)
{
	const int16_t *pixels[4];

	for (int n = 0; n < 4; n++)
		pixels[n] = plane(d, BALANCED, y + n / 2, n % 2);
	d->kernels->limit(plane(d, LIMITS, y, 0), pixels, &d->settings->noise, d->count);
}

/* The first pass covers 3x3 cells, and the second 3x3 of those. */
static inline void smooth_chroma(struct p2_developer *d, enum ring to, enum ring from, int y,
				 int pass)
{
	int reach = pass ? 3 : 1;
	const int16_t *above = plane(d, from, y - 2 * reach, 0);
	const int16_t *here = plane(d, from, y, 0);
	const int16_t *below = plane(d, from, y + 2 * reach, 0);
	const int16_t *around[] = { above - reach, above,	  above + reach, here - reach,
				    here + reach,  below - reach, below,	 below + reach };

	d->kernels->smooth(plane(d, to, y, 0), here, around, plane(d, LIMITS, y, 0),
			   d->settings->chroma_shares_q15[is_blue_row(d, y)][pass], d->count);
}

static void smooth_chroma_near(struct p2_developer *d, int y)
{
	smooth_chroma(d, CHROMA_NEAR, CHOSEN, y, 0);
}

static void smooth_chroma_far(struct p2_developer *d, int y)
{
	smooth_chroma(d, CHROMA_FAR, CHROMA_NEAR, y, 1);
}

static const int16_t *clean_green(struct p2_developer *d, int y, int phase)
{
	const int16_t *here = noisy_green(d, y, phase);
	const int16_t *around[8] = { noisy_green(d, y - 1, phase), noisy_green(d, y + 1, phase) };
	int16_t *out = plane(d, LUMA, y, phase);

	if (!(d->features & DENOISE))
		return here;

	for (int n = 0; n < 3; n++) {
		around[2 + n] = noisy_green(d, y + n - 1, !phase) + phase;
		around[5 + n] = around[2 + n] - 1;
	}
	d->kernels->smooth(out, here, around, plane(d, LIMITS, y, 0), d->settings->luma_share_q15,
			   d->count);
	return out;
}

static void encode(struct p2_developer *d, int y)
{
	int16_t *rgb = plane(d, RGB, y, 0);
	struct p2_mosaic mosaic = {
		.phase = colour_phase(d, y),
		.green = { clean_green(d, y, 0), clean_green(d, y, 1) },
		.own = clean_difference(d, y),
		.above = clean_difference(d, y - 1),
		.below = clean_difference(d, y + 1),
	};

	d->kernels->colour(rgb, &mosaic, &d->settings->matrices[is_blue_row(d, y)], d->count);
	d->kernels->tone(rgb, &d->settings->tone, 6 * d->count);
}

static void develop_band(struct p2_developer *d, int y)
{
	struct still_place place = { d->source, .top = y & -STILL_GRID };

	/* Sharpening reads one row more. */
	d->tile->height = MIN(TILE_HEIGHT, ALIGN_UP(d->end_row + 1 - place.top, STILL_GRID));
	d->band_top = place.top;
	d->band_bottom = place.top + d->tile->height;

	for (int cell = 0; cell < d->count; cell += TILE_WIDTH / 2) {
		place.left = 2 * (d->source->first_cell - HALO + cell);
		d->tile->width = MIN(TILE_WIDTH, 2 * (d->count - cell));
		d->develop_tile(d->tile, &place, d->band + cell, d->count);
	}
}

static void encode_still(struct p2_developer *d, int y)
{
	int16_t *rgb = plane(d, RGB, y, 0);
	int count = 6 * d->count;

	if (y >= d->band_bottom)
		develop_band(d, y);
	memcpy(rgb, d->band + (ptrdiff_t)(y - d->band_top) * count, sizeof(*rgb) * count);
	d->kernels->tone(rgb, &d->settings->tone, count);
}

static void find_brightness(struct p2_developer *d, int y)
{
	for (int phase = 0; phase < 2; phase++)
		d->kernels->brightness(plane(d, BRIGHTNESS, y, phase), plane(d, RGB, y, 3 * phase),
				       d->count);
}

static void sharpen(struct p2_developer *d, int y)
{
	const int16_t *rows[] = { plane(d, BRIGHTNESS, y - 1, 0), plane(d, BRIGHTNESS, y, 0),
				  plane(d, BRIGHTNESS, y + 1, 0) };

	d->kernels->sharpen(plane(d, DETAIL, y, 0), rows, &d->settings->sharpen, d->count);
}

#define TOTAL_LAG 14

static const struct block {
	void (*run)(struct p2_developer *d, int y);
	/* Rows behind the first block: its own reach up and down, and that of all before it. */
	int lag;
	unsigned int needs;
} blocks[] = {
	{ balance, 0, STREAM },
	{ estimate, 2, STREAM | COLOUR },
	{ choose, 4, STREAM | COLOUR },
	{ find_limits, 6, STREAM | DENOISE },
	{ smooth_chroma_near, 6, STREAM | COLOUR | DENOISE },
	{ smooth_chroma_far, 12, STREAM | COLOUR | DENOISE },
	{ encode, 13, STREAM },
	{ encode_still, 13, STILL },
	{ find_brightness, 13, SHARPEN },
	{ sharpen, TOTAL_LAG, SHARPEN },
};

static void advance(struct p2_developer *d)
{
	const struct p2_source *source = d->source;
	int next_y = mirror(d->lead_row + 2, source->frame->format.height);

	for (size_t i = 0; i < ARRAY_SIZE(blocks); i++) {
		int y = d->lead_row - blocks[i].lag;
		bool has_input = y >= d->first_row - TOTAL_LAG + blocks[i].lag;

		if (has_input && !(blocks[i].needs & ~d->features))
			blocks[i].run(d, y);
		for (int phase = 0; phase < 2 && !d->tile; phase++)
			prefetch_part(corrected_plane(source->frame, next_y, phase) +
					      source->first_cell,
				      sizeof(int16_t) * source->cells, i, ARRAY_SIZE(blocks));
	}
	d->lead_row++;
}

void p2_develop_begin(struct p2_developer *d, const struct p2_source *source, int y, int bottom)
{
	int16_t *memory = d->memory + MARGIN;

	d->source = source;
	d->kernels = source->kernels;
	d->settings = source->settings;
	d->features = (source->frame->format.order != CFA_MONO ? COLOUR : 0) |
		      (d->settings->denoise ? DENOISE : 0) |
		      (d->settings->sharpen.amount_q13 ? SHARPEN : 0) | (d->tile ? STILL : STREAM);
	d->count = plane_length(source->cells);
	d->first_row = y;
	d->end_row = bottom;
	d->band_bottom = INT32_MIN;
	d->lead_row = y - TOTAL_LAG;

	for (int ring = 0; ring < RING_COUNT; ring++) {
		d->rings[ring] = memory;
		memory += ring_sizes[ring].rows * ring_sizes[ring].planes * d->count;
	}
	memset(d->rings[ZERO], 0, sizeof(int16_t) * d->count);

	while (d->lead_row < y + TOTAL_LAG)
		advance(d);
}

struct p2_picture p2_develop_row(struct p2_developer *d)
{
	int y = d->lead_row - TOTAL_LAG;
	bool sharpened = d->features & SHARPEN;
	struct p2_picture picture;

	advance(d);
	for (int phase = 0; phase < 2; phase++) {
		for (int c = 0; c < 3; c++)
			picture.rgb[phase][c] = plane(d, RGB, y, 3 * phase + c) + HALO;
		picture.detail[phase] =
			(sharpened ? plane(d, DETAIL, y, phase) : plane(d, ZERO, 0, 0)) + HALO;
	}
	return picture;
}
