/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Memory that is shared with the application or the IPA by file descriptor. */
#pragma once

#include <stddef.h>
#include <stdint.h>
#include <sys/types.h>

#include "base/error.h"
#include "scheduler/formats.h"

/* A memfd that cannot shrink under those who map it. Returns the descriptor or -errno. */
int buffer_create_memfd(const char *name, size_t size);

/* A dmabuf from a dma-heap or udmabuf where there is one, else a memfd. The same returns. */
int buffer_create(size_t size);

/* One of an application's frame buffers. It has no planes if the request lacks the stream. */
struct buffer {
	struct buffer_plane {
		int fd;
		size_t offset;
		size_t length;
		/* Set by buffer_check(): how much of it a frame fills. */
		size_t used;
	} planes[MAX_PLANES];
	int plane_count;
};

/*
 * Check that a buffer can hold a frame. It needs a plane for each of the layout's,
 * or one that holds them all. Returns 0 or -EINVAL.
 */
int buffer_check(struct buffer *buffer, const struct layout *layout, struct error *error);

#define MAPPER_SIZE 96

/* Keeps the most recently used files mapped, since mapping costs more than filling. */
struct mapper {
	struct mapping {
		dev_t device;
		ino_t inode;
		uint8_t *memory;
		size_t size;
		uint64_t last_use;
	} mappings[MAPPER_SIZE];
	uint64_t uses;
};

/* Get the addresses of a checked buffer's planes, to write them until buffer_end_write(). */
int buffer_begin_write(struct mapper *mapper, const struct buffer *buffer,
		       const struct layout *layout, uint8_t *planes[MAX_PLANES],
		       struct error *error);
void buffer_end_write(const struct buffer *buffer);

/* Unmap everything. A zeroed mapper is empty too. */
void mapper_clear(struct mapper *mapper);
