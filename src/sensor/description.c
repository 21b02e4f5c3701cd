/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "sensor/description.h"

#include <math.h>

#include "base/util.h"
#include "sensor/registers.h"
#include "sensor/response.h"

/* What REG_LINE_TIME can hold. */
#define MAX_ROW_NS 4e6

static struct simcam_size read_size(struct conf *node, int step)
{
	double size[2] = { 64, 64 };

	conf_numbers(node, 2, 64, 16384, size);
	if (fmod(size[0], step) != 0 || fmod(size[1], step) != 0)
		conf_fail(node, "width and height must be multiples of %d", step);

	return (struct simcam_size){ (int)size[0], (int)size[1] };
}

/* One quantity that data sheets give in either of two ways. Returns the one that is present. */
static struct conf *either(struct conf *map, const char *key, const char *other, bool *is_other)
{
	struct conf *first = conf_key(map, key), *second = conf_key(map, other);

	*is_other = conf_present(second);
	if (*is_other && conf_present(first))
		conf_fail(second, "give either this or %s, not both", key);

	return *is_other ? second : first;
}

static void read_table(struct conf *list, struct register_table *table)
{
	table->count = conf_count(list, SENSOR_MAX_TABLE);
	for (int i = 0; i < table->count; i++) {
		struct conf *write = conf_item(list, i);
		double unused[2];

		if (!conf_numbers(write, 2, 0, 0xffff, unused))
			conf_fail(write, "expected [address, value]");

		table->writes[i].address = conf_integer(conf_item(write, 0), 0, 0xffff, 0);
		table->writes[i].value = conf_integer(conf_item(write, 1), 0, 0xffff, 0);
		if (register_name(table->writes[i].address))
			conf_fail(write, "0x%04x is %s, which the driver programs itself",
				  table->writes[i].address,
				  register_name(table->writes[i].address));
	}
}

static void read_array(struct conf *sensor, struct sensor_description *d)
{
	static const char *const orders[] = { "RGGB", "GRBG", "GBRG", "BGGR", "mono", NULL };
	struct conf *bits = conf_key(sensor, "bits"), *quad = conf_key(sensor, "quad");
	struct conf *size = conf_need(sensor, "size");

	d->order = conf_choice(conf_key(sensor, "pattern"), orders, CFA_RGGB);
	d->quad = conf_bool(quad, false);
	if (d->quad && d->order == CFA_MONO)
		conf_fail(quad, "a monochrome sensor has no quad pattern");

	d->array = read_size(size, d->quad ? 4 : 2);
	if ((double)d->array.width * d->array.height > 110e6)
		conf_fail(size, "more than the limit of 110 megapixels");
	d->pixel_um = conf_number(conf_key(sensor, "pixel_um"), 0.3, 50, 1.4);

	d->bits = conf_integer(bits, 8, 14, 10);
	if (d->bits % 2)
		conf_fail(bits, "expected 8, 10, 12 or 14");

	int top = (1 << d->bits) - 1;

	d->white_level = conf_integer(conf_key(sensor, "white_level"), top / 2, top, top);
	d->black_level = conf_integer(conf_key(sensor, "black_level"), 0, d->white_level / 2,
				      (top + 1) / 16);
	d->phase_detection = conf_bool(conf_key(sensor, "phase_detection"), false);
}

static void read_pixel(struct conf *pixel, struct sensor_description *d)
{
	double area = d->pixel_um * d->pixel_um;
	bool per_pixel;
	struct conf *sensitivity = either(pixel, "e_per_lux_s_um2", "e_per_lux_s", &per_pixel);

	response_read(conf_key(pixel, "response"), d->order == CFA_MONO, d->response);
	d->e_per_lux_s = conf_number(sensitivity, 0.01, 1e8, 2500) * (per_pixel ? 1 : area);
	d->full_well_e = conf_number(conf_key(pixel, "full_well_e"), 100, SENSOR_MAX_WELL_E, 6000);
	d->codes_per_e = conf_number(conf_key(pixel, "codes_per_e"), 1e-4, 200,
				     (d->white_level - d->black_level) / d->full_well_e);
	d->read_noise_e = conf_number(conf_key(pixel, "read_noise_e"), 0, 100, 2);
	d->read_noise_codes = conf_number(conf_key(pixel, "read_noise_codes"), 0, 50, 0.5);
	d->dark_e_per_s = conf_number(conf_key(pixel, "dark_e_per_s"), 0, 1e5, 0);
	d->response_spread = conf_number(conf_key(pixel, "prnu_percent"), 0, 5, 0) / 100;
	d->offset_spread_e = conf_number(conf_key(pixel, "dsnu_e"), 0, 50, 0);
	d->defects_ppm = conf_number(conf_key(pixel, "defects_ppm"), 0, 2000, 0);
}

static void read_gain(struct conf *gain, struct gain_coding *coding)
{
	bool in_decibels;
	struct conf *formula = either(gain, "formula", "step_db", &in_decibels);
	double terms[4] = { 1, 0, 0, 16 };
	double min = conf_number(conf_key(gain, "min"), 1, 256, 1);
	double max = conf_number(conf_key(gain, "max"), min, 256, MAX(min, 16));
	double step_db = in_decibels ? conf_number(formula, 0.001, 6.03, 1) : 0;

	if (!in_decibels)
		conf_numbers(formula, 4, -65536, 65536, terms);
	*coding = (struct gain_coding){ terms[0], terms[1], terms[2], terms[3], step_db, 0, 0 };

	double low = round(code_of_gain(coding, min)), high = round(code_of_gain(coding, max));

	/* The gain must rise with the code, with no pole in between. */
	if (!(low >= 0 && high <= 0xffff && low <= high &&
	      terms[0] * terms[3] > terms[1] * terms[2] && gain_of_code(coding, low) >= 0.5 &&
	      gain_of_code(coding, high) <= 512 &&
	      gain_of_code(coding, high) >= gain_of_code(coding, low))) {
		conf_fail(formula,
			  "[m0, c0, m1, c1] must give gains %g to %g from rising codes "
			  "between 0 and 65535",
			  min, max);
		return;
	}

	coding->min_code = (int)low;
	coding->max_code = (int)high;
}

static void read_timing(struct conf *sensor, struct sensor_description *d)
{
	struct conf *exposure = conf_key(sensor, "exposure"), *delays = conf_key(sensor, "delays");
	double min_us = conf_number(conf_key(exposure, "min_us"), 0.1, 1000, 20);
	double max_us = conf_number(conf_key(exposure, "max_us"), 1000, 60e6, 1e6);
	double margin_us = conf_number(conf_key(exposure, "margin_us"), 0, 500, 100);

	d->min_exposure_ns = 1e3 * min_us;
	d->max_exposure_ns = 1e3 * max_us;
	d->exposure_margin_ns = 1e3 * margin_us;
	d->fine_exposure = conf_bool(conf_key(exposure, "fine"), false);
	d->max_frame_ns =
		1e3 * conf_number(conf_key(sensor, "max_frame_us"), 2000, 61e6, max_us + margin_us);
	d->mode_change_ns = 1e6 * conf_number(conf_key(sensor, "mode_change_ms"), 0, 2000, 30);
	d->group_hold = conf_bool(conf_key(sensor, "group_hold"), true);

	/* The next frame is already being exposed, so only what acts at readout can reach it. */
	d->delays = (struct sensor_delays){
		.exposure = conf_integer(conf_key(delays, "exposure"), 2, SENSOR_MAX_DELAY, 2),
		.gain = conf_integer(conf_key(delays, "gain"), 1, SENSOR_MAX_DELAY, 1),
		.frame_length =
			conf_integer(conf_key(delays, "frame_length"), 2, SENSOR_MAX_DELAY, 2),
		.test_pattern =
			conf_integer(conf_key(delays, "test_pattern"), 1, SENSOR_MAX_DELAY, 1),
		.lens = conf_integer(conf_key(delays, "lens"), 2, SENSOR_MAX_DELAY, 2),
		.flash = conf_integer(conf_key(delays, "flash"), 2, SENSOR_MAX_DELAY, 2),
	};
}

static void read_mode(struct conf *node, const struct sensor_description *d,
		      struct sensor_mode *mode)
{
	struct conf *size = conf_key(node, "size"), *binning = conf_key(node, "binning");
	int bin = mode->binning = conf_integer(binning, 1, 8, 1);
	int step = d->quad && bin == 1 ? 4 : 2;

	if (d->quad && bin > 1 && bin % 2)
		conf_fail(binning, "a quad Bayer sensor bins by 2, 4, 6 or 8");
	if (d->full_well_e * bin * bin > SENSOR_MAX_WELL_E)
		conf_fail(binning, "a binned pixel would hold more than the limit of %d electrons",
			  SENSOR_MAX_WELL_E);

	struct simcam_size whole = { ALIGN_DOWN(d->array.width / bin, step),
				     ALIGN_DOWN(d->array.height / bin, step) };

	mode->size = conf_present(size) ? read_size(size, step) : whole;
	if (mode->size.width > whole.width || mode->size.height > whole.height)
		conf_fail(size, "the array binned by %d gives at most %dx%d", bin, whole.width,
			  whole.height);
	if (MIN(whole.width, whole.height) < 64)
		conf_fail(binning, "leaves fewer than 64 pixels along one side");

	/* Centred, on a whole cell of the pattern. */
	mode->window = (struct simcam_rect){
		ALIGN_DOWN((d->array.width - mode->size.width * bin) / 2, d->quad ? 4 : 2),
		ALIGN_DOWN((d->array.height - mode->size.height * bin) / 2, d->quad ? 4 : 2),
		mode->size.width * bin,
		mode->size.height * bin,
	};

	bool as_duration;
	struct conf *rate = either(node, "max_fps", "min_frame_us", &as_duration);
	double frame_ns = as_duration ? 1e3 * conf_number(rate, 2000, 2e6, 2000)
				      : 1e9 / conf_number(rate, 0.5, 500, 30);

	if (frame_ns > d->max_frame_ns)
		conf_fail(rate, "the shortest frame is longer than max_frame_us, %.0f",
			  d->max_frame_ns / 1e3);

	mode->min_frame_lines = conf_integer(conf_key(node, "frame_lines"), mode->size.height,
					     0xffff, mode->size.height);
	mode->row_ns = frame_ns / mode->min_frame_lines;
	if (mode->row_ns > MAX_ROW_NS)
		conf_fail(
			rate,
			"a row would take more than the limit of %g ms; raise the rate or frame_lines",
			MAX_ROW_NS / 1e6);

	read_table(conf_key(node, "registers"), &mode->registers);
}

static void read_modes(struct conf *list, struct sensor_description *d)
{
	/* With no list there is one mode, all defaults. */
	d->mode_count = conf_count(list, SENSOR_MAX_MODES);
	d->mode_count += !d->mode_count;

	for (int i = 0; i < d->mode_count; i++) {
		const struct simcam_size *size = &d->modes[i].size;

		read_mode(conf_item(list, i), d, &d->modes[i]);
		for (int j = 0; j < i; j++) {
			if (!memcmp(size, &d->modes[j].size, sizeof(*size)))
				conf_fail(conf_item(list, i),
					  "modes[%d] is %dx%d too; sizes must differ", j,
					  size->width, size->height);
		}
	}
}

static void read_lens(struct conf *node, struct lens_description *lens)
{
	struct conf *focus = conf_key(node, "focus_dioptres");
	double range[2] = { 0, 0 };

	lens->f_number = conf_number(conf_key(node, "f_number"), 0.5, 32, 2);
	lens->focal_length_mm = conf_number(conf_key(node, "focal_length_mm"), 0.5, 200, 0);

	if (conf_is_list(focus))
		conf_numbers(focus, 2, 0, 50, range);
	else
		range[0] = range[1] = conf_number(focus, 0, 50, 0.5);

	if (range[0] > range[1])
		conf_fail(focus, "give the far end first, as in [0, 10]");
	if (conf_present(focus) && lens->focal_length_mm == 0)
		conf_fail(focus, "needs focal_length_mm; a lens without one is sharp everywhere");
	if (range[1] * lens->focal_length_mm > 500)
		conf_fail(focus, "this lens focuses no nearer than %.3g dioptres",
			  500 / lens->focal_length_mm);

	lens->min_dioptres = range[0];
	lens->max_dioptres = range[1];
	lens->travel_ms = conf_number(conf_key(node, "travel_ms"), 0, 2000, 15);
	lens->hysteresis_dioptres = conf_number(conf_key(node, "hysteresis_dioptres"), 0, 1, 0);

	lens->corner[0] = lens->corner[1] = lens->corner[2] = 1;
	conf_numbers(conf_key(node, "corner_light"), 3, 0.2, 1, lens->corner);
}

void sensor_description_read(struct conf *camera, struct sensor_description *d)
{
	struct conf *sensor = conf_need(camera, "sensor"), *flash = conf_key(camera, "flash");

	d->chip_id = conf_integer(conf_key(sensor, "chip_id"), 0, 0xffff, 0);
	d->chip_id_read = conf_integer(conf_key(sensor, "chip_id_read"), 0, 0xffff, d->chip_id);
	read_array(sensor, d);
	read_pixel(conf_key(sensor, "pixel"), d);
	read_gain(conf_key(sensor, "gain"), &d->gain);
	read_timing(sensor, d);
	read_table(conf_key(sensor, "registers"), &d->startup);
	read_modes(conf_key(sensor, "modes"), d);

	read_lens(conf_key(camera, "lens"), &d->lens);
	if (d->phase_detection && !lens_has_motor(&d->lens))
		conf_fail(conf_key(sensor, "phase_detection"),
			  "needs a lens that moves: give lens.focus_dioptres as [far, near]");

	d->torch_cd = conf_number(conf_key(flash, "torch_cd"), 0, 1e5, 0);
	d->strobe_cd = conf_number(conf_key(flash, "strobe_cd"), 0, 1e6, d->torch_cd);
}

struct raw_format sensor_raw_format(const struct sensor_description *d,
				    const struct sensor_mode *mode, bool hflip, bool vflip)
{
	return (struct raw_format){
		.width = mode->size.width,
		.height = mode->size.height,
		.order = d->order == CFA_MONO ? CFA_MONO : d->order ^ hflip ^ (vflip << 1),
		.quad = d->quad && mode->binning == 1,
		.bits = d->bits,
		.white_level = d->white_level,
		.hflip = hflip,
		.vflip = vflip,
	};
}

const struct sensor_mode *sensor_largest_mode(const struct sensor_description *description,
					      bool any)
{
	const struct sensor_mode *best = NULL, *end = description->modes + description->mode_count;

	for (const struct sensor_mode *mode = description->modes; mode < end; mode++) {
		if ((any || !description->quad || mode->binning > 1) &&
		    (!best ||
		     mode->size.width * mode->size.height > best->size.width * best->size.height))
			best = mode;
	}

	return best || any ? best : sensor_largest_mode(description, true);
}
