/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The noise of what goes into a merge, and of what comes out. */
#include "merge/noise-map.h"

#define MID_GREY 0.18f

/* Rounding to whole codes leaves this variance even in a frame without noise. */
#define ROUNDING_VARIANCE (1.0f / 12)

void noise_map_init(struct noise_map *map, const struct merge_frame *frame)
{
	const struct raw_format *format = &frame->raw->format;
	float scale = (float)CORRECTED_WHITE / MAX(frame->shrink * frame->shrink, 1);

	map->constant =
		CLAMP(frame->noise.constant, 0, 1) * scale * CORRECTED_WHITE + ROUNDING_VARIANCE;
	map->slope = CLAMP(frame->noise.slope, 0, 1) * scale;

	for (int y = 0; y < SIMCAM_SHADING_Y; y++) {
		int array_y = format->vflip ? SIMCAM_SHADING_Y - 1 - y : y;

		for (int x = 0; x < SIMCAM_SHADING_X; x++) {
			int array_x = format->hflip ? SIMCAM_SHADING_X - 1 - x : x;

			for (int place = 0; place < PLACES; place++) {
				int colour = raw_colour(format, place % 2, place / 2);
				float gain = frame->p1->shading[colour][array_y][array_x];

				map->gains[y][x][place] = CLAMP(gain, 0.5f, 8);
			}
		}
	}
}

void merge_adapt_p2(const struct merge_result *result, struct simcam_p2_params *params)
{
	float grey = MID_GREY / most(params->digital_gain, 1);
	float before = params->noise.constant + params->noise.slope * grey;
	float after = result->noise.constant + result->noise.slope * grey;

	if (before > 0)
		params->sharpen_threshold *= sqrtf(after / before);
	params->noise = result->noise;
}
