/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Where a part sends the problems that it can live with. */
#pragma once

enum log_level {
	LOG_LEVEL_INFO,
	LOG_LEVEL_WARNING,
	LOG_LEVEL_ERROR,
};

/* May be called on any thread. */
typedef void log_sink(enum log_level level, const char *text);

void log_message(log_sink *sink, enum log_level level, const char *format, ...)
	__attribute__((format(printf, 3, 4)));
