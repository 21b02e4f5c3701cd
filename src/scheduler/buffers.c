/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "scheduler/buffers.h"

#include <fcntl.h>
#include <linux/dma-buf.h>
#include <linux/dma-heap.h>
#include <linux/udmabuf.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/util.h"

int buffer_create_memfd(const char *name, size_t size)
{
	struct rlimit limit;

	/* ftruncate() would raise a signal that ends the host. */
	if (!getrlimit(RLIMIT_FSIZE, &limit) && size > limit.rlim_cur)
		return -EFBIG;

	int fd = memfd_create(name, MFD_CLOEXEC | MFD_ALLOW_SEALING);

	if (fd < 0)
		return -errno;

	if (ftruncate(fd, (off_t)size) || fcntl(fd, F_ADD_SEALS, F_SEAL_SHRINK)) {
		int ret = -errno;

		close(fd);
		return ret;
	}

	return fd;
}

/* Returns what the ioctl does, or -1 if there is no such device. */
static int ask_device(const char *path, unsigned long request, void *argument)
{
	int device = open(path, O_RDONLY | O_CLOEXEC);

	if (device < 0)
		return -1;

	int ret = ioctl(device, request, argument);

	close(device);
	return ret;
}

int buffer_create(size_t size)
{
	size_t pages = ALIGN_UP(size, (size_t)sysconf(_SC_PAGESIZE));
	struct dma_heap_allocation_data heap = { .len = pages, .fd_flags = O_RDWR | O_CLOEXEC };

	if (!ask_device("/dev/dma_heap/system", DMA_HEAP_IOCTL_ALLOC, &heap))
		return (int)heap.fd;

	int memfd = buffer_create_memfd("simcam-frame", pages);

	if (memfd < 0)
		return memfd;

	struct udmabuf_create wrap = { .memfd = memfd,
				       .flags = UDMABUF_FLAGS_CLOEXEC,
				       .size = pages };
	int dmabuf = ask_device("/dev/udmabuf", UDMABUF_CREATE, &wrap);

	if (dmabuf < 0)
		return memfd;

	close(memfd);
	return dmabuf;
}

int buffer_check(struct buffer *buffer, const struct layout *layout, struct error *error)
{
	if (buffer->plane_count != 1 && buffer->plane_count != layout->plane_count)
		return error_set(error, -EINVAL, "the buffer has %d planes, but its format has %d",
				 buffer->plane_count, layout->plane_count);

	for (int i = 0; i < buffer->plane_count; i++) {
		struct buffer_plane *plane = &buffer->planes[i];

		plane->used =
			buffer->plane_count == 1 ? layout->frame_size : layout->plane_sizes[i];
		if (plane->length < plane->used)
			return error_set(error, -EINVAL,
					 "plane %d of the buffer has %zu bytes, but needs %zu", i,
					 plane->length, plane->used);
	}

	return 0;
}

static void unmap(struct mapping *mapping)
{
	if (mapping->memory)
		munmap(mapping->memory, mapping->size);
	*mapping = (struct mapping){ 0 };
}

/* A mapping keeps its file alive, so its inode cannot pass to another buffer meanwhile. */
static struct mapping *find_mapping(struct mapper *mapper, const struct stat *file)
{
	struct mapping *oldest = mapper->mappings;

	for (struct mapping *m = mapper->mappings; m < mapper->mappings + MAPPER_SIZE; m++) {
		if (m->memory && m->device == file->st_dev && m->inode == file->st_ino &&
		    m->size == (size_t)file->st_size)
			return m;
		if (m->last_use < oldest->last_use)
			oldest = m;
	}

	unmap(oldest);
	return oldest;
}

static int map_plane(struct mapper *mapper, const struct buffer_plane *plane, uint8_t **address,
		     struct error *error)
{
	struct stat file;

	if (fstat(plane->fd, &file))
		return error_set(error, -errno, "cannot use the buffer: %s", strerror(errno));
	if (plane->offset + plane->used > (size_t)file.st_size)
		return error_set(error, -EINVAL, "the buffer's file has %lld bytes, but needs %zu",
				 (long long)file.st_size, plane->offset + plane->used);

	struct mapping *mapping = find_mapping(mapper, &file);

	if (!mapping->memory) {
		void *memory =
			mmap(NULL, file.st_size, PROT_READ | PROT_WRITE, MAP_SHARED, plane->fd, 0);

		if (memory == MAP_FAILED)
			return error_set(error, -errno, "cannot map the buffer: %s",
					 strerror(errno));
		*mapping = (struct mapping){ file.st_dev, file.st_ino, memory, file.st_size, 0 };
	}

	mapping->last_use = ++mapper->uses;
	*address = mapping->memory + plane->offset;
	return 0;
}

/* Fails, harmlessly, on what is not a dmabuf. */
static void sync_planes(const struct buffer *buffer, uint64_t step)
{
	struct dma_buf_sync sync = { step | DMA_BUF_SYNC_WRITE };

	for (int i = 0; i < buffer->plane_count; i++)
		ioctl(buffer->planes[i].fd, DMA_BUF_IOCTL_SYNC, &sync);
}

int buffer_begin_write(struct mapper *mapper, const struct buffer *buffer,
		       const struct layout *layout, uint8_t *planes[MAX_PLANES],
		       struct error *error)
{
	for (int i = 0; i < buffer->plane_count; i++) {
		int ret = map_plane(mapper, &buffer->planes[i], &planes[i], error);

		if (ret)
			return ret;
	}

	for (int i = buffer->plane_count; i < layout->plane_count; i++)
		planes[i] = planes[i - 1] + layout->plane_sizes[i - 1];

	sync_planes(buffer, DMA_BUF_SYNC_START);
	return 0;
}

void buffer_end_write(const struct buffer *buffer)
{
	sync_planes(buffer, DMA_BUF_SYNC_END);
}

void mapper_clear(struct mapper *mapper)
{
	for (int i = 0; i < MAPPER_SIZE; i++)
		unmap(&mapper->mappings[i]);
}
