/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "base/pages.h"

#include <stdint.h>
#include <sys/mman.h>
#include <unistd.h>

#include "base/util.h"

#define HUGE_PAGE ((size_t)2 << 20)
/* Less than this is not worth a huge page. */
#define LEAST_HUGE (HUGE_PAGE / 4)

/* The sanitiser guards only what comes from the heap. */
#ifdef __SANITIZE_ADDRESS__
#define HEAP_ONLY 1
#elif defined(__has_feature)
#define HEAP_ONLY __has_feature(address_sanitizer)
#else
#define HEAP_ONLY 0
#endif

/* It comes just before the caller's memory. */
struct header {
	/* NULL for a block from the heap. */
	_Alignas(64) void *mapping;
	size_t length;
};

/* A small page for the header, then the memory, from the start of a huge page. */
static struct header *map(size_t size)
{
	size_t page = (size_t)getpagesize();
	size_t huge = ALIGN_DOWN(size + HUGE_PAGE - LEAST_HUGE, HUGE_PAGE);
	size_t length = page + MAX(ALIGN_UP(size, page), huge);
	char *roomy = mmap(NULL, length + HUGE_PAGE, PROT_READ | PROT_WRITE,
			   MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);

	if (roomy == MAP_FAILED)
		return NULL;

	size_t skipped = -(uintptr_t)(roomy + page) % HUGE_PAGE;
	char *mapping = roomy + skipped;
	struct header *header = (struct header *)(mapping + page) - 1;

	if (skipped)
		munmap(roomy, skipped);
	munmap(mapping + length, HUGE_PAGE - skipped);
	/* Where this fails, small pages serve. */
	madvise(mapping + page, huge, MADV_HUGEPAGE);
	*header = (struct header){ mapping, length };
	return header;
}

void *pages_alloc(size_t size)
{
	if (size > SIZE_MAX / 2)
		return NULL;

	struct header *header =
		HEAP_ONLY || size < LEAST_HUGE ? alloc_aligned(sizeof(*header) + size) : map(size);

	return header ? header + 1 : NULL;
}

void pages_free(void *memory)
{
	if (!memory)
		return;

	struct header *header = (struct header *)memory - 1;

	if (header->mapping)
		munmap(header->mapping, header->length);
	else
		free(header);
}
