/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "presets.h"

/* A mode's default has the value 0. */
static void prefer(int32_t *mode, int32_t value)
{
	if (!*mode)
		*mode = value;
}

struct simcam_controls preset_apply(const struct simcam_controls *controls)
{
	struct simcam_controls c = *controls;

	switch (c.scene_mode) {
	case SIMCAM_SCENE_NIGHT:
		prefer(&c.ae.exposure_mode, SIMCAM_AE_EXPOSURE_LONG);
		break;
	case SIMCAM_SCENE_SPORTS:
		prefer(&c.ae.exposure_mode, SIMCAM_AE_EXPOSURE_SHORT);
		prefer(&c.af.speed, SIMCAM_AF_SPEED_FAST);
		break;
	case SIMCAM_SCENE_PORTRAIT:
		/* Expose for the subject, and be kind to its skin. */
		prefer(&c.ae.metering, SIMCAM_AE_METERING_SPOT);
		if (c.isp.noise_reduction == SIMCAM_NOISE_REDUCTION_FAST)
			c.isp.noise_reduction = SIMCAM_NOISE_REDUCTION_HIGH_QUALITY;
		c.isp.sharpness *= 0.3f;
		c.isp.contrast *= 0.92f;
		break;
	default:
		break;
	}

	return c;
}
