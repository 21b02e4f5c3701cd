/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The still's denoiser. In overlapping blocks of 8x8, the cosine coefficients that
 * the noise model can explain are taken for noise and subtracted. That is done first
 * on a picture of a quarter the size, for the blotches, and then at full size.
 */
#include "p2/cosine.h"
#include "p2/still.h"

/* Blocks start this far apart, and small pictures are this much smaller. */
#define STEP 4
#define SMALL_HALO (TILE_HALO / STEP)
/* Enlarging reads this many small pixels around the tile. */
#define SMALL_MARGIN 2
#define SMALL_CORNER (-SMALL_MARGIN * (TILE_PITCH + 1))
#define SMALL_PITCH (TILE_WIDTH / STEP + 2 * SMALL_HALO)

/* Shares of the squared threshold, whose product across and down gives a coefficient's. */
static const struct {
	float small[COSINE_POINTS];
	float full[COSINE_POINTS];
} spectra[] = {
	/* Luma's noise is nearly white until it is reduced. */
	{ { 1, 1, 0.9f, 0.8f, 0.65f, 0.55f, 0.45f, 0.4f },
	  { 0.9f, 0.9f, 1, 1, 1, 1, 0.85f, 0.7f } },
	/* The demosaic has left the chromas little fine noise, and blotches of colour offend. */
	{ { 1.4f, 1.4f, 1.3f, 1.15f, 0.95f, 0.8f, 0.7f, 0.6f },
	  { 1.1f, 0.9f, 0.75f, 0.6f, 0.5f, 0.5f, 0.5f, 0.5f } },
};

enum {
	SMALL = STILL_SPARE,
	WIDENED,
};

/* The small pictures lie one below another in their plane, and two abreast. */
enum small_picture {
	SMALL_CHANNELS,
	/* Of the mosaic's pixels, at a quarter of the size and at a sixteenth. */
	VARIANCE = 3,
	SMALL_VARIANCE,
	SMALL_NOISE,
};

static float *small_picture(struct tile *tile, int index)
{
	ptrdiff_t row = index / 2 * (TILE_HEIGHT / STEP + 2 * SMALL_HALO) + SMALL_HALO;

	return (float *)tile->planes[SMALL] + row * TILE_PITCH + index % 2 * (TILE_PITCH / 2) +
	       TILE_HALO;
}

/* The point of the shading grid that is nearest to a pixel. */
static int grid_point(int position, int size, bool flipped, int points)
{
	int point = (CLAMP(position, 0, size) * (points - 1) + size / 2) / size;

	return flipped ? points - 1 - point : point;
}

/* A triangle of twice STEP, from two pixels before a small pixel to two after it. */
static const float triangle[2 * STEP] = { 1 / 16.0f, 3 / 16.0f, 5 / 16.0f, 7 / 16.0f,
					  7 / 16.0f, 5 / 16.0f, 3 / 16.0f, 1 / 16.0f };

/* One small row of each place of a cell, but for its first and last pixel. */
static void average_places(float places[4][SMALL_PITCH], const float *in, int count)
{
	float rows[2][TILE_PITCH] = { { 0 } };

	for (int x = 0; x < STEP * count; x += TILE_LANES) {
		vec sums[2] = { { 0 } };

		for (int tap = 0; tap < 2 * STEP; tap++)
			sums[tap % 2] += triangle[tap] * vec_load(in + (tap - 2) * TILE_PITCH + x);
		vec_store(rows[0] + x, sums[0]);
		vec_store(rows[1] + x, sums[1]);
	}

	for (ptrdiff_t n = 0; n < 2; n++) {
		for (int x = 1; x < count - 1; x++) {
			float sums[2] = { 0 };

			for (int tap = 0; tap < 2 * STEP; tap++)
				sums[tap % 2] += triangle[tap] * rows[n][STEP * x + tap - 2];
			places[2 * n][x] = sums[0];
			places[2 * n + 1][x] = sums[1];
		}
	}
}

/* The noise of the roots, averaged over a cell, where P1 has applied the gain `shading`. */
TILE_INLINE vec cell_variance(const struct p2_still_settings *still, const vec rgb[3], vec shading)
{
	vec sum = { 0 };

	for (int c = 0; c < 3; c++) {
		vec level = green_level(rgb[c], still->pedestal);

		level = 0.5f * (level + vec_abs(level));
		sum += (shading * still->constants[c] + level * still->slopes[c]) /
		       (level + still->pedestal);
	}
	return sum * shading * (0.25f / GREEN_LEVEL_PER_SQUARE);
}

/* Average the mosaic into the small channels, and find how noisy it is. */
static void reduce(struct tile *tile, const struct still_place *place)
{
	const struct p2_source *source = place->source;
	const struct raw_format *format = &source->frame->format;
	/* Its place in a cell. Blue is opposite. */
	int red = tile->order == CFA_MONO ? 0 : (int)tile->order;
	int count = tile->width / STEP + 2 * SMALL_HALO;
	int grid_xs[SMALL_PITCH] = { 0 };
	float places[4][SMALL_PITCH] = { { 0 } };
	float shading[SMALL_PITCH] = { 0 };

	for (int x = 0; x < count; x++)
		grid_xs[x] = grid_point(place->left + STEP * (x - SMALL_HALO), format->width,
					format->hflip, SIMCAM_SHADING_X);

	for (int y = -SMALL_MARGIN - STEP; y < tile->height / STEP + SMALL_MARGIN + STEP; y++) {
		int grid_y = grid_point(place->top + STEP * y, format->height, format->vflip,
					SIMCAM_SHADING_Y);
		ptrdiff_t row = y * TILE_PITCH - SMALL_HALO;

		average_places(places, tile_plane(tile, GREEN_MOSAIC) + STEP * row, count);
		for (int x = 0; x < count; x++)
			shading[x] = source->shading[grid_y][grid_xs[x]];

		for (int x = 0; x < count; x += TILE_LANES) {
			vec r = vec_load(places[red] + x), b = vec_load(places[red ^ 3] + x);
			vec g = 0.5f *
				(vec_load(places[red ^ 1] + x) + vec_load(places[red ^ 2] + x));
			vec results[] = { 0.25f * (r + b) + 0.5f * g, g - 0.5f * (r + b),
					  0.5f * (b - r),
					  cell_variance(&source->settings->still,
							(vec[]){ r, g, b },
							vec_load(shading + x)) };

			for (int n = SMALL_CHANNELS; n <= VARIANCE; n++)
				vec_store(small_picture(tile, n) + row + x, results[n]);
		}
	}
}

static void reduce_variance(struct tile *tile)
{
	const float *variances = small_picture(tile, VARIANCE) + SMALL_CORNER;

	for (ptrdiff_t y = -1; y < tile->height / (STEP * STEP) + 2; y++) {
		for (ptrdiff_t x = -1; x < tile->width / (STEP * STEP) + 2; x++) {
			const float *in = variances + STEP * (y * TILE_PITCH + x);
			float sum = 0;

			for (int n = 0; n < STEP; n++, in += TILE_PITCH)
				sum += (in[0] + in[1]) + (in[2] + in[3]);
			/* The mean of 16 variances, for a mean of 16 pixels. */
			small_picture(tile, SMALL_VARIANCE)[y * TILE_PITCH + x] = sum / (16 * 16);
		}
	}
}

/* Pixels whose noise is to be found, and all that lie within STEP of them. */
struct patch {
	const float *pixels;
	/* One for each STEP x STEP pixels. */
	const float *variances;
	float *noise;
	/* Multiples of STEP. */
	int width;
	int height;
	/* The squared threshold, in variances. */
	float threshold;
	const float *spectrum;
};

/* A block counts most in its middle. Weights STEP apart add up to the inverse of the gain. */
static const float window[COSINE_POINTS] = { 0.15f / 8, 0.38f / 8, 0.62f / 8, 0.85f / 8,
					     0.85f / 8, 0.62f / 8, 0.38f / 8, 0.15f / 8 };

/* `columns` hold vertical frequencies. Add the noise of the block that starts there. */
TILE_INLINE void sift_block(vec *noise, const vec *columns, const vec *scales, float variance,
			    float threshold)
{
	vec v[COSINE_POINTS], powers[COSINE_POINTS], sum = { 0 };

	for (int n = 0; n < COSINE_POINTS; n++)
		v[n] = columns[n];
	cosine_forward(v);
	/* The block's mean is never noise. */
	v[0] = vec_keep((vec_mask){ 0, -1, -1, -1, -1, -1, -1, -1 }, v[0]);

	for (int n = 0; n < COSINE_POINTS; n++) {
		powers[n] = v[n] * v[n] * scales[n];
		sum += powers[n];
	}
	sum += __builtin_shufflevector(sum, sum, 4, 5, 6, 7, 0, 1, 2, 3);
	sum += __builtin_shufflevector(sum, sum, 2, 3, 0, 1, 6, 7, 4, 5);

	/* In a block no busier than noise, a coefficient that stands out is likely chance. */
	float busy = (sum[0] + sum[1]) / (128 * variance);
	float scale = CLAMP(busy, 0.6f, 1.3f) / (threshold * variance);

	for (int n = 0; n < COSINE_POINTS; n++) {
		vec ratio = powers[n] * scale;

		v[n] /= 1 + ratio * ratio * ratio;
	}
	cosine_inverse(v);
	for (int n = 0; n < COSINE_POINTS; n++)
		noise[n] += window[n] * v[n];
}

/* The blocks whose first row is `y`. They finish STEP rows of noise, and start the next. */
static void sift_row(const struct patch *patch, ptrdiff_t y)
{
	const float *in = patch->pixels + y * TILE_PITCH - STEP;
	const float *variance = patch->variances + y / STEP * TILE_PITCH - 1;
	float *out = patch->noise + y * TILE_PITCH - STEP;
	int count = patch->width + 2 * STEP;
	_Alignas(32) vec columns[TILE_WIDTH + 2 * COSINE_POINTS];
	_Alignas(32) vec noise[TILE_WIDTH + 2 * COSINE_POINTS];
	vec v[COSINE_POINTS], scales[COSINE_POINTS];

	for (int n = 0; n < COSINE_POINTS; n++)
		scales[n] = 1 / (patch->spectrum[n] * vec_load(patch->spectrum));

	for (int x = 0; x < count; x += TILE_LANES) {
		for (int n = 0; n < COSINE_POINTS; n++)
			v[n] = vec_load(in + n * TILE_PITCH + x);
		cosine_forward(v);
		cosine_transpose(v);
		for (int n = 0; n < COSINE_POINTS; n++) {
			columns[x + n] = v[n];
			noise[x + n] = (vec){ 0 };
		}
	}

	for (int x = 0; x + COSINE_POINTS <= count; x += STEP, variance++) {
		float sum = (variance[0] + variance[1]) +
			    (variance[TILE_PITCH] + variance[TILE_PITCH + 1]);

		/* The transform's gain is 8. The least values keep the ratios finite. */
		sift_block(noise + x, columns + x, scales, 64 / 4.0f * sum + 0.1f,
			   patch->threshold + 0.001f);
	}

	for (int x = 0; x < count; x += TILE_LANES) {
		for (int n = 0; n < COSINE_POINTS; n++)
			v[n] = noise[x + n];
		cosine_transpose(v);
		cosine_inverse(v);
		for (int n = 0; n < COSINE_POINTS; n++) {
			float *at = out + n * TILE_PITCH + x;

			vec_store(at,
				  n < STEP ? vec_load(at) + window[n] * v[n] : window[n] * v[n]);
		}
	}
}

static void find_noise(const struct patch *patch)
{
	for (int y = -STEP; y < patch->height; y += STEP)
		sift_row(patch, y);
}

/* Enlarge the small picture's noise, and take it from `pixels` and a STEP around them. */
static void subtract_blotches(struct tile *tile, float *pixels)
{
	float *widened = tile_plane(tile, WIDENED);

	for (ptrdiff_t y = -SMALL_MARGIN; y < tile->height / STEP + SMALL_MARGIN; y++) {
		const float *restrict in = small_picture(tile, SMALL_NOISE) + y * TILE_PITCH;
		float *restrict out = widened + y * TILE_PITCH + STEP / 2;

		for (ptrdiff_t x = -SMALL_MARGIN; x < tile->width / STEP + SMALL_MARGIN - 1; x++)
			for (int n = 0; n < STEP; n++)
				out[STEP * x + n] =
					in[x] + (in[x + 1] - in[x]) * ((n + 0.5f) / STEP);
	}

	TILE_FOR_EACH (tile, STEP, y, i) {
		/* Counted from the middle of small row -2. */
		int place = y + 2 * STEP - STEP / 2;
		const float *at = widened + i + (place / STEP - 2 - y) * TILE_PITCH;
		vec rise = vec_load(at + TILE_PITCH) - vec_load(at);
		float share = ((float)(place % STEP) + 0.5f) / STEP;

		vec_store(pixels + i, vec_load(pixels + i) - (vec_load(at) + share * rise));
	}
}

static void denoise_channel(struct tile *tile, int channel, float threshold)
{
	float *pixels = tile_plane(tile, STILL_LUMA + channel);
	float *noise = tile_plane(tile, STILL_NOISE + channel);

	find_noise(&(struct patch){
		.pixels = small_picture(tile, SMALL_CHANNELS + channel) + SMALL_CORNER,
		.variances = small_picture(tile, SMALL_VARIANCE),
		.noise = small_picture(tile, SMALL_NOISE) + SMALL_CORNER,
		.width = tile->width / STEP + 2 * SMALL_MARGIN,
		.height = tile->height / STEP + 2 * SMALL_MARGIN,
		.threshold = threshold,
		.spectrum = spectra[channel > 0].small,
	});
	subtract_blotches(tile, pixels);

	find_noise(&(struct patch){ pixels, small_picture(tile, VARIANCE), noise, tile->width,
				    tile->height, threshold, spectra[channel > 0].full });
}

void VARIANT(still_denoise)(struct tile *tile, const struct still_place *place)
{
	reduce(tile, place);
	reduce_variance(tile);
	for (int channel = 0; channel < (tile->order == CFA_MONO ? 1 : 3); channel++)
		denoise_channel(tile, channel, place->source->settings->still.thresholds[channel]);
}
