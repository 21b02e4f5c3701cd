/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What a still's EXIF data says of its frame: the same as the request's metadata. */
#pragma once

#include "jpeg/jpeg.h"
#include "scheduler/frame.h"
#include "scheduler/topology.h"

struct jpeg_exif exif_of(const struct topology *topology, const struct frame *frame);
