/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What the handlers of one camera manager share: the world, and its control socket. */
#pragma once

#include <memory>

#include <libcamera/base/object.h>
#include <libcamera/base/signal.h>
#include <libcamera/base/timer.h>

#include "handler/compat.h"

namespace libcamera::simcam {

/* It lasts as long as the manager's thread, even if every camera is unplugged. */
class Setup : public Object
{
public:
	/* Call on the manager's thread. Null, with the reason logged, on failure. */
	static std::shared_ptr<Setup> get(CameraManager *manager,
					  const PipelineHandlerFactoryBase *factory);

	/* A configuration may hold on to the world. This Object must not outlive its thread. */
	const std::shared_ptr<struct world> &world() const { return world_; }

	/* Add the cameras that are missing, and let handlers see whether theirs is still there. */
	void replug();

	Signal<> replugged;

private:
	static void notify(void *context);

	void finish();

	CameraManager *manager_ = nullptr;
	const PipelineHandlerFactoryBase *factory_ = nullptr;
	Timer timer_;
	std::shared_ptr<struct world> world_;
	Owned<control_server, control_server_destroy> server_;
};

} /* namespace libcamera::simcam */
