/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "scheduler/world/mishaps.h"

#include <math.h>

#include "base/random.h"
#include "base/util.h"

#define MILLISECOND_NS INT64_C(1000000)

/* The fault's amount, or 0 if it is not striking. */
static int amount(const struct conditions *conditions, enum fault_kind kind)
{
	return conditions->faults[kind].count ? conditions->faults[kind].amount : 0;
}

static void delay_settings(struct mishaps *mishaps, int frames, struct frame *frame)
{
	struct exposure *history = mishaps->history;

	memmove(history + 1, history, FAULT_MAX_DELAY * sizeof(*history));
	history[0] = (struct exposure){ sensor_exposure_ns(&frame->sensor), frame->sensor.gain };

	while (frames && !history[frames].time_ns)
		frames--;
	if (frames) {
		frame->damage.exposure_ns =
			MIN(history[frames].time_ns, sensor_duration_ns(&frame->sensor));
		frame->damage.gain = history[frames].gain;
	}
}

static void stick_lens(struct mishaps *mishaps, bool stuck, struct lens_position *lens)
{
	if (!stuck || !mishaps->lens_stuck)
		mishaps->stuck_dioptres = lens->focus_dioptres;
	mishaps->lens_stuck = stuck;
	lens->focus_dioptres = mishaps->stuck_dioptres;
}

void mishaps_strike(struct mishaps *mishaps, const struct conditions *conditions, uint64_t seed,
		    struct frame *frame)
{
	uint64_t key = random_bits(seed, frame->sensor.sequence);
	/* Timestamps must keep their order. */
	int64_t jitter_ns = MIN(amount(conditions, FAULT_JITTER) * MILLISECOND_NS,
				sensor_duration_ns(&frame->sensor) * 2 / 5);

	if (conditions->faults[FAULT_WRAP].count)
		mishaps->sequence_shift =
			-(uint32_t)(frame->sensor.sequence + amount(conditions, FAULT_WRAP));

	frame->damage = (struct damage){
		.key = key,
		.error = conditions->faults[FAULT_ERROR].count,
		.corrupt_rows = amount(conditions, FAULT_CORRUPT),
		.late_ns = amount(conditions, FAULT_LATE) * MILLISECOND_NS,
		.sequence_shift = mishaps->sequence_shift,
	};
	frame->epoch_ns += llround((double)jitter_ns * (2 * random_uniform(key, 0) - 1));
	frame->sensor.torch_cd = conditions->torch_cd;

	delay_settings(mishaps, amount(conditions, FAULT_SENSOR_DELAY), frame);
	stick_lens(mishaps, conditions->faults[FAULT_STUCK_LENS].count, &frame->sensor.lens);
}

struct sensor_frame mishaps_exposure(const struct frame *frame)
{
	struct sensor_frame real = frame->sensor;

	if (frame->damage.exposure_ns) {
		real.exposure_start_ns = real.readout_ns - frame->damage.exposure_ns;
		real.gain = frame->damage.gain;
	}

	return real;
}

void mishaps_corrupt(const struct frame *frame, const struct raw_frame *raw)
{
	const struct raw_format *format = &raw->format;
	int rows = MIN(frame->damage.corrupt_rows, format->height);
	int top = (int)(random_bits(frame->damage.key, 1) % (format->height - rows + 1));

	for (int y = top; y < top + rows; y++) {
		uint64_t key = random_bits(frame->damage.key, 2 + y);

		for (int x = 0; x < format->width; x++)
			raw_row(raw, y)[x] =
				(uint16_t)(random_bits(key, x) % (format->white_level + 1));
	}
}
