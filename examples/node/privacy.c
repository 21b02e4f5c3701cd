/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * A plug-in node that hides a part of the picture behind coarse blocks.
 *
 * Its options are the part's left, top, width and height, in per cent: "25 25 50 50".
 */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <simcam/node.h>

/* In pixels. A cell of 4x4 holds whole samples of every format, so it can be copied about. */
#define CELL 4
#define BLOCK 32

struct privacy {
	long left, top, width, height;
};

static int create(void **instance, enum simcam_node_point point, const char *options, char *message)
{
	long numbers[4];
	char *end;

	(void)point;
	for (int i = 0; i < 4; i++, options = end) {
		numbers[i] = strtol(options, &end, 10);
		if (end == options || numbers[i] < 0 ||
		    numbers[i] > 100 - (i < 2 ? 0 : numbers[i - 2])) {
			snprintf(message, SIMCAM_NODE_MESSAGE_SIZE,
				 "expected left, top, width and height, within 100 per cent");
			return -EINVAL;
		}
	}

	struct privacy *privacy = malloc(sizeof(*privacy));

	if (!privacy)
		return -ENOMEM;

	*privacy = (struct privacy){ numbers[0], numbers[1], numbers[2], numbers[3] };
	*instance = privacy;
	return 0;
}

static void hide(const struct privacy *privacy, const struct simcam_node_frame *frame,
		 const struct simcam_node_plane *plane)
{
	long columns = frame->width / CELL, rows = frame->height / CELL;
	long left = columns * privacy->left / 100,
	     right = columns * (privacy->left + privacy->width) / 100;
	long top = rows * privacy->top / 100,
	     bottom = rows * (privacy->top + privacy->height) / 100;
	size_t cell_bytes = plane->row_size * CELL / frame->width;
	long cell_rows = (long)plane->rows * CELL / frame->height;

	for (long y = top * cell_rows; y < bottom * cell_rows; y++) {
		long from_y = y - (y / cell_rows - top) % (BLOCK / CELL) * cell_rows;

		for (long x = left; x < right; x++) {
			long from_x = x - (x - left) % (BLOCK / CELL);

			memmove(plane->data + y * plane->stride + x * cell_bytes,
				plane->data + from_y * plane->stride + from_x * cell_bytes,
				cell_bytes);
		}
	}
}

static int process(void *instance, const struct simcam_node_frame *frame, char *message)
{
	(void)message;
	for (int i = 0; i < frame->plane_count; i++)
		hide(instance, frame, &frame->planes[i]);
	return 0;
}

const struct simcam_node simcam_node = {
	.version = SIMCAM_NODE_VERSION,
	.create = create,
	.process = process,
	.destroy = free,
};
