/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What calibration measures. docs/tuning.rst explains each figure. */
#pragma once

#include <stdio.h>

#include "lab/lab.h"

#define SHADING_TERMS 4
#define MAX_LIGHTS 16
/* As many as a tuning file holds. */
#define MAX_NOISE_MODELS 8

struct noise_model {
	int binning;
	double shot;
	double read;
	double output;
};

struct falloff {
	/* The level at the centre. */
	double level;
	double terms[SHADING_TERMS];
	int count;
};

struct light_response {
	/* As a scene names it. */
	const char *illuminant;
	/* 0 for a lamp that lies beside the locus. */
	int temperature_k;
	struct falloff falloff[3];
	double matrix[9];
};

struct calibration {
	double black_code;
	struct noise_model noise[MAX_NOISE_MODELS];
	int noise_count;
	double lux_response;
	double centre[2];
	struct light_response lights[MAX_LIGHTS];
	int light_count;
	/* 0 without phase detection. */
	double phase_slope;
};

struct bench {
	struct lab lab;
	struct calibration result;
	/* The light that last gave a good exposure. */
	double lux;
	struct error error;
};

/* Each fills in its part of the result, and needs those above it. They return 0 or -errno. */
int measure_black(struct bench *bench);
int measure_lights(struct bench *bench);
int measure_noise(struct bench *bench);
int measure_phase(struct bench *bench);

void calibration_print(const struct calibration *calibration, const struct lab *lab, FILE *file);

/* The exposure time that the bench keeps to in a mode: it dims the lamps instead. */
int bench_exposure_us(const struct simcam_sensor_info *mode);

/* An item of a script that fixes the exposure from `frame` on. Returns its length. */
int bench_expose(char *script, size_t size, int frame, int exposure_us, double gain);

/* From a code to a level, which is 0 at black and 1 at white. */
static inline double bench_level(const struct bench *bench, double code)
{
	return (code - bench->result.black_code) /
	       (bench->lab.mode->white_level - bench->result.black_code);
}
