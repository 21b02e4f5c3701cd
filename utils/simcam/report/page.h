/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The whole report: the list of streams, and a section for each. */
#pragma once

#include <stdio.h>

#include "../trace-reader.h"

struct page {
	const char *trace_path;
	const struct traced_run *run;
	/* The only stream to show, counting from 1, or 0 for all. */
	size_t only_stream;
};

/* A file_writer, whose context is a page. */
int page_write(FILE *out, void *page, struct error *error);
