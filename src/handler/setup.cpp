/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "handler/setup.h"

#include <chrono>

#include <libcamera/base/thread.h>

namespace libcamera::simcam {

namespace {

/* Never destroyed at exit, when its thread may still be running. */
std::shared_ptr<Setup> &current()
{
	static auto *const setup = new std::shared_ptr<Setup>();

	return *setup;
}

} /* namespace */

std::shared_ptr<Setup> Setup::get(CameraManager *manager, const PipelineHandlerFactoryBase *factory)
{
	struct error error;

	if (current())
		return current();

	auto setup = std::make_shared<Setup>();

	setup->world_.reset(world_create(notify, setup.get(), &error), world_destroy);
	if (!setup->world_) {
		report(-EINVAL, error);
		return nullptr;
	}

	setup->manager_ = manager;
	setup->factory_ = factory;
	setup->timer_.timeout.connect(setup.get(), &Setup::replug);
	Thread::current()->finished.connect(setup.get(), &Setup::finish);
	setup->server_.reset(control_server_create(setup->world_.get(), logText));
	return current() = setup;
}

void Setup::notify(void *context)
{
	guarded([&] {
		static_cast<Setup *>(context)->invokeMethod(&Setup::replug, ConnectionTypeQueued);
		return 0;
	});
}

void Setup::replug()
{
	const int64_t nextNs = world_next_replug_ns(world_.get());

	replugged.emit();
	while (factory_->create(manager_)->match(nullptr))
		continue;

	if (nextNs != CLOCK_NEVER)
		timer_.start(
			std::chrono::steady_clock::time_point(std::chrono::nanoseconds(nextNs)));
}

void Setup::finish()
{
	server_.reset();
	timer_.stop();
	current().reset();
}

} /* namespace libcamera::simcam */
