/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The sensor's timing logic, with the lens motor and flash beside it: from the
 * registers to what happens in each frame. The pixels are in imager.h.
 *
 * A frame passes three stages, one vsync apart: its registers are set, it is
 * exposed, it is read out. A row's exposure ends when the row is read.
 */
#pragma once

#include <stdint.h>

#include "sensor/description.h"
#include "sensor/lens.h"
#include "sensor/registers.h"

enum sensor_flash {
	SENSOR_FLASH_OFF,
	SENSOR_FLASH_TORCH,
	SENSOR_FLASH_STROBE,
};

/* The values of the Camera Command Set, and of libcamera. */
enum test_pattern {
	TEST_PATTERN_OFF,
	TEST_PATTERN_SOLID,
	TEST_PATTERN_BARS,
	TEST_PATTERN_FADING_BARS,
	TEST_PATTERN_PN9,
};

/* What is read, and how fast. Fixed while streaming. */
struct sensor_readout {
	struct raw_format format;
	struct simcam_rect window;
	int binning;
	double row_ns;
};

/* Times count from the start of the stream. */
struct sensor_frame {
	int64_t sequence;
	/* The vsync that begins the exposure stage. */
	int64_t stage_ns;
	/* The first row's exposure begins. */
	int64_t exposure_start_ns;
	/* The next vsync: the first row is read. */
	int64_t readout_ns;
	int64_t readout_end_ns;
	/* The middle of the middle row's exposure, when the scene and the lens are sampled. */
	int64_t middle_ns;

	double gain;
	struct lens_position lens;
	enum sensor_flash flash;
	/* A torch that is on without the registers' doing: this camera's, or one beside it. */
	double torch_cd;
	enum test_pattern test_pattern;
};

static inline int64_t sensor_exposure_ns(const struct sensor_frame *frame)
{
	return frame->readout_ns - frame->exposure_start_ns;
}

static inline int64_t sensor_duration_ns(const struct sensor_frame *frame)
{
	return frame->readout_ns - frame->stage_ns;
}

struct chip {
	const struct sensor_description *description;
	struct registers registers;
	struct sensor_readout readout;
	int64_t next_sequence;
	int64_t lines;
	struct lens_position lens;
};

void chip_power_on(struct chip *chip, const struct sensor_description *description);

/* Write a register while `frame` is being read out. Setting REG_STREAM starts at frame 0. */
void chip_write(struct chip *chip, int64_t frame, uint32_t address, uint32_t value);

/* What the registers now say will be read. */
struct sensor_readout chip_readout(const struct chip *chip);

/* Latch the registers for the next frame, and tell what will happen to it. */
void chip_vsync(struct chip *chip, struct sensor_frame *frame);
