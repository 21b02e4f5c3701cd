/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "base/raw.h"

#include <errno.h>

#include "base/pages.h"
#include "base/util.h"

int raw_frame_alloc(struct raw_frame *frame, const struct raw_format *format)
{
	ptrdiff_t stride = ALIGN_UP(format->width, 64) + 2 * RAW_MARGIN;
	/* With room for kernels to read past the last row. */
	uint16_t *memory =
		pages_alloc(sizeof(*memory) * (stride * format->height + 2 * RAW_MARGIN));

	if (!memory)
		return -ENOMEM;

	*frame = (struct raw_frame){ *format, memory + RAW_MARGIN, stride };
	return 0;
}

void raw_frame_free(struct raw_frame *frame)
{
	if (frame->pixels)
		pages_free(frame->pixels - RAW_MARGIN);
	frame->pixels = NULL;
}
