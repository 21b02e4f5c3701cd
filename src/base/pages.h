/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Memory for whole pictures. */
#pragma once

#include <stddef.h>

/*
 * Zeroed memory that starts on a cache line, or NULL. A large block takes up room only
 * where it is used, and in huge pages if the kernel has them: in a virtual machine,
 * faulting in small ones costs more than drawing the picture does.
 */
void *pages_alloc(size_t size);

/* Also accepts NULL. */
void pages_free(void *memory);
