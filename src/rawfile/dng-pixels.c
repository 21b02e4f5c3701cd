/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The mosaic of a DNG: its pattern, its levels and its strips or tiles. */
#include <math.h>

#include "base/util.h"
#include "rawfile/dng.h"

#define MAX_BLACK_REPEAT 8
#define MAX_TABLE 65536

struct picture {
	TIFF *tiff;
	struct raw_frame *frame;
	/* As stored, before the active area is cut out at `left` and `top`. */
	struct simcam_size size;
	int bits;
	int left;
	int top;

	int table_size;
	double table[MAX_TABLE];
	/* The black level's pattern (rows, columns), and what each row and column adds. */
	int repeat[2];
	double blacks[MAX_BLACK_REPEAT * MAX_BLACK_REPEAT];
	double deltas[2][RAWFILE_MAX_SIDE];
};

static int unsupported(struct error *error, const char *what)
{
	return error_set(error, -ENOTSUP,
			 "%s is not supported; only uncompressed Bayer and monochrome DNGs are",
			 what);
}

static int short_tag(TIFF *tiff, uint32_t tag)
{
	uint16_t value = 0;

	TIFFGetFieldDefaulted(tiff, tag, &value);
	return value;
}

static int read_storage(struct picture *picture, off_t file_size, struct error *error)
{
	TIFF *tiff = picture->tiff;
	int compression = short_tag(tiff, TIFFTAG_COMPRESSION);
	const TIFFCodec *codec = TIFFFindCODEC(compression);
	uint32_t width = 0, height = 0;

	if (compression != COMPRESSION_NONE) {
		error_set(error, 0, "compression %d (%s)", compression,
			  codec ? codec->name : "unknown");
		return unsupported(error, error->text);
	}
	if (short_tag(tiff, TIFFTAG_SAMPLESPERPIXEL) != 1)
		return unsupported(error, "a demosaiced (linear) picture");
	if (short_tag(tiff, TIFFTAG_SAMPLEFORMAT) != SAMPLEFORMAT_UINT)
		return unsupported(error, "floating-point or signed data");

	picture->bits = short_tag(tiff, TIFFTAG_BITSPERSAMPLE);
	if (picture->bits < 8 || picture->bits > 16)
		return error_set(error, -ENOTSUP, "%d bits a pixel are not supported; 8 to 16 are",
				 picture->bits);

	TIFFGetField(tiff, TIFFTAG_IMAGEWIDTH, &width);
	TIFFGetField(tiff, TIFFTAG_IMAGELENGTH, &height);
	picture->size = (struct simcam_size){ MIN(width, INT32_MAX), MIN(height, INT32_MAX) };
	if ((double)width * height * picture->bits / 8 > (double)file_size)
		return error_set(error, -EINVAL,
				 "the file is truncated: %jd bytes cannot hold %ux%u",
				 (intmax_t)file_size, width, height);
	return 0;
}

static bool has_pattern(const struct raw_format *format, const double *pattern, int side)
{
	for (int i = 0; i < side * side; i++)
		if (pattern[i] != raw_colour(format, i % side, i / side))
			return false;
	return true;
}

static int read_pattern(TIFF *tiff, struct raw_format *format, struct error *error)
{
	double pattern[16], repeat[2] = { 2, 2 }, planes[3] = { 0, 1, 2 };
	int count = dng_numbers(tiff, TIFFTAG_CFAPATTERN, pattern, 16);
	int side = count == 16 ? 4 : 2;

	format->order = CFA_MONO;
	if (short_tag(tiff, TIFFTAG_PHOTOMETRIC) == PHOTOMETRIC_LINEAR_RAW)
		return 0;

	dng_numbers(tiff, TIFFTAG_CFAREPEATPATTERNDIM, repeat, 2);
	if (dng_numbers(tiff, TIFFTAG_CFAPLANECOLOR, planes, 3) > 3 || planes[0] != 0 ||
	    planes[1] != 1 || planes[2] != 2)
		return unsupported(error, "a filter of colours other than red, green and blue");
	if (dng_number(tiff, TIFFTAG_CFALAYOUT, 1) != 1)
		return unsupported(error, "a staggered filter");

	for (int i = 0; i < 8 && count == side * side && repeat[0] == side; i++) {
		format->order = i % 4;
		format->quad = i / 4;
		if (has_pattern(format, pattern, side))
			return 0;
	}

	error_set(error, 0, "this %gx%g filter pattern", repeat[1], repeat[0]);
	return unsupported(error, error->text);
}

static int read_active_area(struct picture *picture, struct raw_format *format, struct error *error)
{
	double area[4] = { 0, 0, picture->size.height, picture->size.width };

	dng_numbers(picture->tiff, TIFFTAG_ACTIVEAREA, area, 4);
	if (!(area[0] >= 0 && area[0] < area[2] && area[2] <= picture->size.height &&
	      area[1] >= 0 && area[1] < area[3] && area[3] <= picture->size.width))
		return error_set(error, -EINVAL, "the active area is not within the picture");

	picture->top = (int)area[0];
	picture->left = (int)area[1];
	format->height = (int)area[2] - picture->top;
	format->width = (int)area[3] - picture->left;
	return 0;
}

static double mean(const double *numbers, int count)
{
	double sum = 0;

	for (int i = 0; i < count; i++)
		sum += numbers[i];
	return count ? sum / count : 0;
}

/* Returns the mean black level. */
static double read_levels(struct picture *picture, struct raw_format *format)
{
	TIFF *tiff = picture->tiff;
	double repeat[2] = { 1, 1 }, black = 0;
	double white = dng_number(tiff, TIFFTAG_WHITELEVEL, (1 << picture->bits) - 1);
	int count = dng_numbers(tiff, TIFFTAG_LINEARIZATIONTABLE, picture->table, MAX_TABLE);

	picture->table_size = MIN(count, MAX_TABLE);
	format->bits = count ? 16 : picture->bits;
	format->white_level = (int)CLAMP(white, 0, (1 << format->bits) - 1);

	dng_numbers(tiff, TIFFTAG_BLACKLEVELREPEATDIM, repeat, 2);
	for (int axis = 0; axis < 2; axis++) {
		picture->repeat[axis] = (int)CLAMP(repeat[axis], 1, MAX_BLACK_REPEAT);
		count = dng_numbers(tiff,
				    axis ? TIFFTAG_BLACKLEVELDELTAH : TIFFTAG_BLACKLEVELDELTAV,
				    picture->deltas[axis], RAWFILE_MAX_SIDE);
		black += mean(picture->deltas[axis], MIN(count, RAWFILE_MAX_SIDE));
	}

	/* One level for a whole pattern breaks the rules, but its meaning is plain. */
	if (dng_numbers(tiff, TIFFTAG_BLACKLEVEL, picture->blacks, ARRAY_SIZE(picture->blacks)) ==
	    1)
		picture->repeat[0] = picture->repeat[1] = 1;
	return black + mean(picture->blacks, picture->repeat[0] * picture->repeat[1]);
}

/* Depths other than 16 are packed with the highest bit first. */
static unsigned int code_at(const uint8_t *row, int bits, int64_t index)
{
	const uint8_t *at = row + index * bits / 8;
	uint16_t word;

	if (bits != 16)
		return (at[0] << 16 | at[1] << 8 | at[2]) >> (24 - bits - index * bits % 8) &
		       ((1 << bits) - 1);

	memcpy(&word, at, sizeof(word));
	return word;
}

/* Put `count` stored pixels, from `x` in row `y`, into the frame. */
static void store_pixels(struct picture *picture, const uint8_t *in, int64_t x, int64_t y,
			 int64_t count)
{
	const struct raw_format *format = &picture->frame->format;

	x -= picture->left;
	y -= picture->top;
	if (y < 0 || y >= format->height)
		return;

	for (int64_t i = MAX(-x, 0); i < MIN(count, format->width - x); i++) {
		int code = (int)code_at(in, picture->bits, i);

		if (picture->table_size)
			code = (int)picture->table[MIN(code, picture->table_size - 1)];
		raw_row(picture->frame, (int)y)[x + i] = code;
	}
}

static int read_blocks(struct picture *picture, uint8_t *bytes, struct error *error)
{
	TIFF *tiff = picture->tiff;
	bool tiled = TIFFIsTiled(tiff);
	uint32_t width = picture->size.width, height = 1;

	TIFFGetField(tiff, TIFFTAG_TILEWIDTH, &width);
	TIFFGetField(tiff, TIFFTAG_TILELENGTH, &height);

	for (int64_t y = 0; y < picture->size.height; y += height) {
		for (int64_t x = 0; x < picture->size.width; x += width) {
			if ((tiled ? TIFFReadTile(tiff, bytes, x, y, 0, 0)
				   : TIFFReadScanline(tiff, bytes, y, 0)) < 0)
				return error_set(error, -EINVAL,
						 "the file is truncated or corrupt at row %d",
						 (int)y);

			for (int64_t row = 0; row < height; row++)
				store_pixels(
					picture,
					bytes + row * (((int64_t)width * picture->bits + 7) / 8), x,
					y + row, width);
		}
	}
	return 0;
}

/* P1 knows one black level, so each pixel is moved by how far its own lies from that. */
static void even_out_black(const struct picture *picture, double black)
{
	const struct raw_format *format = &picture->frame->format;

	for (int y = 0; y < format->height; y++) {
		const double *pattern =
			&picture->blacks[(ptrdiff_t)(y % picture->repeat[0]) * picture->repeat[1]];
		uint16_t *row = raw_row(picture->frame, y);

		for (int x = 0; x < format->width; x++) {
			double code = row[x] + black - pattern[x % picture->repeat[1]] -
				      picture->deltas[0][y] - picture->deltas[1][x];

			if (row[x] < format->white_level)
				row[x] = (uint16_t)CLAMP(code + 0.5, 0, format->white_level);
		}
	}
}

static int read_picture(struct picture *picture, off_t file_size, struct rawfile *file,
			struct error *error)
{
	struct raw_format format = { 0 };
	int ret = read_storage(picture, file_size, error);

	if (!ret)
		ret = read_pattern(picture->tiff, &format, error);
	if (!ret)
		ret = read_active_area(picture, &format, error);
	if (ret)
		return ret;

	double black = read_levels(picture, &format);

	/* Whole codes can then move every pixel of a whole-numbered pattern exactly. */
	file->black_level = picture->repeat[0] * picture->repeat[1] > 1
				    ? picture->blacks[0] + round(black - picture->blacks[0])
				    : black;
	ret = rawfile_alloc(file, format, error);
	if (ret)
		return ret;

	tmsize_t size = TIFFIsTiled(picture->tiff) ? TIFFTileSize(picture->tiff)
						   : TIFFScanlineSize(picture->tiff);

	if (size <= 0 || size > file_size)
		return error_set(error, -EINVAL, "the file is corrupt: its tiles cannot fit in it");

	/* code_at() reads two bytes ahead. */
	uint8_t *bytes = calloc(size + 2, 1);

	ret = bytes ? read_blocks(picture, bytes, error) : error_no_memory(error);
	free(bytes);
	if (!ret)
		even_out_black(picture, file->black_level);
	return ret;
}

int dng_read_pixels(TIFF *tiff, off_t file_size, struct rawfile *file, struct error *error)
{
	struct picture *picture = calloc(1, sizeof(*picture));

	if (!picture)
		return error_no_memory(error);

	picture->tiff = tiff;
	picture->frame = &file->frame;

	int ret = read_picture(picture, file_size, file, error);

	free(picture);
	return ret;
}
