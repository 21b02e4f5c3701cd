/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The C core as the C++ glue sees it, and the log that both write to. */
#pragma once

#include <exception>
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

/* Log what was thrown for want of memory or a thread, and return a code for it. */
int report(const std::exception &failure) noexcept;

/* Return what `call` does. An exception on one of libcamera's threads would end the process. */
template<typename Call>
int guarded(Call call)
{
	try {
		return call();
	} catch (const std::exception &failure) {
		return report(failure);
	}
}

} /* namespace simcam */

} /* namespace libcamera */
