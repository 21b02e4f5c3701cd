/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "sensor/imager.h"

#include "base/prefetch.h"
#include "base/random.h"
#include "base/util.h"
#include "sensor/defects.h"
#include "sensor/optics.h"
#include "sensor/phase.h"
#include "sensor/pixel.h"
#include "sensor/test-pattern.h"

#define STRIP_ROWS 16
#define PIECE_PIXELS 256

/* Independent streams of random numbers. */
enum {
	KEY_PIXELS,
	KEY_PHASE,
	KEY_FIXED,
	KEY_DEFECTS
};

struct imager {
	struct imager_options options;
	struct sensor_kernels kernels;
	struct noise_tables *tables;
	struct optics *optics;
	struct defects defects;
	/* Tells this chip from others, so that two cameras never share their noise. */
	uint64_t chip_key;
	int16_t *x_squared;
};

struct capture {
	const struct imager *imager;
	const struct sensor_frame *frame;
	const struct raw_frame *raw;
	struct convert_params params;
	/* By colour, then term. */
	int16_t shading[3][3];
};

/* One axis's part of r^2 at a frame pixel, where r is 1 at a corner of the array. */
static int16_t squared_offset(const struct imager_options *options, int pixel, int start,
			      int length)
{
	struct simcam_size array = options->description->array;
	double offset = 2 * (start + (pixel + 0.5) * options->readout.binning) - length;

	return (int16_t)(INT16_MAX * pow(offset / hypot(array.width, array.height), 2));
}

struct imager *imager_create(const struct imager_options *options)
{
	const struct sensor_description *d = options->description;
	const struct sensor_readout *readout = &options->readout;
	struct imager *imager = calloc(1, sizeof(*imager));

	if (!imager)
		return NULL;

	imager->options = *options;
	for (const char *letter = options->name; *letter; letter++)
		imager->chip_key = random_bits(imager->chip_key, (unsigned char)*letter);
	sensor_kernels_init(&imager->kernels, options->cpu);
	imager->tables = noise_tables_create();
	imager->optics = optics_create(d, options->rotation, readout, options->scene, options->seed,
				       &imager->kernels, options->pool);
	imager->x_squared = calloc(readout->format.width + 2 * SENSOR_BLOCK, sizeof(int16_t));

	if (!imager->tables || !imager->optics || !imager->x_squared ||
	    defects_init(&imager->defects, d, readout,
			 random_bits(imager->chip_key, KEY_DEFECTS))) {
		imager_destroy(imager);
		return NULL;
	}

	for (int x = 0; x < readout->format.width; x++)
		imager->x_squared[x] =
			squared_offset(options, x, readout->window.x, d->array.width);

	return imager;
}

void imager_destroy(struct imager *imager)
{
	if (!imager)
		return;

	defects_free(&imager->defects);
	free(imager->x_squared);
	optics_destroy(imager->optics);
	free(imager->tables);
	free(imager);
}

int imager_prepare(struct imager *imager, const struct sensor_frame *frame, struct error *error)
{
	return optics_prepare(imager->optics, frame, error);
}

static void mirror(uint16_t *restrict left, uint16_t *restrict right, int count)
{
	for (int x = 0; x < count; x++) {
		uint16_t code = left[x];

		left[x] = right[count - 1 - x];
		right[count - 1 - x] = code;
	}
}

/* In pieces, between which the next row is fetched: waiting for it takes as long as all this. */
static void convert_row(const struct capture *capture, int row, const int32_t *charge,
			struct convert_params *params, int thread)
{
	const struct imager *imager = capture->imager;
	const struct raw_frame *raw = capture->raw;
	int width = raw->format.width, pieces = DIV_ROUND_UP(width, PIECE_PIXELS);
	const uint16_t *next = raw_row(raw, MIN(row + 1, raw->format.height - 1));

	for (int piece = 0, x = 0; piece < pieces; piece++, x += PIECE_PIXELS) {
		optics_prefetch(imager->optics, thread, piece, pieces);
		prefetch_part(next, sizeof(*next) * width, piece, pieces);
		imager->kernels.convert(raw_row(raw, row) + x, charge + x, params,
					MIN(width - x, PIECE_PIXELS));
		params->temporal_key =
			random_skip(params->temporal_key, PIECE_PIXELS / SENSOR_BLOCK);
		params->fixed_key = random_skip(params->fixed_key, PIECE_PIXELS / SENSOR_BLOCK);
		params->x_squared += PIECE_PIXELS;
	}
}

/* Pixels are worked out in the array's own order, so that fixed patterns flip with the picture. */
static void expose_row(const struct capture *capture, int row, int thread)
{
	const struct imager *imager = capture->imager;
	const struct imager_options *options = &imager->options;
	const struct raw_format *format = &options->readout.format;
	int y = format->vflip ? format->height - 1 - row : row;
	int32_t *charge = optics_row(imager->optics, y, thread);
	uint16_t *codes = raw_row(capture->raw, row);
	struct convert_params params = capture->params;

	params.temporal_key = random_bits(params.temporal_key, y);
	params.fixed_key = random_bits(params.fixed_key, y);
	params.y_squared = squared_offset(options, y, options->readout.window.y,
					  options->description->array.height);
	for (int x = 0; x < 4; x++) {
		int colour = raw_colour(format, format->hflip ? 3 - x : x, row);

		for (int term = 0; term < 3; term++)
			params.shading[term][x] = capture->shading[colour][term];
	}

	defects_apply(&imager->defects, y, sensor_exposure_ns(capture->frame) * 1e-9, &params,
		      charge);
	convert_row(capture, row, charge, &params, thread);
	if (format->hflip)
		mirror(codes, codes + format->width / 2, format->width / 2);
}

static void read_strip(void *context, int strip, int thread)
{
	const struct capture *capture = context;
	const struct raw_format *format = &capture->raw->format;
	enum test_pattern pattern = capture->frame->test_pattern;

	for (int row = strip * STRIP_ROWS; row < MIN((strip + 1) * STRIP_ROWS, format->height);
	     row++) {
		if (pattern == TEST_PATTERN_OFF)
			expose_row(capture, row, thread);
		else
			test_pattern_row(pattern, format, capture->params.black_level, row,
					 raw_row(capture->raw, row));
	}
}

/* The colour of the shading follows the scene's main light. */
static void set_shading(struct capture *capture)
{
	const struct imager_options *options = &capture->imager->options;
	struct scene_truth truth;
	double terms[3];

	scene_truth(options->scene, capture->frame->middle_ns * 1e-9, &truth);
	for (int colour = 0; colour < 3; colour++) {
		lens_shading(&options->description->lens, &options->description->response[colour],
			     &truth.light.spectrum, terms);
		for (int term = 0; term < 3; term++)
			capture->shading[colour][term] = (int16_t)lround(ldexp(terms[term], 13));
	}
}

int imager_capture(struct imager *imager, const struct sensor_frame *frame,
		   const struct raw_frame *raw, struct simcam_statistics *statistics,
		   struct error *error)
{
	const struct imager_options *options = &imager->options;
	uint64_t frame_key =
		random_bits(random_bits(imager->chip_key, options->seed ^ 0x5eed), frame->sequence);
	struct capture capture = { .imager = imager, .frame = frame, .raw = raw };
	int ret = imager_prepare(imager, frame, error);

	if (ret)
		return ret;

	pixel_params(options->description, options->readout.binning, frame->gain,
		     sensor_exposure_ns(frame) * 1e-9, &capture.params);
	capture.params.tables = imager->tables;
	capture.params.x_squared = imager->x_squared;
	capture.params.temporal_key = random_bits(frame_key, KEY_PIXELS);
	capture.params.fixed_key = random_bits(imager->chip_key, KEY_FIXED);
	set_shading(&capture);
	pool_run(options->pool, DIV_ROUND_UP(raw->format.height, STRIP_ROWS), read_strip, &capture);

	struct phase_job phase = {
		options->description,
		&options->readout,
		frame,
		imager->optics,
		random_bits(frame_key, KEY_PHASE),
		statistics->phase,
	};

	memset(statistics->phase, 0, sizeof(statistics->phase));
	if (options->description->phase_detection && frame->test_pattern == TEST_PATTERN_OFF)
		pool_run(options->pool, SIMCAM_PHASE_ZONES_Y, phase_measure_row, &phase);

	return 0;
}
