/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Which part of the corrected raw each stream shows, and how small that raw may be. */
#pragma once

#include "scheduler/topology.h"

/* As far as P1 can shrink the raw with none of `streams` short of pixels; 0 if none needs it. */
int framing_shrink(const struct topology *topology, const struct simcam_rect *crop,
		   stream_set streams);

/* A stream's part of a corrected raw that was made with `shrink`. */
struct simcam_rect framing_crop(const struct topology *topology, const struct simcam_rect *crop,
				const struct stream *stream, const struct raw_format *corrected,
				int shrink);
