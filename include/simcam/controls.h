/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * What the application asks of a frame, and what it is told about it.
 *
 * These are libcamera's controls in a form that is the same for every libcamera
 * version. The enumerations have libcamera's values.
 */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include <simcam/geometry.h>

#define SIMCAM_MAX_AF_WINDOWS 8

enum simcam_ae_metering {
	SIMCAM_AE_METERING_CENTRE,
	SIMCAM_AE_METERING_SPOT,
	SIMCAM_AE_METERING_MATRIX,
};

enum simcam_ae_constraint {
	SIMCAM_AE_CONSTRAINT_NORMAL,
	SIMCAM_AE_CONSTRAINT_HIGHLIGHT,
	SIMCAM_AE_CONSTRAINT_SHADOWS,
};

enum simcam_ae_exposure {
	SIMCAM_AE_EXPOSURE_NORMAL,
	SIMCAM_AE_EXPOSURE_SHORT,
	SIMCAM_AE_EXPOSURE_LONG,
};

enum simcam_flicker_mode {
	SIMCAM_FLICKER_OFF,
	SIMCAM_FLICKER_MANUAL,
	SIMCAM_FLICKER_AUTO,
};

enum simcam_awb_mode {
	SIMCAM_AWB_AUTO,
	SIMCAM_AWB_INCANDESCENT,
	SIMCAM_AWB_TUNGSTEN,
	SIMCAM_AWB_FLUORESCENT,
	SIMCAM_AWB_INDOOR,
	SIMCAM_AWB_DAYLIGHT,
	SIMCAM_AWB_CLOUDY,
};

enum simcam_af_mode {
	SIMCAM_AF_MANUAL,
	SIMCAM_AF_AUTO,
	SIMCAM_AF_CONTINUOUS,
};

enum simcam_af_range {
	SIMCAM_AF_RANGE_NORMAL,
	SIMCAM_AF_RANGE_MACRO,
	SIMCAM_AF_RANGE_FULL,
};

enum simcam_af_speed {
	SIMCAM_AF_SPEED_NORMAL,
	SIMCAM_AF_SPEED_FAST,
};

enum simcam_af_metering {
	SIMCAM_AF_METERING_AUTO,
	SIMCAM_AF_METERING_WINDOWS,
};

enum simcam_af_trigger {
	SIMCAM_AF_TRIGGER_NONE = -1,
	SIMCAM_AF_TRIGGER_START,
	SIMCAM_AF_TRIGGER_CANCEL,
};

enum simcam_af_pause {
	SIMCAM_AF_PAUSE_NONE = -1,
	SIMCAM_AF_PAUSE_IMMEDIATE,
	SIMCAM_AF_PAUSE_DEFERRED,
	SIMCAM_AF_PAUSE_RESUME,
};

enum simcam_noise_reduction {
	SIMCAM_NOISE_REDUCTION_OFF,
	SIMCAM_NOISE_REDUCTION_FAST,
	SIMCAM_NOISE_REDUCTION_HIGH_QUALITY,
	SIMCAM_NOISE_REDUCTION_MINIMAL,
};

enum simcam_scene_mode {
	SIMCAM_SCENE_AUTO,
	SIMCAM_SCENE_NIGHT,
	SIMCAM_SCENE_SPORTS,
	SIMCAM_SCENE_PORTRAIT,
};

enum simcam_effect {
	SIMCAM_EFFECT_NONE,
	SIMCAM_EFFECT_MONO,
	SIMCAM_EFFECT_SEPIA,
	SIMCAM_EFFECT_NEGATIVE,
};

enum simcam_flash_mode {
	SIMCAM_FLASH_OFF,
	SIMCAM_FLASH_ON,
	SIMCAM_FLASH_AUTO,
	SIMCAM_FLASH_TORCH,
};

enum simcam_hdr_mode {
	SIMCAM_HDR_OFF = 0,
	SIMCAM_HDR_MULTI_EXPOSURE = 2,
	SIMCAM_HDR_NIGHT = 4,
};

/*
 * The state of every control on one frame. Values persist from one request to
 * the next, except for the AF trigger and pause, which last one frame. All are
 * finite and within the range that the camera advertises.
 */
struct simcam_controls {
	struct {
		bool exposure_manual;
		bool gain_manual;
		/* Count only in manual mode, where 0 keeps the last automatic value. */
		int32_t exposure_us;
		float analogue_gain;
		/* The longest frame also caps the exposure, manual or not. */
		int32_t min_frame_us;
		int32_t max_frame_us;
		int32_t metering;
		int32_t constraint;
		int32_t exposure_mode;
		float compensation_ev;
		int32_t flicker_mode;
		/* The period of the light: 10000 under 50 Hz mains. 0 until set. */
		int32_t flicker_period_us;
	} ae;

	struct {
		bool automatic;
		int32_t mode;
		/*
		 * The rest counts only with `automatic` off. Gains (red, blue) imply
		 * a temperature and the reverse. With both 0 the last automatic values
		 * stay. The matrix follows the temperature unless it is given.
		 */
		float gains[2];
		int32_t temperature_k;
		bool matrix_given;
		float matrix[9];
	} awb;

	struct {
		int32_t mode;
		int32_t range;
		int32_t speed;
		int32_t metering;
		/* In pixel-array coordinates, inside the mode's window, none empty. */
		struct simcam_rect windows[SIMCAM_MAX_AF_WINDOWS];
		int32_t window_count;
		int32_t trigger;
		int32_t pause;
		/* Counts only in manual mode, where a negative value leaves the lens be. */
		float lens_dioptres;
	} af;

	struct {
		float brightness; /* -1 to 1; 0 is neutral */
		float contrast;	  /* 0 to 2; 1 is neutral */
		float saturation; /* 0 to 2; 1 is neutral */
		float sharpness;  /* 0 (off) to 4; 1 is the tuned amount */
		float gamma;	  /* 0.5 to 5; 2.2 gives the sRGB curve */
		int32_t noise_reduction;
		int32_t effect;
	} isp;

	int32_t scene_mode;
	int32_t test_pattern;

	/* In pixel-array coordinates, inside the mode's window. */
	struct simcam_rect crop;

	/* How pictures are taken, which is the pipeline's business. */
	struct {
		int32_t flash_mode;
		int32_t hdr_mode;
		int32_t zero_shutter_lag;
		int32_t jpeg_quality;
	} capture;

	/*
	 * Set by the pipeline on the few frames that the flash lights for a picture. They
	 * go on until AE, AWB and AF have settled on one, and must leave no mark on the
	 * frames after them.
	 */
	bool strobe;
	/*
	 * Set by the pipeline, counting from 1, on the extra exposures of an HDR picture.
	 * These are planned with manual settings, and not given to the IPA to process.
	 */
	int32_t bracket;
	/* Changes whenever one of the controls above `crop` does. */
	uint32_t revision;
};

enum simcam_ae_state {
	SIMCAM_AE_IDLE, /* exposure and gain are both manual */
	SIMCAM_AE_SEARCHING,
	SIMCAM_AE_CONVERGED,
};

enum simcam_awb_state {
	SIMCAM_AWB_INACTIVE,
	SIMCAM_AWB_SEARCHING,
	SIMCAM_AWB_CONVERGED,
};

enum simcam_af_state {
	SIMCAM_AF_IDLE,
	SIMCAM_AF_SCANNING,
	SIMCAM_AF_FOCUSED,
	SIMCAM_AF_FAILED,
};

enum simcam_af_pause_state {
	SIMCAM_AF_RUNNING,
	SIMCAM_AF_PAUSING,
	SIMCAM_AF_PAUSED,
};

/* What the IPA concludes about a frame. Gains and matrices are in its parameters. */
struct simcam_results {
	int32_t ae_state;
	float lux;
	int32_t flicker_period_us; /* as detected; 0 for none */
	int32_t awb_state;
	int32_t temperature_k;
	int32_t af_state;
	int32_t af_pause_state;
	int32_t focus_figure; /* larger is sharper */
	bool wants_flash;     /* SIMCAM_FLASH_AUTO should fire */
};
