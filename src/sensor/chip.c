/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "sensor/chip.h"

#include <math.h>

#include "base/util.h"

void chip_power_on(struct chip *chip, const struct sensor_description *description)
{
	chip->description = description;
	registers_reset(&chip->registers, description);
}

static int value_of(const struct chip *chip, uint32_t address)
{
	return (int)registers_read(&chip->registers, address);
}

static double lens_target(const struct chip *chip)
{
	const struct lens_description *lens = &chip->description->lens;

	return lerp(lens->min_dioptres, lens->max_dioptres,
		    (double)value_of(chip, REG_LENS) / LENS_STEPS);
}

struct sensor_readout chip_readout(const struct chip *chip)
{
	struct sensor_mode mode = {
		.size = { value_of(chip, REG_WIDTH), value_of(chip, REG_HEIGHT) },
		.binning = value_of(chip, REG_BINNING),
	};
	int flips = value_of(chip, REG_FLIPS);

	return (struct sensor_readout){
		.format = sensor_raw_format(chip->description, &mode, flips & 1, flips & 2),
		.window = { value_of(chip, REG_X_START), value_of(chip, REG_Y_START),
			    mode.size.width * mode.binning, mode.size.height * mode.binning },
		.binning = mode.binning,
		.row_ns = registers_read(&chip->registers, REG_LINE_TIME) / 1e3,
	};
}

static void stream_on(struct chip *chip)
{
	chip->readout = chip_readout(chip);
	chip->next_sequence = 0;
	chip->lines = 0;

	/* The lens has had the power-up time to get there. */
	chip->lens = (struct lens_position){ lens_target(chip), lens_target(chip) };
}

void chip_write(struct chip *chip, int64_t frame, uint32_t address, uint32_t value)
{
	bool starts = address == REG_STREAM && value && !value_of(chip, REG_STREAM);

	registers_write(&chip->registers, frame, address, value);
	if (starts)
		stream_on(chip);
}

void chip_vsync(struct chip *chip, struct sensor_frame *frame)
{
	const struct sensor_description *description = chip->description;
	double row_ns = chip->readout.row_ns;

	registers_latch(&chip->registers, chip->next_sequence);

	int lines = value_of(chip, REG_FRAME_LENGTH);
	double exposure_lines = value_of(chip, REG_EXPOSURE) +
				(double)value_of(chip, REG_FINE_EXPOSURE) / FINE_STEPS;
	double exposure_ns =
		MIN(exposure_lines * row_ns, lines * row_ns - description->exposure_margin_ns);
	double scan_ns = chip->readout.format.height * row_ns;

	/* Times come from the count of lines, so that rounding never adds up to a drift. */
	frame->sequence = chip->next_sequence++;
	frame->stage_ns = llround((double)chip->lines * row_ns);
	chip->lines += lines;
	frame->readout_ns = llround((double)chip->lines * row_ns);
	frame->exposure_start_ns = frame->readout_ns - llround(exposure_ns);
	frame->readout_end_ns = frame->readout_ns + llround(scan_ns);
	frame->middle_ns = frame->readout_ns + llround((scan_ns - exposure_ns) / 2);

	frame->gain = gain_of_code(&description->gain, value_of(chip, REG_GAIN));
	frame->flash = value_of(chip, REG_FLASH);
	frame->torch_cd = 0;
	frame->test_pattern = value_of(chip, REG_TEST_PATTERN);
	frame->lens = lens_travel(&description->lens, chip->lens, lens_target(chip),
				  (double)(frame->middle_ns - frame->stage_ns));
	chip->lens = lens_travel(&description->lens, chip->lens, lens_target(chip),
				 (double)sensor_duration_ns(frame));
}
