/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "handler/ipa-link.h"

#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include <string_view>
#include <thread>
#include <utility>

namespace libcamera::simcam {

namespace {

constexpr int kOpenTries = 3;

/* The stacks of the threads that a stream starts, and the small allocations after those. */
constexpr size_t kSpareBytes = 32 << 20;

/* libcamera ends the process for want of a thread, of a descriptor for one, or of memory to log. */
int checkRoomForThread()
{
	struct error error;

	if (const int ret = descriptors_spare(12, &error))
		return report(ret, error);

	void *spare = mmap(nullptr, kSpareBytes, PROT_READ | PROT_WRITE,
			   MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);

	if (spare == MAP_FAILED)
		return report(error_no_memory(&error), error);

	munmap(spare, kSpareBytes);
	return guarded([] {
		std::thread([] {}).join();
		return 0;
	});
}

} /* namespace */

/* An answer that is lost for want of memory times out. */
void LinkThread::Loop::run()
{
	while (guarded([&] { return exec(); }))
		usleep(10000);
}

IpaLink::IpaLink(CameraManager *manager, const struct options &options, IPASettings settings)
	: manager_(manager), options_(options), settings_(std::move(settings))
{
	linkThread_.start();
	moveToThread(&linkThread_);
}

int IpaLink::create(CameraManager *manager, const struct options &options,
		    const IPASettings &settings, std::unique_ptr<IpaLink> *made)
{
	struct error error;

	if (const int ret = checkRoomForThread())
		return ret;

	std::unique_ptr<IpaLink> link(new IpaLink(manager, options, settings));

	link->port_.reset(ipa_port_create(post, link.get(), logText, &error));
	if (!link->port_)
		return report(-ENOMEM, error);
	if (const int ret = link->call(&IpaLink::open))
		return ret;

	*made = std::move(link);
	return 0;
}

IpaLink::~IpaLink()
{
	call(&IpaLink::close);
	linkThread_.exit();
	linkThread_.wait();
}

/* Run a method on the link's thread, and wait for it. */
int IpaLink::call(int (IpaLink::*method)())
{
	const std::lock_guard<std::mutex> turn(turn_);

	return guarded(
		[&] { return invokeMethod(&IpaLink::attempt, ConnectionTypeBlocking, method); });
}

int IpaLink::attempt(int (IpaLink::*method)())
{
	return guarded([&] { return (this->*method)(); });
}

/* libcamera gives a new process two seconds to answer, which a busy host can miss. */
int IpaLink::open()
{
	int ret = openOnce();

	for (int tries = 1; ret == -ETIMEDOUT && tries < kOpenTries; tries++) {
		close();
		ret = openOnce();
	}

	return ret;
}

int IpaLink::openOnce()
{
	static std::once_flag told;
	/* Older libcameras list their child processes without a lock. */
	static std::mutex spawning;
	struct error error;
	char path[PATH_MAX];

	const int isolated = process_choose_isolation(&options_, &error);
	if (isolated < 0)
		return report(isolated, error);
	if (error.text[0])
		std::call_once(told, logText, LOG_LEVEL_INFO, error.text);

	process_ipa_module(&options_, path);
	module_ = std::make_unique<IPAModule>(path);
	if (!module_->isValid() || module_->info().pipelineVersion != SIMCAM_IPA_VERSION ||
	    std::string_view(module_->info().pipelineName) != "simcam") {
		LOG(Simcam, Error)
			<< path << " is not an IPA module for the pipeline 'simcam', version "
			<< SIMCAM_IPA_VERSION;
		return -EINVAL;
	}

	{
		const std::lock_guard<std::mutex> guard(spawning);

		proxy_ = compat::createProxy(module_.get(), isolated, manager_);
	}
	if (!proxy_->isValid()) {
		LOG(Simcam, Error) << "Cannot start the IPA " << path;
		/* Its destructor would crash, talking to a worker that was never found. */
		[[maybe_unused]] compat::Proxy *abandoned = proxy_.release();
		return -ENOEXEC;
	}
	proxy_->done.connect(this, &IpaLink::answered);

	ipa::simcam::InitResult result("it did not answer", 0);
	const ipa::simcam::InitArguments arguments(
		settings_, SharedFD(std::as_const(port_->input_fd)),
		SharedFD(std::as_const(port_->output_fd)), isolated);
	const int ret = proxy_->init(arguments, &result);

	pid_ = isolated ? result.pid : 0;
	ipa_port_watch(port_.get(), pid_);
	if (ret)
		LOG(Simcam, Error) << "The IPA " << path << " failed to start: " << result.error;
	return ret;
}

int IpaLink::close()
{
	proxy_.reset();
	process_reap(std::exchange(pid_, 0));
	started_ = false;
	return 0;
}

int IpaLink::start(const simcam_sensor_info &sensor)
{
	if (const int ret = checkRoomForThread())
		return ret;

	port_->input->sensor = sensor;
	return call(&IpaLink::startProxy);
}

int IpaLink::startProxy()
{
	int ret = proxy_ ? proxy_->configure() : -ENODEV;

	/* It may have died since the last stream. */
	if (ret) {
		close();
		if (!(ret = open()))
			ret = proxy_->configure();
	}

	if (!ret && (ret = proxy_->start()))
		proxy_->stop();
	if (ret)
		LOG(Simcam, Error) << "The IPA failed to start a stream: " << strerror(-ret);
	started_ = !ret;
	return ret;
}

void IpaLink::stop()
{
	call(&IpaLink::stopProxy);
}

int IpaLink::stopProxy()
{
	if (std::exchange(started_, false))
		proxy_->stop();
	return 0;
}

/* A call that is lost for want of memory times out. */
void IpaLink::post(void *context, ipa_call call, uint32_t serial)
{
	guarded([&] {
		static_cast<IpaLink *>(context)->invokeMethod(&IpaLink::send, ConnectionTypeQueued,
							      call, serial);
		return 0;
	});
}

void IpaLink::send(ipa_call call, uint32_t serial)
{
	if (!started_)
		return;

	guarded([&] {
		if (call == IPA_CALL_PLAN)
			proxy_->plan(serial);
		else if (call == IPA_CALL_PROCESS)
			proxy_->process(serial);
		else
			restart(serial);
		return 0;
	});
}

void IpaLink::restart(uint32_t serial)
{
	const std::unique_lock<std::mutex> turn(turn_, std::try_to_lock);

	/* The stream is stopping, and the next will see to it. */
	if (!turn)
		return;

	close();
	if (!startProxy()) {
		LOG(Simcam, Info) << "The IPA has been restarted";
		answered(serial);
	}
}

void IpaLink::answered(uint32_t serial)
{
	ipa_port_answer(port_.get(), serial);
}

} /* namespace libcamera::simcam */
