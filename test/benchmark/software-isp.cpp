/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* libcamera's software ISP on one frame, for peers.py. Empty where libcamera has none. */
#if HAVE_SOFTWARE_ISP

#include <string.h>
#include <sys/mman.h>

#include <libcamera/base/memfd.h>
#include <libcamera/formats.h>
#include <libcamera/logging.h>

#include "debayer_cpu.h"

using namespace libcamera;

namespace {

struct Buffer {
	explicit Buffer(unsigned int size)
	{
		FrameBuffer::Plane plane{ SharedFD(MemFd::create("benchmark", size)), 0, size };

		bytes = mmap(nullptr, size, PROT_READ | PROT_WRITE, MAP_SHARED, plane.fd.get(), 0);
		frame = std::make_unique<FrameBuffer>(std::vector{ plane });
	}

	void *bytes;
	std::unique_ptr<FrameBuffer> frame;
};

/* It lasts as long as the process, which may have only one camera manager. */
struct Peer {
	CameraManager manager;
	DebayerCpu debayer{ std::make_unique<SwStatsCpu>(manager), manager };
	DebayerParams params;
	std::unique_ptr<Buffer> input;
	std::unique_ptr<Buffer> output;
	uint32_t sequence = 0;
} * peer;

} /* namespace */

/* For 10-bit RGGB. Returns the XRGB8888 picture that each run fills, and its size; or NULL. */
extern "C" void *software_isp_open(const uint16_t *codes, int width, int height, int blackLevel,
				   const float matrix[9], int size[2])
{
	StreamConfiguration in, out;

	if (peer)
		return nullptr;

	/* It complains on every frame that a memfd is no dmabuf. */
	logSetTarget(LoggingTargetNone);
	peer = new Peer;
	in.pixelFormat = formats::SRGGB10;
	in.size = Size(width, height);
	in.stride = 2 * width;
	out.pixelFormat = formats::XRGB8888;
	out.size = peer->debayer.sizes(in.pixelFormat, in.size).max;
	std::tie(out.stride, out.frameSize) =
		peer->debayer.strideAndFrameSize(out.pixelFormat, out.size);

	peer->input = std::make_unique<Buffer>(in.stride * height);
	peer->output = std::make_unique<Buffer>(out.frameSize);
	if (peer->input->bytes == MAP_FAILED || peer->output->bytes == MAP_FAILED ||
	    peer->debayer.configure(in, { out }, true) || peer->debayer.start())
		return nullptr;

	memcpy(peer->input->bytes, codes, in.stride * height);
	for (int i = 0; i < 9; i++)
		peer->params.combinedMatrix[i / 3][i % 3] = matrix[i];
	peer->params.blackLevel = RGB<float>(blackLevel / 1024.0f);
	peer->params.gamma = 1 / 2.2f;
	size[0] = out.size.width;
	size[1] = out.size.height;
	return peer->output->bytes;
}

extern "C" void software_isp_run()
{
	peer->debayer.process(peer->sequence++, peer->input->frame.get(), peer->output->frame.get(),
			      peer->params);
}

#endif
