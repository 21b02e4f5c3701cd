/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * An IPA of your own, in C.
 *
 * Define `simcam_ipa`, and link a shared library with `pkg-config --libs simcam-ipa`,
 * which adds libcamera's entry point. `simcam run --ipa-module` loads the result.
 * <simcam/ipa.h> says when each call is made; one thread at a time makes them.
 */
#pragma once

#include <stddef.h>

#include <simcam/ipa.h>

#ifdef __cplusplus
extern "C" {
#endif

struct simcam_ipa {
	/*
	 * Make an instance for a camera. `tuning` is the path of its tuning file, or NULL.
	 * On failure, write the reason to `message` and return NULL.
	 */
	void *(*create)(const char *tuning, char *message, size_t message_size);
	void (*destroy)(void *instance);
	/* A stream starts. Fill in the parameters for its first frame. */
	void (*configure)(void *instance, const struct simcam_sensor_info *sensor,
			  struct simcam_parameters *parameters);
	/* Fill in the settings for a coming frame that will have these controls. */
	void (*plan)(void *instance, const struct simcam_controls *controls,
		     struct simcam_settings *settings);
	/* Digest a frame. `parameters` and `results` hold what was last written to them. */
	void (*process)(void *instance, const struct simcam_controls *controls,
			const struct simcam_frame_info *frame,
			const struct simcam_statistics *statistics,
			struct simcam_parameters *parameters, struct simcam_results *results);
};

extern const struct simcam_ipa simcam_ipa;

#ifdef __cplusplus
}
#endif
