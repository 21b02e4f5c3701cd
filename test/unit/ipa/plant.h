/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * A small camera for the controller to steer: statistics worked out from a known light,
 * reflectances and distance, with delay, quantisation, clipping and noise.
 */
#pragma once

#include "controller.h"
#include "unit.h"

#define PLANT_MAX_DELAY 4
/* Array pixels of phase shift per dioptre. */
#define PLANT_PHASE_SLOPE 7.5

/* Tests may change the scene and the controls between frames, the sensor before the start. */
struct plant {
	struct simcam_sensor_info sensor;
	/* The diameter of the blur in samples per dioptre, and the lens's speed and play. */
	double blur_per_dioptre;
	double lens_dioptres_per_frame;
	double lens_play_dioptres;
	/* Scales the noise variance away from what the tuning says. */
	double noise_scale;

	double lux;
	double temperature_k;
	double flicker_hz;
	float reflectance[SIMCAM_ZONES_Y][SIMCAM_ZONES_X][3];
	float dioptres[SIMCAM_ZONES_Y][SIMCAM_ZONES_X];
	/* The mean square of the relative difference of neighbouring samples, in focus. */
	double detail;
	/* The depth of stripes on the scene, spaced like the bands of 120 Hz. */
	double stripes;

	struct simcam_controls controls;
	/* Every so many frames is lost; 0 for none. */
	int lose_every;

	/* The latest frame. */
	struct simcam_frame_info frame;
	struct simcam_statistics statistics;
	struct simcam_parameters parameters;
	struct simcam_results results;

	struct controller *controller;
	struct simcam_settings queue[PLANT_MAX_DELAY];
	struct simcam_controls queued_controls[PLANT_MAX_DELAY];
	uint32_t sequence;
	int64_t readout_ns;
	uint64_t draws;
};

/* The plant's measured tuning. */
extern const char plant_tuning[];

/* A textured grey card at 1 m under 400 lux of 5000 K. `tuning` is YAML, or NULL for none. */
struct plant *plant_create(const char *tuning);
void plant_destroy(struct plant *plant);

/* Configure the controller and plan the first frames. */
void plant_start(struct plant *plant);
/* Capture and process frames. New controls reach the frame after `delay_frames` more. */
void plant_run(struct plant *plant, int frames);

/* Give the zones of a rectangle a colour or a distance. */
void plant_paint(struct plant *plant, struct simcam_rect zones, double red, double green,
		 double blue);
void plant_place(struct plant *plant, struct simcam_rect zones, double dioptres);
/* Patches of random colour and lightness. */
void plant_scatter(struct plant *plant, uint64_t seed);

#define PLANT_VIEW ((struct simcam_rect){ 0, 0, SIMCAM_ZONES_X, SIMCAM_ZONES_Y })

/* The sensor's red, green and blue for grey, with green at 1. */
void plant_light(double temperature_k, double colour[3]);
/* The level that a grey card has on the latest frame, with digital gain. */
double plant_grey_level(const struct plant *plant);

/* A cmocka test whose state is a plant with plant_tuning, not yet started. */
#define plant_test(test) cmocka_unit_test_setup_teardown(test, plant_setup, plant_teardown)
int plant_setup(void **state);
int plant_teardown(void **state);
