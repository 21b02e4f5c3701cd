/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "picture.h"

#include "base/cpu.h"
#include "base/util.h"

#include "unit.h"

#define GAP_SIZE 3

static double linear(double level)
{
	return level;
}

double picture_srgb(double level)
{
	return level < 0.0031308 ? 12.92 * level : 1.055 * pow(level, 1 / 2.4) - 0.055;
}

void picture_set_tone(struct simcam_p2_params *params, double (*curve)(double level))
{
	for (int i = 0; i < SIMCAM_TONE_POINTS; i++)
		params->tone[i] = curve(pow(i / 256.0, 2));
}

struct simcam_p2_params picture_plain_params(void)
{
	struct simcam_p2_params params = {
		.gains = { 1, 1, 1 },
		.digital_gain = 1,
		.matrix = { 1, 0, 0, 0, 1, 0, 0, 0, 1 },
	};

	picture_set_tone(&params, linear);
	return params;
}

struct picture picture_alloc(enum p2_format format, struct simcam_size size,
			     struct simcam_rect crop)
{
	/* For each plane, the bytes of two pixels. */
	static const int pair_sizes[][3] = {
		[P2_NV12] = { 2, 2 },  [P2_NV21] = { 2, 2 },  [P2_YUV420] = { 2, 1, 1 },
		[P2_YUYV] = { 4 },     [P2_RGB888] = { 6 },   [P2_BGR888] = { 6 },
		[P2_XRGB8888] = { 8 }, [P2_XBGR8888] = { 8 }, [P2_RGB565] = { 4 },
	};
	struct picture picture = { .output = { .format = format, .size = size, .crop = crop } };

	for (int plane = 0; plane < 3 && pair_sizes[format][plane]; plane++) {
		struct simcam_size extent = { size.width / 2 * pair_sizes[format][plane],
					      plane ? size.height / 2 : size.height };
		size_t bytes = (extent.width + GAP_SIZE) * extent.height - GAP_SIZE;

		picture.extents[plane] = extent;
		picture.output.strides[plane] = extent.width + GAP_SIZE;
		picture.output.planes[plane] = memset(test_malloc(bytes), PICTURE_GAP, bytes);
	}
	return picture;
}

void picture_free(struct picture *picture)
{
	for (int plane = 0; plane < 3 && picture->output.planes[plane]; plane++) {
		for (int y = 1; y < picture->extents[plane].height; y++)
			for (int x = -GAP_SIZE; x < 0; x++)
				assert_int_equal(picture_row(picture, plane, y)[x], PICTURE_GAP);
		test_free(picture->output.planes[plane]);
	}
}

void picture_develop(struct rig *rig, const struct simcam_p2_params *params,
		     const struct picture *picture)
{
	struct simcam_size size = { rig->raw.format.width, rig->raw.format.height };
	struct p2 *p2 = PICTURE_CREATE_P2(size, picture->output.size, rig->pool, cpu_flags());

	assert_non_null(p2);
	p2_run(p2, rig_run(rig, 1), 1, params, &picture->output, 1);
	p2_destroy(p2);
}

struct picture picture_of(struct rig *rig, const struct simcam_p2_params *params)
{
	struct simcam_size size = { rig->raw.format.width, rig->raw.format.height };
	struct picture picture = picture_alloc(
		P2_BGR888, size, (struct simcam_rect){ 0, 0, size.width, size.height });

	picture_develop(rig, params, &picture);
	return picture;
}
