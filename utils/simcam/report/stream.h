/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What the report shows of one stream. */
#pragma once

#include <stdio.h>

#include "../trace-reader.h"

/* How many frames are missing between the stream's records. */
double report_lost_frames(const struct traced_stream *stream);

/* The last frame against the truth, and the plots. `stream` has at least one frame. */
void report_stream(FILE *out, const struct traced_stream *stream);
