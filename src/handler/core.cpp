/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "handler/core.h"

#include <stdio.h>

namespace libcamera {

LOG_DEFINE_CATEGORY(Simcam)

namespace simcam {

void logText(log_level level, const char *text)
try {
	if (level == LOG_LEVEL_INFO)
		LOG(Simcam, Info) << text;
	else if (level == LOG_LEVEL_WARNING)
		LOG(Simcam, Warning) << text;
	else
		LOG(Simcam, Error) << text;
} catch (const std::exception &) {
	/* libcamera's log needs memory, and the lack of that may be the very news. */
	fprintf(stderr, "simcam: %s\n", text);
}

int report(int code, const struct error &error)
{
	logText(LOG_LEVEL_ERROR, error.text);
	return code;
}

int report(const std::exception &failure) noexcept
{
	struct error error;

	return report(error_set(&error, -ENOMEM, "out of memory or threads: %s", failure.what()),
		      error);
}

} /* namespace simcam */

} /* namespace libcamera */
