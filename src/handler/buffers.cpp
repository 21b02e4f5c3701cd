/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "handler/buffers.h"

#include <string.h>

#include "libcamera/internal/framebuffer.h"

namespace libcamera::simcam {

int createBuffers(const struct stream &settled, std::vector<std::unique_ptr<FrameBuffer>> *buffers)
{
	std::vector<std::unique_ptr<FrameBuffer>> made;

	for (unsigned int i = 0; i < settled.buffer_count; i++) {
		const int fd = buffer_create(settled.layout.frame_size);

		if (fd < 0) {
			LOG(Simcam, Error) << "Cannot allocate a frame buffer: " << strerror(-fd);
			return fd;
		}

		const SharedFD shared{ UniqueFD(fd) };
		std::vector<FrameBuffer::Plane> planes(settled.layout.plane_count);
		unsigned int offset = 0;

		for (size_t p = 0; p < planes.size(); p++) {
			planes[p].fd = shared;
			planes[p].offset = offset;
			planes[p].length = settled.layout.plane_sizes[p];
			offset += planes[p].length;
		}

		made.push_back(std::make_unique<FrameBuffer>(planes));
	}

	*buffers = std::move(made);
	return int(settled.buffer_count);
}

int fromFrameBuffer(const FrameBuffer &source, struct buffer *buffer)
{
	/* The core would take it for a stream that the request lacks. */
	if (source.planes().empty()) {
		LOG(Simcam, Error) << "the buffer has no planes";
		return -EINVAL;
	}

	buffer->plane_count = int(source.planes().size());
	for (int i = 0; i < std::min(buffer->plane_count, MAX_PLANES); i++) {
		const FrameBuffer::Plane &plane = source.planes()[i];

		buffer->planes[i] = { plane.fd.get(), plane.offset, plane.length, 0 };
	}

	return 0;
}

void setMetadata(const struct buffer &filled, const struct delivery &delivery, FrameBuffer *buffer)
{
	FrameMetadata &metadata = buffer->_d()->metadata();

	metadata.status = delivery.failed ? FrameMetadata::FrameError : FrameMetadata::FrameSuccess;
	metadata.sequence = delivery.sequence;
	metadata.timestamp = delivery.timestamp_ns;
	for (size_t i = 0; i < metadata.planes().size(); i++)
		metadata.planes()[i].bytesused = filled.planes[i].used;
}

} /* namespace libcamera::simcam */
