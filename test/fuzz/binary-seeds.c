/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Small pictures and raw files of every kind that is read. */
#include <endian.h>
#include <png.h>
#include <tiff.h>

#include "base/util.h"
#include "fuzz.h"
#include "scene/fixtures.h"

#define DNG_SIDE 64
#define PIXELS_AT 1024

/* A rational is two of the values. */
struct tag {
	uint16_t number;
	uint16_t type;
	uint32_t count;
	int32_t values[18];
	bool left_out;
};

void fuzz_sow_images(void)
{
	static const int kinds[][2] = {
		{ 1, PNG_COLOR_TYPE_GRAY },	   { 2, PNG_COLOR_TYPE_PALETTE },
		{ 16, PNG_COLOR_TYPE_GRAY_ALPHA }, { 8, PNG_COLOR_TYPE_RGB },
		{ 16, PNG_COLOR_TYPE_RGBA },
	};
	const uint8_t rows[5 * 3 * 8] = { 0x40, 2, 0, 0x80 }, colour[] = { 200, 100, 50, 128 };

	for (size_t i = 0; i < ARRAY_SIZE(kinds); i++)
		fuzz_add_seed_file(write_png("seed", 5, 3, kinds[i][0], kinds[i][1], i % 2, rows));
	fuzz_add_seed_file(write_jpeg(1, colour, false, 1));
	fuzz_add_seed_file(write_jpeg(3, colour, true, 6));
	fuzz_add_seed_file(write_jpeg(4, colour, false, 3));
}

static size_t put(uint8_t *file, size_t at, uint32_t value, size_t bytes)
{
	memcpy(file + at, &(uint32_t){ htole32(value) }, bytes);
	return at + bytes;
}

static void put_directory(uint8_t *file, const struct tag *tags, size_t count)
{
	size_t at = 10, extra = 14 + 12 * count;

	memcpy(file, (uint8_t[]){ 'I', 'I', 42, 0, 8 }, 5);
	for (const struct tag *tag = tags; tag < tags + count; tag++) {
		bool rational = tag->type == TIFF_RATIONAL || tag->type == TIFF_SRATIONAL;
		size_t each = tag->type <= TIFF_ASCII ? 1 : tag->type == TIFF_SHORT ? 2 : 4;
		size_t values = tag->count << rational;
		size_t to = each * values > 4 ? extra : at + 8;

		if (tag->left_out)
			continue;

		file[8]++;
		put(file, at, tag->number | tag->type << 16, 4);
		put(file, at + 4, tag->count, 4);
		at = put(file, at + 8, to == extra ? extra : 0, 4);
		for (size_t i = 0; i < values; i++)
			to = put(file, to, tag->values[i], each);
		extra = MAX(extra, to);
	}
}

const char *fuzz_write_dng(const char *name, int bits, bool tiled, bool elaborate)
{
	const int bytes = DNG_SIDE * DNG_SIDE * bits / 8;
	const struct tag tags[] = {
		{ TIFFTAG_IMAGEWIDTH, TIFF_LONG, 1, { DNG_SIDE }, false },
		{ TIFFTAG_IMAGELENGTH, TIFF_LONG, 1, { DNG_SIDE }, false },
		{ TIFFTAG_BITSPERSAMPLE, TIFF_SHORT, 1, { bits }, false },
		{ TIFFTAG_PHOTOMETRIC, TIFF_SHORT, 1, { PHOTOMETRIC_CFA }, false },
		{ TIFFTAG_MODEL, TIFF_ASCII, 2, { 'm' }, false },
		{ TIFFTAG_STRIPOFFSETS, TIFF_LONG, 1, { PIXELS_AT }, tiled },
		{ TIFFTAG_ORIENTATION, TIFF_SHORT, 1, { 6 }, !elaborate },
		{ TIFFTAG_STRIPBYTECOUNTS, TIFF_LONG, 1, { bytes }, tiled },
		{ TIFFTAG_TILEWIDTH, TIFF_LONG, 1, { DNG_SIDE }, !tiled },
		{ TIFFTAG_TILELENGTH, TIFF_LONG, 1, { DNG_SIDE }, !tiled },
		{ TIFFTAG_TILEOFFSETS, TIFF_LONG, 1, { PIXELS_AT }, !tiled },
		{ TIFFTAG_TILEBYTECOUNTS, TIFF_LONG, 1, { bytes }, !tiled },
		{ TIFFTAG_SUBIFD, TIFF_LONG, 1, { 8 }, !elaborate },
		{ TIFFTAG_CFAREPEATPATTERNDIM, TIFF_SHORT, 2, { 2, 2 }, false },
		{ TIFFTAG_CFAPATTERN, TIFF_BYTE, 4, { 0, 1, 1, 2 }, false },
		{ EXIFTAG_EXPOSURETIME, TIFF_RATIONAL, 1, { 1, 50 }, false },
		{ TIFFTAG_EXIFIFD, TIFF_LONG, 1, { 8 }, !elaborate },
		{ EXIFTAG_ISOSPEEDRATINGS, TIFF_SHORT, 1, { 200 }, false },
		{ TIFFTAG_DNGVERSION, TIFF_BYTE, 4, { 1, 4 }, false },
		{ TIFFTAG_LINEARIZATIONTABLE, TIFF_SHORT, 3, { 0, 90, 250 }, !elaborate },
		{ TIFFTAG_BLACKLEVELREPEATDIM, TIFF_SHORT, 2, { 1, 2 }, !elaborate },
		{ TIFFTAG_BLACKLEVEL, TIFF_RATIONAL, 2, { 9, 1, 21, 2 }, !elaborate },
		{ TIFFTAG_BLACKLEVELDELTAV, TIFF_SRATIONAL, 2, { -1, 1, 1, 1 }, !elaborate },
		{ TIFFTAG_WHITELEVEL, TIFF_SHORT, 1, { 250 }, !elaborate },
		{ TIFFTAG_COLORMATRIX1,
		  TIFF_SRATIONAL,
		  9,
		  { 2, 1, -1, 2, 0, 1, -1, 2, 3, 2, 0, 1, 0, 1, 0, 1, 1, 1 },
		  false },
		{ TIFFTAG_ASSHOTNEUTRAL, TIFF_RATIONAL, 3, { 1, 2, 1, 1, 2, 3 }, tiled },
		{ TIFFTAG_ASSHOTWHITEXY, TIFF_RATIONAL, 2, { 1, 3, 1, 3 }, !tiled },
		{ TIFFTAG_CALIBRATIONILLUMINANT1, TIFF_SHORT, 1, { 17 }, false },
		{ TIFFTAG_ACTIVEAREA, TIFF_LONG, 4, { 1, 2, 40, 50 }, !elaborate },
		/* NoiseProfile. */
		{ 51041, TIFF_RATIONAL, 2, { 1, 999, 1, 9999 }, !elaborate },
	};
	uint8_t file[PIXELS_AT + 2 * DNG_SIDE * DNG_SIDE] = { 0 };

	put_directory(file, tags, ARRAY_SIZE(tags));
	return unit_write_bytes(name, file, PIXELS_AT + bytes);
}

void fuzz_sow_raws(void)
{
	/* The first bytes are the layout; see run_raw(). */
	uint8_t headerless[8 + 32 * 64] = { 0, 2, 0, 32, 32, 0, 16, 0 };

	fuzz_add_seed(headerless, sizeof(headerless));
	headerless[2] = 1;
	fuzz_add_seed(headerless, 8 + 32 * 48);
	fuzz_add_seed_file(fuzz_write_dng("seed", 8, false, true));
	fuzz_add_seed_file(fuzz_write_dng("seed", 10, true, false));
	fuzz_add_seed_file(fuzz_write_dng("seed", 16, true, true));
}
