/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The C core as the C++ glue sees it, and the log that both write to. */
#pragma once

#include <memory>

#include <libcamera/base/log.h>

extern "C" {
#include "base/descriptors.h"
#include "control/server.h"
#include "handler/process.h"
#include "scheduler/clock.h"
#include "scheduler/scheduler.h"
}

namespace libcamera {

LOG_DECLARE_CATEGORY(Simcam)

namespace simcam {

template<auto destroy>
struct Destroyer {
	template<typename T>
	void operator()(T *object) const
	{
		destroy(object);
	}
};

/* Owns an object of the core. */
template<typename T, auto destroy>
using Owned = std::unique_ptr<T, Destroyer<destroy>>;

/* The core's log_sink. */
void logText(log_level level, const char *text);

/* Log a failure of the core, and return its code. */
int report(int code, const struct error &error);

} /* namespace simcam */

} /* namespace libcamera */
