/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Frame buffers, to and from the core's. Failures are logged. */
#pragma once

#include <memory>
#include <vector>

#include <libcamera/framebuffer.h>

#include "handler/core.h"

namespace libcamera::simcam {

/* Returns their count. */
int createBuffers(const struct stream &settled, std::vector<std::unique_ptr<FrameBuffer>> *buffers);

int fromFrameBuffer(const FrameBuffer &source, struct buffer *buffer);

void setMetadata(const struct buffer &filled, const struct delivery &delivery, FrameBuffer *buffer);

} /* namespace libcamera::simcam */
