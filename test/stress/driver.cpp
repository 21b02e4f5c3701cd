/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "driver.h"

#include <signal.h>
#include <sys/eventfd.h>
#include <sys/mman.h>
#include <unistd.h>

#include <libcamera/control_ids.h>
#include <libcamera/fence.h>
#include <libcamera/framebuffer_allocator.h>

#include "ledger.h"
#include "wishes.h"

using namespace libcamera;

namespace {

/* More than a stream can have buffers, and than libcamera passes to a handler at once. */
constexpr size_t kMaxRequests = 48;

/* One camera from when it is found until it is let go or unplugged. */
class Driver
{
public:
	Driver(std::shared_ptr<Camera> camera, Dice &dice, Company company)
		: camera_(std::move(camera)), dice_(dice), company_(company), ledger_(camera_)
	{
	}

	/* Returns the steps that are left, if the camera was unplugged. */
	int run(int steps);

private:
	enum State {
		Closed,
		Acquired,
		Configured,
		Running
	};

	void inject(const std::string &fault);
	void maybeTrip(const char *fault, int code, const std::function<int()> &call);
	void acquire();
	void release();
	void configure();
	void allocate();
	void start();
	void stop();
	void stream();
	void unplug();
	void maybeKillIpa();
	void dropBuffers();
	FrameBuffer *ownBuffer(unsigned int length);
	void queue(size_t count, bool fences);
	void queueOne(size_t slot, bool fences);

	std::shared_ptr<Camera> camera_;
	Dice &dice_;
	const Company company_;
	Ledger ledger_;
	State state_ = Closed;

	std::unique_ptr<CameraConfiguration> config_;
	std::unique_ptr<FrameBufferAllocator> allocator_;
	std::vector<std::unique_ptr<FrameBuffer>> ownBuffers_;
	std::array<std::unique_ptr<Request>, kMaxRequests> requests_;
	size_t depth_ = 0;
};

void Driver::inject(const std::string &fault)
{
	command("'command': 'fault', 'camera': '" + camera_->id() + "', 'fault': " + fault);
}

void Driver::maybeTrip(const char *fault, int code, const std::function<int()> &call)
{
	if (!dice_.oneIn(8))
		return;

	inject(fault);
	checkResult(fault, call(), code);
}

void Driver::acquire()
{
	maybeTrip("'limit', 'cameras': 0", -EBUSY, [&] {
		const int ret = camera_->acquire();

		inject("'clear'");
		return ret;
	});

	const int ret = camera_->acquire();

	if (ret == -EBUSY && company_ == Company::Rival) {
		usleep(5000);
		return;
	}
	checkResult("acquire()", ret, 0);
	state_ = Acquired;
}

void Driver::dropBuffers()
{
	requests_ = {};
	allocator_.reset();
	ownBuffers_.clear();
}

void Driver::release()
{
	/* Buffers may outlive the acquisition. */
	if (dice_.oneIn(2))
		dropBuffers();
	checkResult("release()", camera_->release(), 0);
	dropBuffers();
	state_ = Closed;
}

void Driver::configure()
{
	if (dice_.oneIn(6))
		inject("'stride', 'bytes': " + std::to_string(8 * dice_.between(1, 12)));

	std::unique_ptr<CameraConfiguration> config = randomConfiguration(dice_, *camera_);

	if (!config)
		return;

	check(config->validate() != CameraConfiguration::Invalid, "any wish can be adjusted");
	check(config->validate() == CameraConfiguration::Valid, "an adjusted wish is valid");
	dropBuffers();

	/* A refusal must leave the last configuration working. */
	if (dice_.oneIn(6)) {
		inject("'configure'");
		checkResult("configure()", camera_->configure(config.get()), -EIO);
		return;
	}

	checkResult("configure()", camera_->configure(config.get()), 0);
	config_ = std::move(config);
	state_ = Configured;
}

void Driver::allocate()
{
	dropBuffers();
	allocator_ = std::make_unique<FrameBufferAllocator>(camera_);
	depth_ = kMaxRequests;
	for (const StreamConfiguration &stream : *config_) {
		Stream *const target = stream.stream();
		/* NOLINTNEXTLINE(clang-analyzer-unix.Malloc): it takes free() below for libc's. */
		const auto call = [&] { return allocator_->allocate(target); };

		maybeTrip("'allocate'", -ENOMEM, call);
		/* libcamera 0.0.3 holds the stream to be allocated even so. */
		allocator_->free(target);
		checkResult("allocate()", call(), int(stream.bufferCount));
		depth_ = std::min<size_t>(depth_, stream.bufferCount);
	}
}

void Driver::start()
{
	ControlList list(controls::controls);
	const auto call = [&] { return camera_->start(list.empty() ? nullptr : &list); };

	if (!allocator_ || dice_.oneIn(4))
		allocate();
	if (dice_.oneIn(2))
		addRandomControls(dice_, camera_->controls(), &list);

	maybeTrip("'start'", -EIO, call);
	checkResult("start()", call(), 0);
	state_ = Running;
	totals.streams++;
}

FrameBuffer *Driver::ownBuffer(unsigned int length)
{
	std::vector<FrameBuffer::Plane> planes(length ? 1 : 0);

	for (FrameBuffer::Plane &plane : planes) {
		plane.fd = SharedFD(memfd_create("own", MFD_CLOEXEC));
		plane.offset = dice_.pick({ 0, 1, 4096 });
		plane.length = length;
		check(!ftruncate(plane.fd.get(), plane.offset + length), "the test has buffers");
	}

	return ownBuffers_.emplace_back(std::make_unique<FrameBuffer>(planes)).get();
}

void Driver::queueOne(size_t slot, bool fences)
{
	requests_[slot] = camera_->createRequest(slot);

	Request *request = requests_[slot].get();
	const int streams = dice_.between(1, (1 << config_->size()) - 1);
	const bool unfit = dice_.oneIn(60), neverSignalled = fences && dice_.oneIn(25);
	std::vector<UniqueFD> signals;

	for (size_t i = 0; request && i < config_->size(); i++) {
		const StreamConfiguration &stream = config_->at(i);
		std::unique_ptr<Fence> fence;

		if (!(streams >> i & 1))
			continue;

		FrameBuffer *buffer = unfit ? ownBuffer(dice_.pick({ 0u, stream.frameSize - 1 }))
				      : slot < stream.bufferCount
					      ? allocator_->buffers(stream.stream())[slot].get()
					      : ownBuffer(stream.frameSize);

		/* One that was never signalled stays with its buffer. */
		buffer->releaseFence();
		if (fences) {
			signals.emplace_back(eventfd(0, EFD_CLOEXEC));
			fence = std::make_unique<Fence>(UniqueFD(dup(signals.back().get())));
		}
		checkResult("addBuffer()",
			    request->addBuffer(stream.stream(), buffer, std::move(fence)), 0);
	}

	if (!request)
		return;
	if (dice_.oneIn(3))
		addRandomControls(dice_, camera_->controls(), &request->controls());

	/* On a busy host, a signal after the queueing may miss libcamera's 300 ms. */
	const auto signal = [&] {
		for (const UniqueFD &fd : signals)
			eventfd_write(fd.get(), !neverSignalled);
	};
	const bool early = dice_.oneIn(2);

	if (early)
		signal();
	ledger_.queue(request,
		      unfit || neverSignalled ? Ledger::Fate::IsCancelled
		      : fences && !early      ? Ledger::Fate::Either
					      : Ledger::Fate::Completes,
		      fences);
	signal();
}

void Driver::queue(size_t count, bool fences)
{
	for (size_t slot = 0; count && slot < kMaxRequests; slot++) {
		if (!ledger_.holds(requests_[slot].get())) {
			queueOne(slot, fences && dice_.oneIn(2));
			count--;
		}
	}
}

void Driver::maybeKillIpa()
{
	if (company_ != Company::Alone || !dice_.oneIn(2))
		return;

	const std::vector<int> pids = children();
	const uint64_t choice = dice_.bits();

	if (!pids.empty() && !kill(pids[choice % pids.size()], SIGKILL))
		totals.killed++;
}

void Driver::stop()
{
	maybeKillIpa();
	if (dice_.oneIn(4))
		inject(dice_.pick(
			{ "'stall'", "'late', 'ms': 3600000", "'drop', 'frames': 1000000" }));
	if (dice_.oneIn(2))
		queue(dice_.oneIn(2) ? kMaxRequests : depth_, dice_.oneIn(4));
	if (dice_.oneIn(2))
		ledger_.requeue(1000);

	/* Before the first frame, within one, or between two. */
	usleep(dice_.pick({ 0, 1, 5, 25 }) * dice_.between(0, 1000));
	ledger_.stop();
	inject("'clear'");
	state_ = Configured;
}

void Driver::stream()
{
	maybeKillIpa();
	switch (dice_.between(0, 8)) {
	case 0:
		inject(randomPassingFault(dice_));
		break;
	case 1:
		command(randomChange(dice_));
		break;
	case 2:
		ledger_.expectErrors();
		inject("'error', 'frames': 2");
		break;
	case 3:
		inject("'stall'");
		queue(1, false);
		usleep(dice_.between(0, 10000));
		inject("'clear'");
		break;
	case 4:
		ledger_.requeue(dice_.between(1, 6));
		break;
	case 5:
		ledger_.expectWraps();
		inject("'wrap', 'frames': 2");
		break;
	default:
		break;
	}

	queue(std::min<size_t>(dice_.between(1, 4), depth_), dice_.oneIn(5));
	ledger_.await(dice_.between(0, 2));
}

/* The calls race with the unplugging, so each may work or find the camera gone. */
void Driver::unplug()
{
	const auto either = [](const char *call, int ret) {
		checkResult(call, ret == -ENODEV ? 0 : ret, 0);
	};

	if (state_ == Running) {
		queue(dice_.between(0, 4), dice_.oneIn(3));
		ledger_.requeue(dice_.pick({ 0, 1000 }));
	}

	ledger_.expectUnplugging();
	inject(dice_.oneIn(2) ? "'unplug', 'ms': 5" : "'unplug'");
	if (state_ == Running && dice_.oneIn(2))
		queue(8, false);
	if (state_ == Running && dice_.oneIn(3))
		either("stop()", camera_->stop());
	if (state_ == Configured && dice_.oneIn(2))
		either("start()", camera_->start());
	else if (state_ == Acquired || state_ == Configured)
		checkResult("release()", camera_->release(), 0);

	ledger_.awaitUnplugging();
	checkResult("acquire()", camera_->acquire(), -ENODEV);
	checkResult("stop()", camera_->stop(), 0);
	release();
	inject("'clear'");
	inject("'replug'");
}

int Driver::run(int steps)
{
	while (steps--) {
		const int roll = dice_.between(0, 99);

		if (roll >= 96) {
			unplug();
			return steps;
		}

		if (state_ == Closed)
			acquire();
		else if (state_ == Running)
			roll < 25 ? stop() : stream();
		else if (roll < 10)
			release();
		else if (state_ == Acquired || roll < 30)
			configure();
		else
			start();
	}

	if (state_ == Running)
		stop();
	release();
	return 0;
}

} /* namespace */

void driveCamera(CameraManager &manager, const std::string &id, Company company, uint64_t seed)
{
	Dice dice(seed);
	std::weak_ptr<Camera> last;

	for (int steps = dice.between(4, 16); steps;) {
		std::shared_ptr<Camera> camera;

		pollUntil([&] { return (camera = manager.get(id)) && camera != last.lock(); });
		last = camera;
		steps = Driver(std::move(camera), dice, company).run(steps);
	}
}
