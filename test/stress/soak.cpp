/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "soak.h"

#include <malloc.h>
#include <unistd.h>

#include <filesystem>
#include <fstream>

#include <libcamera/camera_manager.h>
#include <libcamera/framebuffer_allocator.h>

#include "ledger.h"
#include "wishes.h"

using namespace libcamera;

namespace {

constexpr long kBatch = 100;
/* What a leak of the smallest block in each frame comes to within 2,000 frames. */
constexpr long kHeapSlackKb = 64;
/* Freed memory stays resident as the allocator sees fit. */
constexpr long kResidentSlackKb = 4096;

/* Of this process, with its IPA's for the resident memory and the descriptors. */
struct Usage {
	long heapKb, residentKb, descriptors, threads;
};

long countEntries(const std::string &folder)
{
	return std::distance(std::filesystem::directory_iterator(folder), {});
}

void addProcess(const std::string &folder, Usage *usage)
{
	long pages = 0;

	std::ifstream(folder + "/statm") >> pages >> pages;
	usage->residentKb += pages * (sysconf(_SC_PAGESIZE) / 1024);
	usage->descriptors += countEntries(folder + "/fd");
	usage->threads += countEntries(folder + "/task");
}

Usage measure(const char *when)
{
	/* Let the last frame, control connection and joined thread leave. */
	usleep(100000);

	const struct mallinfo2 heap = mallinfo2();
	Usage usage = { long(heap.uordblks + heap.hblkhd) / 1024, 0, 0, 0 };

	addProcess("/proc/self", &usage);
	for (const int pid : children())
		addProcess("/proc/" + std::to_string(pid), &usage);
	printf("%-14s %7ld frames %6ld KB heap %6ld KB resident %3ld descriptors %2ld threads\n",
	       when, totals.completed.load(), usage.heapKb, usage.residentKb, usage.descriptors,
	       usage.threads);
	fflush(stdout);
	return usage;
}

/* The first quarter fills every cache. */
void checkFlat(const char *name, long rounds, const std::function<void()> &round)
{
	Usage before = {};

	for (long i = 0; i < rounds; i++) {
		if (i == (rounds + 3) / 4)
			before = measure(name);
		beginCase(name, 120);
		round();
	}

	const Usage after = measure(name);

	check(after.heapKb <= before.heapKb + kHeapSlackKb, "the heap stays flat");
	check(after.residentKb <= before.residentKb + kResidentSlackKb, "memory stays flat");
	check(after.descriptors <= before.descriptors, "descriptors stay flat");
	check(after.threads <= before.threads, "threads stay flat");
}

/* A viewfinder, with a raw frame and a JPEG in one request of four. */
class Session
{
public:
	Session();
	~Session();

	void captureBatch();

private:
	CameraManager manager_;
	std::shared_ptr<Camera> camera_;
	std::unique_ptr<Ledger> ledger_;
	std::unique_ptr<FrameBufferAllocator> allocator_;
	std::vector<std::unique_ptr<Request>> requests_;
};

Session::Session()
{
	checkResult("the manager's start()", manager_.start(), 0);
	camera_ = manager_.get("colour");
	check(camera_ && !camera_->acquire(), "there is a camera");
	ledger_ = std::make_unique<Ledger>(camera_);
	allocator_ = std::make_unique<FrameBufferAllocator>(camera_);

	const auto config = camera_->generateConfiguration(
		{ StreamRole::Viewfinder, StreamRole::StillCapture, StreamRole::Raw });

	config->at(1).pixelFormat = PixelFormat::fromString("MJPEG");
	config->at(0).size = config->at(1).size = config->at(2).size = { 96, 72 };
	config->validate();
	checkResult("configure()", camera_->configure(config.get()), 0);
	for (const StreamConfiguration &stream : *config)
		checkResult("allocate()", allocator_->allocate(stream.stream()), 4);

	for (size_t slot = 0; slot < 4; slot++) {
		requests_.push_back(camera_->createRequest());
		for (size_t i = 0; i < (slot ? 1 : config->size()); i++) {
			Stream *stream = config->at(i).stream();

			requests_.back()->addBuffer(stream,
						    allocator_->buffers(stream)[slot].get());
		}
	}
	checkResult("start()", camera_->start(), 0);
}

Session::~Session()
{
	ledger_->stop();
	camera_->release();
}

void Session::captureBatch()
{
	static Dice dice(1);

	command("'command': 'set', 'light': {'lux': " + std::to_string(dice.between(5, 5000)) +
		"}");
	command("'command': 'fault', 'fault': 'drop'");
	command("'command': 'state'");

	ledger_->requeue(kBatch - long(requests_.size()));
	for (const std::unique_ptr<Request> &request : requests_) {
		request->reuse(Request::ReuseBuffers);
		ledger_->queue(request.get());
	}
	ledger_->await(0);
}

} /* namespace */

void soak(long frames)
{
	setenv("SIMCAM_CLOCK", "virtual", 1);
	beginCase("soak", 120);
	{
		Session session;

		checkFlat("one stream", frames / kBatch, [&] { session.captureBatch(); });
	}
	checkFlat("many managers", 4 + frames / kBatch / 10, [] { Session().captureBatch(); });
}
