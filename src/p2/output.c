/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "p2/output.h"

#include <errno.h>

#include "p2/settings.h"

/* Bytes that kernels may touch past the end of a row. */
#define MARGIN 64

struct plane_rows {
	/* The latest input rows, or boxes of them. */
	uint8_t *ring[P2_MAX_TAPS];
	uint32_t *box_sums;
	uint8_t *scaled_vertically;
	uint8_t *scaled;
};

/* The output rows of a group that are still to write, and the input rows for all of them. */
struct progress {
	int next;
	int end;
	struct p2_rows needed;
};

struct p2_writer {
	const struct p2_plan *plan;
	struct progress progress[2];
	struct plane_rows planes[3];
	_Alignas(64) uint8_t memory[];
};

int p2_plan_alloc(struct p2_plan *plan, const struct p2_kernels *kernels,
		  struct simcam_size max_output)
{
	plan->kernels = kernels;
	for (int i = 0; i < 2; i++)
		if (p2_axis_alloc(&plan->horizontal[i], max_output.width) ||
		    p2_axis_alloc(&plan->groups[i].vertical, max_output.height))
			return -ENOMEM;
	return 0;
}

void p2_plan_free(struct p2_plan *plan)
{
	for (int i = 0; i < 2; i++) {
		p2_axis_free(&plan->horizontal[i]);
		p2_axis_free(&plan->groups[i].vertical);
	}
}

void p2_plan_configure(struct p2_plan *plan, const struct p2_output *output)
{
	struct simcam_rect crop = output->crop;
	struct simcam_size size = output->size;
	bool is_420 = output->format == P2_NV12 || output->format == P2_NV21 ||
		      output->format == P2_YUV420;

	plan->output = *output;
	plan->is_yuv = is_420 || output->format == P2_YUYV;
	plan->first_cell = crop.x / 2;
	plan->cells = DIV_ROUND_UP(crop.x + crop.width, 2) - plan->first_cell;

	p2_axis_configure(&plan->horizontal[0],
			  (struct p2_mapping){ 0, crop.width, crop.width, size.width });
	if (plan->is_yuv) {
		plan->yuv = p2_yuv_matrix(output->encoding, output->full_range);
		p2_axis_configure(&plan->horizontal[1],
				  (struct p2_mapping){ crop.x % 2 / 2.0, crop.width / 2.0,
						       plan->cells, size.width / 2 });
	}

	plan->group_count = is_420 ? 2 : 1;
	for (int i = 0; i < plan->group_count; i++) {
		struct p2_group *group = &plan->groups[i];

		group->first_plane = i;
		group->end_plane = is_420 && i == 0 ? 1 : 3;
		p2_axis_configure(
			&group->vertical,
			(struct p2_mapping){ 0, crop.height, crop.height, size.height >> i });
	}
}

struct p2_writer *p2_writer_create(int max_input_width, int max_output_width)
{
	size_t input_size = ALIGN_UP(max_input_width, 64) + MARGIN;
	size_t output_size = ALIGN_UP(max_output_width, 64) + MARGIN;
	size_t plane_size = input_size * (P2_MAX_TAPS + sizeof(uint32_t) + 1) + output_size;
	struct p2_writer *writer = alloc_aligned(sizeof(*writer) + 3 * plane_size);

	if (!writer)
		return NULL;

	for (int plane = 0; plane < 3; plane++) {
		struct plane_rows *rows = &writer->planes[plane];
		uint8_t *memory = writer->memory + plane * plane_size;

		for (int i = 0; i < P2_MAX_TAPS; i++)
			rows->ring[i] = memory + i * input_size;
		rows->scaled_vertically = memory + P2_MAX_TAPS * input_size;
		rows->scaled = rows->scaled_vertically + input_size;
		rows->box_sums = (uint32_t *)(rows->scaled + output_size);
	}
	return writer;
}

/* The input rows that make output row `y` of a group. */
static struct p2_rows input_rows(const struct p2_plan *plan, const struct p2_axis *axis, int y)
{
	int top = axis->filter.starts[y] * axis->box;
	int bottom = MIN(top + axis->filter.taps * axis->box, plan->output.crop.height);

	return (struct p2_rows){ plan->output.crop.y + top, plan->output.crop.y + bottom };
}

/* The first output row that starts at input row `top` or below it. */
static int first_output_row(const struct p2_plan *plan, const struct p2_axis *axis, int top)
{
	int y = 0;

	while (y < axis->mapping.outputs && input_rows(plan, axis, y).top < top)
		y++;
	return y;
}

struct p2_rows p2_write_begin(struct p2_writer *writer, const struct p2_plan *plan,
			      struct p2_rows strip)
{
	struct p2_rows all = P2_NO_ROWS;

	writer->plan = plan;
	for (int i = 0; i < plan->group_count; i++) {
		const struct p2_axis *axis = &plan->groups[i].vertical;
		struct progress *progress = &writer->progress[i];

		progress->next = first_output_row(plan, axis, strip.top);
		progress->end = first_output_row(plan, axis, strip.bottom);
		progress->needed = P2_NO_ROWS;
		if (progress->next < progress->end)
			progress->needed = p2_rows_join(input_rows(plan, axis, progress->next),
							input_rows(plan, axis, progress->end - 1));
		all = p2_rows_join(all, progress->needed);
	}
	return all;
}

static bool is_chroma(const struct p2_plan *plan, int plane)
{
	return plan->is_yuv && plane > 0;
}

static int plane_width(const struct p2_plan *plan, int plane)
{
	return is_chroma(plan, plane) ? plan->cells : 2 * plan->cells;
}

static struct p2_range plane_range(const struct p2_plan *plan, int plane)
{
	if (!plan->is_yuv || plan->output.full_range)
		return (struct p2_range){ 0, 255 };
	return plane ? (struct p2_range){ 16, 240 } : plan->yuv.luma_range;
}

/* Add the `index`th of `size` rows to its box. After the last, `row` is their mean. */
static void box_rows(uint8_t *restrict row, uint32_t *restrict sums, int index, int size, int width)
{
	uint32_t share_q23 = (1u << 23) / size;

	for (int x = 0; x < width; x++)
		sums[x] = (index ? sums[x] : 0) + row[x];
	for (int x = 0; x < width && index == size - 1; x++)
		row[x] = (sums[x] * share_q23 + (1u << 22)) >> 23;
}

static void box_columns(uint8_t *out, const uint8_t *in, int box, int width)
{
	for (int from = 0; from < width; from += box) {
		int size = MIN(box, width - from);
		int sum = size / 2;

		for (int x = from; x < from + size; x++)
			sum += in[x];
		*out++ = sum / size;
	}
}

static const uint8_t *scale_vertically(struct p2_writer *writer, int plane,
				       const struct p2_axis *axis, int y)
{
	const struct p2_plan *plan = writer->plan;
	const struct p2_filter *filter = &axis->filter;
	struct plane_rows *rows = &writer->planes[plane];
	const uint8_t *inputs[P2_MAX_TAPS];
	int8_t weights[P2_MAX_TAPS];

	if (axis->identity)
		return rows->ring[0];

	for (int tap = 0; tap < filter->taps; tap++) {
		inputs[tap] = rows->ring[(filter->starts[y] + tap) % filter->taps];
		weights[tap] = *p2_filter_weight(filter, y, tap);
	}
	plan->kernels->scale_vertical(rows->scaled_vertically, inputs, weights, filter->taps,
				      plane_range(plan, plane), plane_width(plan, plane));
	return rows->scaled_vertically;
}

static const uint8_t *scale_horizontally(struct p2_writer *writer, int plane, const uint8_t *row)
{
	const struct p2_plan *plan = writer->plan;
	const struct p2_axis *axis = &plan->horizontal[is_chroma(plan, plane)];
	struct plane_rows *rows = &writer->planes[plane];

	if (!is_chroma(plan, plane))
		row += plan->output.crop.x % 2;
	if (axis->identity)
		return row;

	if (axis->box > 1) {
		box_columns(rows->scaled_vertically, row, axis->box, axis->mapping.size);
		row = rows->scaled_vertically;
	}
	plan->kernels->scale_horizontal(rows->scaled, row, &axis->filter, plane_range(plan, plane));
	return rows->scaled;
}

static uint8_t *output_row(const struct p2_output *output, int plane, int y)
{
	return output->planes[plane] + y * output->strides[plane];
}

static void pack_chroma(const struct p2_plan *plan, const uint8_t *cb, const uint8_t *cr, int y)
{
	const struct p2_output *output = &plan->output;
	const uint8_t *pair[3] = { output->format == P2_NV21 ? cr : cb,
				   output->format == P2_NV21 ? cb : cr };
	int width = output->size.width / 2;

	if (output->format == P2_YUV420) {
		memcpy(output_row(output, 1, y), cb, width);
		memcpy(output_row(output, 2, y), cr, width);
	} else {
		plan->kernels->pack.pairs(output_row(output, 1, y), pair, width);
	}
}

static void pack_pixels(const struct p2_plan *plan, const uint8_t *const planes[3], int y)
{
	const struct p2_packers *pack = &plan->kernels->pack;
	const uint8_t *reversed[] = { planes[2], planes[1], planes[0] };
	enum p2_format format = plan->output.format;
	uint8_t *out = output_row(&plan->output, 0, y);
	int width = plan->output.size.width;

	switch (format) {
	case P2_NV12:
	case P2_NV21:
	case P2_YUV420:
		memcpy(out, planes[0], width);
		break;
	case P2_YUYV:
		pack->yuyv(out, planes, width);
		break;
	case P2_RGB888:
	case P2_BGR888:
		pack->triples(out, format == P2_RGB888 ? reversed : planes, width);
		break;
	case P2_XRGB8888:
	case P2_XBGR8888:
		pack->quads(out, format == P2_XRGB8888 ? reversed : planes, width);
		break;
	case P2_RGB565:
		pack->rgb565(out, planes, width);
		break;
	}
}

static void write_output_row(struct p2_writer *writer, const struct p2_group *group, int y)
{
	const uint8_t *planes[3];

	for (int plane = 0; plane < 3; plane++) {
		planes[plane] = writer->planes[plane].scaled;
		if (plane >= group->first_plane && plane < group->end_plane)
			planes[plane] = scale_horizontally(
				writer, plane,
				scale_vertically(writer, plane, &group->vertical, y));
	}

	if (group->first_plane)
		pack_chroma(writer->plan, planes[1], planes[2], y);
	else
		pack_pixels(writer->plan, planes, y);
}

/* Where a plane keeps the `row`th row of the crop. */
static uint8_t *ring_row(const struct p2_writer *writer, int plane, int row)
{
	const struct p2_plan *plan = writer->plan;
	const struct p2_axis *axis = &plan->groups[plane >= plan->groups[0].end_plane].vertical;

	return writer->planes[plane].ring[row / axis->box % axis->filter.taps];
}

static void convert_row(struct p2_writer *writer, struct p2_picture picture, int skip, int row)
{
	const struct p2_plan *plan = writer->plan;
	uint8_t *out[] = { ring_row(writer, 0, row), ring_row(writer, 1, row),
			   ring_row(writer, 2, row) };
	int count = ALIGN_UP(plan->cells, FIXED_LANES);

	for (int phase = 0; phase < 2; phase++) {
		for (int c = 0; c < 3; c++)
			picture.rgb[phase][c] += skip;
		picture.detail[phase] += skip;
	}

	if (plan->is_yuv)
		plan->kernels->to_yuv(out, &picture, &plan->yuv, count);
	else
		plan->kernels->to_rgb(out, &picture, count);
}

static void feed_group(struct p2_writer *writer, int index, int y)
{
	const struct p2_plan *plan = writer->plan;
	const struct p2_group *group = &plan->groups[index];
	const struct p2_axis *axis = &group->vertical;
	struct progress *progress = &writer->progress[index];
	int row = y - plan->output.crop.y;
	int box_size = MIN(axis->box, plan->output.crop.height - ALIGN_DOWN(row, axis->box));

	for (int plane = group->first_plane; plane < group->end_plane && axis->box > 1; plane++)
		box_rows(ring_row(writer, plane, row), writer->planes[plane].box_sums,
			 row % axis->box, box_size, plane_width(plan, plane));

	while (progress->next < progress->end &&
	       input_rows(plan, axis, progress->next).bottom == y + 1)
		write_output_row(writer, group, progress->next++);
}

void p2_write_row(struct p2_writer *writer, const struct p2_picture *picture, int first_cell, int y)
{
	const struct p2_plan *plan = writer->plan;
	bool converted = false;

	for (int i = 0; i < plan->group_count; i++) {
		if (y < writer->progress[i].needed.top || y >= writer->progress[i].needed.bottom)
			continue;

		if (!converted)
			convert_row(writer, *picture, plan->first_cell - first_cell,
				    y - plan->output.crop.y);
		converted = true;
		feed_group(writer, i, y);
	}
}
