/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The manual exposure that all measurements use. */
#include "base/util.h"
#include "calibrate/calibration.h"

/* Short enough for dark current not to count, and long enough for a very slow sensor. */
#define EXPOSURE_NS 10e6

int bench_exposure_us(const struct simcam_sensor_info *mode)
{
	return (int)(CLAMP(EXPOSURE_NS, mode->min_exposure_ns, mode->max_exposure_ns) / 1e3);
}

int bench_expose(char *script, size_t size, int frame, int exposure_us, double gain)
{
	return snprintf(script, size,
			"  - %d:\n      AeEnable: false\n      ExposureTime: %d\n"
			"      AnalogueGain: %f\n",
			frame, exposure_us, gain);
}
