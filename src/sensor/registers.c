/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "sensor/registers.h"

#include <assert.h>

#include "base/util.h"

static const struct {
	uint32_t address;
	const char *name;
} known[] = {
	{ REG_CHIP_ID, "chip_id" },
	{ REG_STREAM, "stream" },
	{ REG_FLIPS, "flips" },
	{ REG_GROUP_HOLD, "group_hold" },
	{ REG_FINE_EXPOSURE, "fine_exposure" },
	{ REG_EXPOSURE, "exposure" },
	{ REG_GAIN, "gain" },
	{ REG_FRAME_LENGTH, "frame_length" },
	{ REG_LINE_TIME, "line_time" },
	{ REG_X_START, "x_start" },
	{ REG_Y_START, "y_start" },
	{ REG_WIDTH, "width" },
	{ REG_HEIGHT, "height" },
	{ REG_TEST_PATTERN, "test_pattern" },
	{ REG_BINNING, "binning" },
	{ REG_LENS, "lens" },
	{ REG_FLASH, "flash" },
};

static_assert(ARRAY_SIZE(known) == REGISTER_COUNT, "one slot for each register");

static int slot_of(uint32_t address)
{
	for (int slot = 0; slot < REGISTER_COUNT; slot++) {
		if (known[slot].address == address)
			return slot;
	}

	return -1;
}

const char *register_name(uint32_t address)
{
	int slot = slot_of(address);

	return slot < 0 ? NULL : known[slot].name;
}

void registers_reset(struct registers *registers, const struct sensor_description *description)
{
	*registers = (struct registers){
		.delays = description->delays,
		.observer = registers->observer,
		.observer_context = registers->observer_context,
	};
	registers->values[slot_of(REG_CHIP_ID)] = description->chip_id_read;
}

int registers_delay(const struct registers *registers, uint32_t address)
{
	switch (address) {
	case REG_FINE_EXPOSURE:
	case REG_EXPOSURE:
		return registers->delays.exposure;
	case REG_GAIN:
		return registers->delays.gain;
	case REG_FRAME_LENGTH:
		return registers->delays.frame_length;
	case REG_TEST_PATTERN:
		return registers->delays.test_pattern;
	case REG_LENS:
		return registers->delays.lens;
	case REG_FLASH:
		return registers->delays.flash;
	default:
		return 0;
	}
}

uint32_t registers_read(const struct registers *registers, uint32_t address)
{
	int slot = slot_of(address);

	return slot < 0 ? 0 : registers->values[slot];
}

static void defer(struct registers *registers, struct register_write write)
{
	int i = 0;

	while (i < registers->pending_count && (registers->pending[i].slot != write.slot ||
						registers->pending[i].due_frame != write.due_frame))
		i++;

	if (i == (int)ARRAY_SIZE(registers->pending))
		return;

	registers->pending[i] = write;
	registers->pending_count = MAX(registers->pending_count, i + 1);
}

static void release_group(struct registers *registers, int64_t frame)
{
	int delay = 0;

	for (int slot = 0; slot < REGISTER_COUNT; slot++) {
		if (registers->held[slot])
			delay = MAX(delay, registers_delay(registers, known[slot].address));
	}

	for (int slot = 0; slot < REGISTER_COUNT; slot++) {
		if (registers->held[slot])
			defer(registers,
			      (struct register_write){ slot, registers->held_values[slot],
						       frame + delay });
		registers->held[slot] = false;
	}
}

void registers_write(struct registers *registers, int64_t frame, uint32_t address, uint32_t value)
{
	int slot = slot_of(address), delay = registers_delay(registers, address);

	if (registers->observer)
		registers->observer(registers->observer_context, frame, address, value);

	if (slot < 0 || address == REG_CHIP_ID)
		return;

	if (!delay || !registers_read(registers, REG_STREAM)) {
		registers->values[slot] = value;
	} else if (registers_read(registers, REG_GROUP_HOLD)) {
		registers->held[slot] = true;
		registers->held_values[slot] = value;
	} else {
		defer(registers, (struct register_write){ slot, value, frame + delay });
	}

	if (address == REG_GROUP_HOLD && !value)
		release_group(registers, frame);
	if (address == REG_STREAM && !value)
		registers->pending_count = 0;
}

void registers_latch(struct registers *registers, int64_t frame)
{
	int kept = 0;

	for (int i = 0; i < registers->pending_count; i++) {
		struct register_write write = registers->pending[i];

		if (write.due_frame <= frame)
			registers->values[write.slot] = write.value;
		else
			registers->pending[kept++] = write;
	}

	registers->pending_count = kept;
}
