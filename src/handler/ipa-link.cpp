/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "handler/ipa-link.h"

#include <string.h>

#include <exception>
#include <mutex>
#include <string_view>
#include <utility>

namespace libcamera::simcam {

IpaLink::IpaLink(CameraManager *manager, const struct options &options, IPASettings settings)
	: manager_(manager), options_(options), settings_(std::move(settings))
{
	moveToThread(&linkThread_);
	linkThread_.start();
}

std::unique_ptr<IpaLink> IpaLink::create(CameraManager *manager, const struct options &options,
					 const IPASettings &settings)
{
	std::unique_ptr<IpaLink> link;
	struct error error;

	/* libcamera ends the process if a thread's event loop cannot have a descriptor. */
	if (const int ret = descriptors_spare(12, &error)) {
		report(ret, error);
		return nullptr;
	}

	try {
		link.reset(new IpaLink(manager, options, settings));
	} catch (const std::exception &failure) {
		LOG(Simcam, Error) << "Cannot start a thread for the IPA: " << failure.what();
		return nullptr;
	}

	link->port_.reset(ipa_port_create(post, link.get(), logText, &error));
	if (!link->port_)
		report(-ENOMEM, error);
	if (!link->port_ || link->invokeMethod(&IpaLink::open, ConnectionTypeBlocking))
		return nullptr;

	return link;
}

IpaLink::~IpaLink()
{
	invokeMethod(&IpaLink::close, ConnectionTypeBlocking);
	linkThread_.exit();
	linkThread_.wait();
}

int IpaLink::open()
{
	static std::once_flag told;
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

	proxy_ = compat::createProxy(module_.get(), isolated, manager_);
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

void IpaLink::close()
{
	proxy_.reset();
	process_reap(std::exchange(pid_, 0));
	started_ = false;
}

int IpaLink::start(const simcam_sensor_info &sensor)
{
	port_->input->sensor = sensor;
	return invokeMethod(&IpaLink::startProxy, ConnectionTypeBlocking);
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
	invokeMethod(&IpaLink::stopProxy, ConnectionTypeBlocking);
}

void IpaLink::stopProxy()
{
	if (std::exchange(started_, false))
		proxy_->stop();
}

void IpaLink::post(void *context, ipa_call call, uint32_t serial)
{
	static_cast<IpaLink *>(context)->invokeMethod(&IpaLink::send, ConnectionTypeQueued, call,
						      serial);
}

void IpaLink::send(ipa_call call, uint32_t serial)
{
	if (!started_)
		return;

	if (call == IPA_CALL_PLAN) {
		proxy_->plan(serial);
	} else if (call == IPA_CALL_PROCESS) {
		proxy_->process(serial);
	} else {
		close();
		if (!startProxy()) {
			LOG(Simcam, Info) << "The IPA has been restarted";
			answered(serial);
		}
	}
}

void IpaLink::answered(uint32_t serial)
{
	ipa_port_answer(port_.get(), serial);
}

} /* namespace libcamera::simcam */
