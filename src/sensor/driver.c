/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "sensor/driver.h"

#include <math.h>

#include "base/util.h"

/* No frame is being read out. */
#define STANDBY (-1)

static void write_table(struct chip *chip, const struct register_table *table)
{
	for (int i = 0; i < table->count; i++)
		chip_write(chip, STANDBY, table->writes[i].address, table->writes[i].value);
}

int driver_probe(struct chip *chip, const struct sensor_description *description,
		 struct error *error)
{
	chip_power_on(chip, description);

	int id = (int)registers_read(&chip->registers, REG_CHIP_ID);

	if (id != description->chip_id)
		return error_set(
			error, -ENODEV,
			"probe failed: the chip id reads 0x%04x, but the driver expects 0x%04x", id,
			description->chip_id);

	write_table(chip, &description->startup);
	return 0;
}

static int longest_delay(const struct sensor_delays *delays)
{
	return MAX(MAX(MAX(delays->exposure, delays->gain), MAX(delays->lens, delays->flash)),
		   MAX(delays->frame_length, delays->test_pattern));
}

static double exposure_step_ns(const struct sensor_description *d, const struct sensor_mode *mode)
{
	return mode->row_ns / (d->fine_exposure ? FINE_STEPS : 1);
}

static double max_frame_lines(const struct sensor_description *d, const struct sensor_mode *mode)
{
	return MAX(floor(d->max_frame_ns / mode->row_ns + 1e-6), mode->min_frame_lines);
}

/* The nearest count of exposure steps that fits in a frame of `lines`. */
static double exposure_steps(const struct sensor_description *d, const struct sensor_mode *mode,
			     double exposure_ns, double lines)
{
	double step_ns = exposure_step_ns(d, mode);
	double longest_ns = MIN(d->max_exposure_ns, lines * mode->row_ns - d->exposure_margin_ns);
	double least = MAX(round(d->min_exposure_ns / step_ns), 1);

	return CLAMP(round(exposure_ns / step_ns), least, MAX(floor(longest_ns / step_ns), least));
}

struct simcam_sensor_info driver_info(const struct sensor_description *d,
				      const struct sensor_mode *mode)
{
	double step_ns = exposure_step_ns(d, mode), lines = max_frame_lines(d, mode);

	return (struct simcam_sensor_info){
		.array = d->array,
		.window = mode->window,
		.size = mode->size,
		.binning = mode->binning,
		.monochrome = d->order == CFA_MONO,
		.quad = d->quad && mode->binning == 1,
		.phase_detection = d->phase_detection,
		.black_level = d->black_level,
		.white_level = d->white_level,
		.row_ns = llround(mode->row_ns),
		.min_exposure_ns = llround(step_ns * exposure_steps(d, mode, 0, lines)),
		.max_exposure_ns = llround(step_ns * exposure_steps(d, mode, INFINITY, lines)),
		.exposure_step_ns = MAX(llround(step_ns), 1),
		.exposure_margin_ns = llround(d->exposure_margin_ns),
		.min_frame_ns = llround(mode->min_frame_lines * mode->row_ns),
		.max_frame_ns = llround(lines * mode->row_ns),
		.min_gain = (float)gain_of_code(&d->gain, d->gain.min_code),
		.max_gain = (float)gain_of_code(&d->gain, d->gain.max_code),
		.min_dioptres = (float)d->lens.min_dioptres,
		.max_dioptres = (float)d->lens.max_dioptres,
		.delay_frames = longest_delay(&d->delays),
	};
}

void driver_set_mode(struct chip *chip, const struct sensor_mode *mode, bool hflip, bool vflip)
{
	chip_write(chip, STANDBY, REG_X_START, mode->window.x);
	chip_write(chip, STANDBY, REG_Y_START, mode->window.y);
	chip_write(chip, STANDBY, REG_WIDTH, mode->size.width);
	chip_write(chip, STANDBY, REG_HEIGHT, mode->size.height);
	chip_write(chip, STANDBY, REG_BINNING, mode->binning);
	chip_write(chip, STANDBY, REG_LINE_TIME, (uint32_t)llround(mode->row_ns * 1e3));
	chip_write(chip, STANDBY, REG_FLIPS, hflip | vflip << 1);
	write_table(chip, &mode->registers);
}

static uint32_t gain_code(const struct gain_coding *coding, double gain)
{
	double low = gain_of_code(coding, coding->min_code);
	double high = gain_of_code(coding, coding->max_code);

	return (uint32_t)lround(code_of_gain(coding, CLAMP(gain, low, high)));
}

static uint32_t lens_code(const struct lens_description *lens, double dioptres)
{
	if (!lens_has_motor(lens))
		return 0;

	double share = (dioptres - lens->min_dioptres) / (lens->max_dioptres - lens->min_dioptres);

	return (uint32_t)lround(LENS_STEPS * CLAMP(share, 0, 1));
}

void driver_apply(struct chip *chip, const struct sensor_mode *mode, int64_t frame,
		  const struct driver_settings *wanted)
{
	const struct sensor_description *d = chip->description;
	const struct simcam_settings *settings = &wanted->settings;
	double lines = CLAMP(round((double)settings->frame_ns / mode->row_ns),
			     mode->min_frame_lines, max_frame_lines(d, mode));
	uint64_t fine = (uint64_t)exposure_steps(d, mode, (double)settings->exposure_ns, lines) *
			(d->fine_exposure ? 1 : FINE_STEPS);
	const uint32_t writes[][2] = {
		{ REG_FRAME_LENGTH, (uint32_t)lines },
		{ REG_EXPOSURE, fine / FINE_STEPS },
		{ REG_FINE_EXPOSURE, fine % FINE_STEPS },
		{ REG_GAIN, gain_code(&d->gain, settings->analogue_gain) },
		{ REG_TEST_PATTERN, wanted->test_pattern },
		{ REG_LENS, lens_code(&d->lens, settings->lens_dioptres) },
		{ REG_FLASH, wanted->flash },
	};
	bool streaming = registers_read(&chip->registers, REG_STREAM);
	bool hold = streaming && d->group_hold;
	int64_t group_frame = streaming ? frame - longest_delay(&d->delays) : STANDBY;

	if (hold)
		chip_write(chip, group_frame, REG_GROUP_HOLD, 1);

	for (size_t i = 0; i < ARRAY_SIZE(writes); i++) {
		int64_t own_frame = frame - registers_delay(&chip->registers, writes[i][0]);

		chip_write(chip, streaming && !hold ? own_frame : group_frame, writes[i][0],
			   writes[i][1]);
	}

	if (hold)
		chip_write(chip, group_frame, REG_GROUP_HOLD, 0);
}

void driver_stream(struct chip *chip, bool on)
{
	chip_write(chip, STANDBY, REG_STREAM, on);
}
