/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "scene/fault.h"

#include <stdio.h>

#define HOUR_MS 3600000
#define MAX_COUNT 1000000000

/* A parameter without a key is not for the user to set. */
struct parameter {
	const char *key;
	int fallback;
	int min;
	int max;
};

#define FRAMES(fallback)                                                                           \
	{                                                                                          \
		"frames", (fallback), 1, MAX_COUNT                                                 \
	}
#define TIMES                                                                                      \
	{                                                                                          \
		"times", 1, 1, MAX_COUNT                                                           \
	}
#define FIXED(value)                                                                               \
	{                                                                                          \
		NULL, (value), 0, 0                                                                \
	}

static const struct {
	const char *name;
	struct parameter count;
	struct parameter amount;
} kinds[FAULT_KINDS] = {
	[FAULT_DROP] = { "drop", FRAMES(1), FIXED(0) },
	[FAULT_ERROR] = { "error", FRAMES(1), FIXED(0) },
	[FAULT_CORRUPT] = { "corrupt", FRAMES(1), { "rows", 16, 1, 16384 } },
	[FAULT_LATE] = { "late", FRAMES(1), { "ms", 50, 1, HOUR_MS } },
	[FAULT_JITTER] = { "jitter", FRAMES(FAULT_ENDLESS), { "ms", 3, 1, 1000 } },
	[FAULT_STALL] = { "stall", FIXED(1), { "ms", FAULT_ENDLESS, 1, HOUR_MS } },
	[FAULT_WRAP] = { "wrap", FIXED(1), { "frames", 3, 1, MAX_COUNT } },
	[FAULT_STUCK_LENS] = { "stuck-lens", FRAMES(FAULT_ENDLESS), FIXED(0) },
	[FAULT_SENSOR_DELAY] = { "sensor-delay",
				 FRAMES(FAULT_ENDLESS),
				 { "by", 1, 1, FAULT_MAX_DELAY } },
	[FAULT_CONFIGURE] = { "configure", TIMES, FIXED(0) },
	[FAULT_ALLOCATE] = { "allocate", TIMES, FIXED(0) },
	[FAULT_START] = { "start", TIMES, FIXED(0) },
	[FAULT_STRIDE] = { "stride", FIXED(FAULT_ENDLESS), { "bytes", 64, 8, 4096 } },
	[FAULT_LIMIT] = { "limit", FIXED(FAULT_ENDLESS), { "cameras", 1, 0, 16 } },
	[FAULT_UNPLUG] = { "unplug", FIXED(1), { "ms", FAULT_ENDLESS, 1, HOUR_MS } },
	[FAULT_REPLUG] = { "replug", FIXED(1), FIXED(0) },
	[FAULT_CLEAR] = { "clear", FIXED(1), FIXED(0) },
};

const char *fault_name(enum fault_kind kind)
{
	return kinds[kind].name;
}

static int read_parameter(struct conf *map, const struct parameter *parameter)
{
	return parameter->key ? conf_integer(conf_key(map, parameter->key), parameter->min,
					     parameter->max, parameter->fallback)
			      : parameter->fallback;
}

void fault_read(struct conf *map, struct fault *fault)
{
	const char *names[FAULT_KINDS + 1] = { NULL };
	const char *camera = conf_string(conf_key(map, "camera"), "");

	for (int kind = 0; kind < FAULT_KINDS; kind++)
		names[kind] = kinds[kind].name;

	*fault = (struct fault){ .kind = conf_choice(conf_need(map, "fault"), names, 0) };
	fault->count = read_parameter(map, &kinds[fault->kind].count);
	fault->amount = read_parameter(map, &kinds[fault->kind].amount);

	if (snprintf(fault->camera, sizeof(fault->camera), "%s", camera) >=
	    (int)sizeof(fault->camera))
		conf_fail(conf_key(map, "camera"), "no camera has so long an id");
	if (fault->kind == FAULT_STRIDE && fault->amount % 8)
		conf_fail(conf_key(map, "bytes"), "expected a multiple of 8");
}
