/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The sensor's register file: writes wait for their delay, then latch at a vsync.
 *
 * Addresses follow the MIPI Camera Command Set, but each holds 32 bits. The lens
 * driver and the flash answer above the sensor's own address range.
 */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "sensor/description.h"

enum register_address {
	REG_CHIP_ID = 0x0000,
	REG_STREAM = 0x0100,
	REG_FLIPS = 0x0101, /* bit 0 horizontal, bit 1 vertical */
	REG_GROUP_HOLD = 0x0104,
	REG_FINE_EXPOSURE = 0x0200, /* in 1 / FINE_STEPS of a line */
	REG_EXPOSURE = 0x0202,	    /* in lines */
	REG_GAIN = 0x0204,
	REG_FRAME_LENGTH = 0x0340, /* in lines */
	REG_LINE_TIME = 0x0342,	   /* in picoseconds */
	REG_X_START = 0x0344,
	REG_Y_START = 0x0346,
	REG_WIDTH = 0x034c,
	REG_HEIGHT = 0x034e,
	REG_TEST_PATTERN = 0x0600,
	REG_BINNING = 0x0901,
	REG_LENS = 0x10000, /* 0 to LENS_STEPS */
	REG_FLASH = 0x10001,
};

#define FINE_STEPS 1024
#define LENS_STEPS 1023
#define REGISTER_COUNT 17

/* Told of every write, with the frame being read out at the time. */
typedef void register_observer(void *context, int64_t frame, uint32_t address, uint32_t value);

struct register_write {
	int slot;
	uint32_t value;
	int64_t due_frame;
};

struct registers {
	struct sensor_delays delays;
	uint32_t values[REGISTER_COUNT];
	/* At most one for each register and frame. */
	struct register_write pending[REGISTER_COUNT * (2 * SENSOR_MAX_DELAY + 2)];
	int pending_count;
	/* Written since the group hold was set. */
	bool held[REGISTER_COUNT];
	uint32_t held_values[REGISTER_COUNT];

	register_observer *observer;
	void *observer_context;
};

/* What the register is, or NULL for an address that the sensor accepts and ignores. */
const char *register_name(uint32_t address);

/* Power on: all is 0 but the chip id. */
void registers_reset(struct registers *registers, const struct sensor_description *description);

int registers_delay(const struct registers *registers, uint32_t address);

/*
 * Write while `frame` is being read out. In standby the value counts at once. When
 * streaming it counts from `frame` plus the register's delay; under group hold,
 * from the release plus the longest delay in the group.
 */
void registers_write(struct registers *registers, int64_t frame, uint32_t address, uint32_t value);

/* The value in force. */
uint32_t registers_read(const struct registers *registers, uint32_t address);

/* Put in force what is due by `frame`. Call for each frame in turn. */
void registers_latch(struct registers *registers, int64_t frame);
