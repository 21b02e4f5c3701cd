/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "handler/core.h"

namespace libcamera {

LOG_DEFINE_CATEGORY(Simcam)

namespace simcam {

void logText(log_level level, const char *text)
{
	if (level == LOG_LEVEL_INFO)
		LOG(Simcam, Info) << text;
	else if (level == LOG_LEVEL_WARNING)
		LOG(Simcam, Warning) << text;
	else
		LOG(Simcam, Error) << text;
}

int report(int code, const struct error &error)
{
	logText(LOG_LEVEL_ERROR, error.text);
	return code;
}

} /* namespace simcam */

} /* namespace libcamera */
