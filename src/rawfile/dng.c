/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Finding the raw picture of a DNG, and what the file says about the shot. */
#include "rawfile/dng.h"

#include <math.h>
#include <stdio.h>
#include <unistd.h>

#include "base/util.h"

#define TAG_NOISE_PROFILE 51041
#define MAX_SUBDIRECTORIES 16

/*
 * libtiff reads through this. It passes over tags that it cannot read, and here
 * that shows as truncation. Nothing is mapped, which could crash the host.
 */
struct input {
	int fd;
	off_t size;
	off_t position;
	bool truncated;
	char first_problem[256];
};

static tmsize_t input_read(thandle_t handle, void *buffer, tmsize_t size)
{
	struct input *input = handle;
	ssize_t got = pread(input->fd, buffer, size, input->position);

	input->truncated |= got >= 0 && got < size;
	input->position += MAX(got, 0);
	return got;
}

static toff_t input_seek(thandle_t handle, toff_t offset, int whence)
{
	struct input *input = handle;

	offset += whence == SEEK_CUR ? input->position : whence == SEEK_END ? input->size : 0;
	input->position = (off_t)MIN(offset, (toff_t)input->size);
	return offset;
}

static toff_t input_size(thandle_t handle)
{
	return ((struct input *)handle)->size;
}

static int input_close(thandle_t handle)
{
	(void)handle;
	return 0;
}

/* Returning 1 keeps libtiff from printing. `data` is NULL for warnings. */
__attribute__((format(printf, 4, 0))) static int
note_problem(TIFF *tiff, void *data, const char *module, const char *format, va_list args)
{
	struct input *input = data;

	(void)tiff;
	(void)module;
	if (input && !input->first_problem[0])
		vsnprintf(input->first_problem, sizeof(input->first_problem), format, args);
	return 1;
}

static TIFF *open_tiff(struct input *input)
{
	TIFFOpenOptions *options = TIFFOpenOptionsAlloc();

	if (!options)
		return NULL;

	TIFFOpenOptionsSetErrorHandlerExtR(options, note_problem, input);
	TIFFOpenOptionsSetWarningHandlerExtR(options, note_problem, NULL);
	/* A corrupt count must not claim the host's memory. */
	TIFFOpenOptionsSetMaxSingleMemAlloc(options, 4 * input->size + (1 << 20));

	/* It wants a function for writing too, which a file opened for reading never calls. */
	TIFF *tiff = TIFFClientOpenExt("DNG", "rm", input, input_read, input_read, input_seek,
				       input_close, input_size, NULL, NULL, options);

	TIFFOpenOptionsFree(options);
	return tiff;
}

/* These may be in the first directory or in EXIF's. */
static void read_exposure(TIFF *tiff, struct rawfile *file)
{
	double seconds = dng_number(tiff, EXIFTAG_EXPOSURETIME, 0);
	double iso = dng_number(tiff, EXIFTAG_ISOSPEEDRATINGS, 0);

	if (seconds > 0 && seconds < 1e5)
		file->exposure_ns = llround(seconds * 1e9);
	if (iso >= 1 && iso < 1e7)
		file->analogue_gain = (float)(iso / 100);
}

/* A slope and a constant, for all colours or for each. Green's serves. */
static void read_noise(TIFF *tiff, struct rawfile *file)
{
	double profile[6];
	int count = dng_numbers(tiff, TAG_NOISE_PROFILE, profile, 6);
	const double *green = profile + (count == 6 ? 2 : 0);

	if (count == 2 || count == 6)
		file->noise = (struct simcam_noise){ CLAMP(green[1], 0, 1), CLAMP(green[0], 0, 1) };
}

static bool is_raw_directory(TIFF *tiff)
{
	uint16_t photometric = 0;
	uint32_t type = 0;

	TIFFGetField(tiff, TIFFTAG_PHOTOMETRIC, &photometric);
	TIFFGetField(tiff, TIFFTAG_SUBFILETYPE, &type);
	return !type && (photometric == PHOTOMETRIC_CFA || photometric == PHOTOMETRIC_LINEAR_RAW);
}

static bool find_raw_directory(TIFF *tiff)
{
	uint64_t offsets[MAX_SUBDIRECTORIES], *listed;
	uint16_t count = 0;

	if (is_raw_directory(tiff))
		return true;

	TIFFGetField(tiff, TIFFTAG_SUBIFD, &count, &listed);
	count = MIN(count, MAX_SUBDIRECTORIES);
	/* The list goes with the directory. */
	for (int i = 0; i < count; i++)
		offsets[i] = listed[i];

	for (int i = 0; i < count; i++)
		if (TIFFSetSubDirectory(tiff, offsets[i]) && is_raw_directory(tiff))
			return true;
	return false;
}

/* Turn the frame upright, by TIFF's orientation. */
static int turn(struct raw_frame *frame, int orientation, struct error *error)
{
	const struct raw_format *stored = &frame->format;
	bool swap = orientation >= ORIENTATION_LEFTTOP;
	/* Whether the stored columns, and the stored rows, run backwards. */
	bool backwards = orientation == ORIENTATION_TOPRIGHT ||
			 orientation == ORIENTATION_BOTRIGHT || orientation >= ORIENTATION_RIGHTBOT;
	bool upwards = orientation == ORIENTATION_BOTRIGHT || orientation == ORIENTATION_BOTLEFT ||
		       orientation == ORIENTATION_RIGHTTOP || orientation == ORIENTATION_RIGHTBOT;
	struct raw_format format = *stored;
	struct raw_frame upright;

	if (stored->order != CFA_MONO) {
		int order = (int)stored->order ^ backwards ^ upwards << 1;

		format.order = swap ? order >> 1 | (order & 1) << 1 : order;
	}
	format.width = swap ? stored->height : stored->width;
	format.height = swap ? stored->width : stored->height;
	if (raw_frame_alloc(&upright, &format))
		return error_no_memory(error);

	for (int y = 0; y < stored->height; y++) {
		const uint16_t *row = raw_row(frame, upwards ? stored->height - 1 - y : y);

		for (int x = 0; x < stored->width; x++)
			raw_row(&upright, swap ? x : y)[swap ? y : x] =
				row[backwards ? stored->width - 1 - x : x];
	}
	raw_frame_free(frame);
	*frame = upright;
	return 0;
}

static int read_directories(TIFF *tiff, off_t size, struct rawfile *file, struct error *error)
{
	uint16_t orientation = ORIENTATION_TOPLEFT;
	const char *model = "";
	uint64_t exif = 0;

	if (!dng_number(tiff, TIFFTAG_DNGVERSION, 0))
		return error_set(error, -EINVAL, "a TIFF file, but not a DNG");

	TIFFGetField(tiff, TIFFTAG_MODEL, &model);
	snprintf(file->model, sizeof(file->model), "%s", model);
	TIFFGetField(tiff, TIFFTAG_ORIENTATION, &orientation);
	TIFFGetField(tiff, TIFFTAG_EXIFIFD, &exif);
	dng_read_colour(tiff, file);
	read_exposure(tiff, file);
	read_noise(tiff, file);

	if (!find_raw_directory(tiff))
		return error_set(error, -EINVAL, "the DNG holds no raw picture");
	read_noise(tiff, file);

	int ret = dng_read_pixels(tiff, size, file, error);

	if (!ret && exif && TIFFReadEXIFDirectory(tiff, exif))
		read_exposure(tiff, file);
	if (!ret && orientation > ORIENTATION_TOPLEFT && orientation <= ORIENTATION_LEFTBOT)
		ret = turn(&file->frame, orientation, error);
	return ret;
}

int rawfile_read_dng(int fd, off_t size, struct rawfile *file, struct error *error)
{
	struct input input = { .fd = fd, .size = size };
	TIFF *tiff = open_tiff(&input);
	int ret;

	if (tiff) {
		ret = read_directories(tiff, size, file, error);
		TIFFClose(tiff);
	} else {
		ret = error_set(error, -EINVAL, "the file is corrupt: %s", input.first_problem);
	}

	if (input.truncated)
		return error_set(error, -EINVAL,
				 "the file is truncated: it refers to data beyond its %jd bytes",
				 (intmax_t)size);
	return ret;
}
