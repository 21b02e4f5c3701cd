/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What the application is told about a frame. */
#pragma once

#include "scheduler/control-value.h"
#include "scheduler/frame.h"

/* `epoch_ns` is the start of the stream on the monotonic clock. */
void metadata_fill(struct control_values *metadata, const struct frame *frame,
		   const struct simcam_sensor_info *sensor, int bits, int64_t epoch_ns);
