/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What the application is told about a frame. */
#pragma once

#include "scheduler/controls/value.h"
#include "scheduler/frame.h"

void metadata_fill(struct control_values *metadata, const struct frame *frame,
		   const struct sensor_description *sensor, const struct sensor_mode *mode);
