/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "plant.h"

#include "base/random.h"
#include "base/util.h"

#define SAMPLES 400
/* The level of a white surface per lux second. */
#define WHITE_RESPONSE 0.2
#define FLICKER_DEPTH 0.5

const char plant_tuning[] = "version: 1\n"
			    "algorithms:\n"
			    "  lux: {response: 0.036}\n"
			    "  noise:\n"
			    "    models: [{binning: 2, shot: 2e-4, read: 3e-4, output: 5e-4}]\n"
			    "  awb:\n"
			    "    locus:\n"
			    "      - {temperature_k: 2500, red: 1.0, blue: 0.3}\n"
			    "      - {temperature_k: 10000, red: 0.4, blue: 0.9}\n"
			    "  af: {phase_slope: 7.5}\n";

void plant_light(double temperature_k, double colour[3])
{
	double share = (400 - 1e6 / temperature_k) / 300;

	colour[0] = pow(0.4, share);
	colour[1] = 1;
	colour[2] = 0.3 * pow(3, share);
}

struct plant *plant_create(const char *tuning)
{
	struct plant *plant = calloc(1, sizeof(*plant));
	struct error error;

	assert_non_null(plant);
	*plant = (struct plant){
		.sensor = { .array = { 3200, 2400 },
			    .window = { 0, 0, 3200, 2400 },
			    .size = { 1600, 1200 },
			    .binning = 2,
			    .black_level = 64,
			    .white_level = 1023,
			    .row_ns = 12500,
			    .min_exposure_ns = 12500,
			    .max_exposure_ns = 500000000,
			    .exposure_step_ns = 12500,
			    .exposure_margin_ns = 100000,
			    .min_frame_ns = 16000000,
			    .max_frame_ns = 1000000000,
			    .min_gain = 1,
			    .max_gain = 16,
			    .max_dioptres = 12,
			    .delay_frames = 2 },
		.blur_per_dioptre = 1.5,
		.lens_dioptres_per_frame = 6,
		.noise_scale = 1,
		.lux = 400,
		.temperature_k = 5000,
		.detail = 0.004,
		.controls = { .ae = { .min_frame_us = 33333, .max_frame_us = 200000 },
			      .awb = { .automatic = true },
			      .af = { .mode = SIMCAM_AF_CONTINUOUS,
				      .trigger = SIMCAM_AF_TRIGGER_NONE,
				      .pause = SIMCAM_AF_PAUSE_NONE,
				      .lens_dioptres = -1 },
			      .isp = { 0, 1, 1, 1, 2.2f, SIMCAM_NOISE_REDUCTION_FAST },
			      .crop = { 0, 0, 3200, 2400 } },
	};
	plant_paint(plant, PLANT_VIEW, 0.18, 0.18, 0.18);
	plant_place(plant, PLANT_VIEW, 1);

	plant->controller =
		controller_create(tuning ? unit_write("tuning.yaml", tuning) : NULL, &error);
	if (!plant->controller)
		fail_msg("%s", error.text);

	return plant;
}

void plant_destroy(struct plant *plant)
{
	controller_destroy(plant->controller);
	free(plant);
}

void plant_paint(struct plant *plant, struct simcam_rect zones, double red, double green,
		 double blue)
{
	const float colour[3] = { red, green, blue };

	for (int i = 0; i < zones.width * zones.height; i++)
		memcpy(plant->reflectance[zones.y + i / zones.width][zones.x + i % zones.width],
		       colour, sizeof(colour));
}

void plant_place(struct plant *plant, struct simcam_rect zones, double dioptres)
{
	for (int i = 0; i < zones.width * zones.height; i++)
		plant->dioptres[zones.y + i / zones.width][zones.x + i % zones.width] = dioptres;
}

void plant_scatter(struct plant *plant, uint64_t seed)
{
	for (int i = 0; i < 8 * 6; i++) {
		uint64_t key = random_bits(seed, i);
		double grey = 0.03 * pow(20, random_uniform(key, 0));
		/* One patch in five is neutral, and the others lean to yellow, as in nature. */
		double vivid = i % 5 != 0;

		plant_paint(plant, (struct simcam_rect){ i % 8 * 4, i / 8 * 4, 4, 4 },
			    grey * exp(vivid * (0.15 + 0.3 * random_normal(key, 1))), grey,
			    grey * exp(vivid * (-0.35 + 0.3 * random_normal(key, 2))));
	}
}

static double normal(struct plant *plant)
{
	return random_normal(1, plant->draws++);
}

static double white_level(const struct plant *plant)
{
	const struct simcam_settings *actual = &plant->frame.actual;

	return WHITE_RESPONSE * plant->lux * actual->exposure_ns * 1e-9 * actual->analogue_gain;
}

double plant_grey_level(const struct plant *plant)
{
	return 0.18 * white_level(plant) * plant->parameters.p2.digital_gain;
}

/* The light on the row at `down` (0 to 1), relative to its mean. */
static double banding(const struct plant *plant, double down)
{
	double delay_s = down * plant->sensor.size.height * plant->sensor.row_ns * 1e-9;
	double from_s = plant->frame.exposure_start_ns * 1e-9 + delay_s;
	double time_s = plant->frame.actual.exposure_ns * 1e-9;
	double w = 2 * M_PI * plant->flicker_hz;
	double wave = w ? (sin(w * (from_s + time_s) + 1) - sin(w * from_s + 1)) / (w * time_s) : 0;

	return (1 + FLICKER_DEPTH * wave) * (1 + plant->stripes * sin(2 * M_PI * 120 * delay_s));
}

static double noise_variance(const struct plant *plant, double level)
{
	double gain = plant->frame.actual.analogue_gain;

	return plant->noise_scale * (2e-4 * gain * level + 9e-8 * gain * gain + 25e-8);
}

/* Edges of a given width: the mean square difference over `span`, for a unit one when sharp. */
static double edge_energy(double span, double width)
{
	return span < width ? span * span / width - pow(span, 3) / (3 * width * width)
			    : span - width / 3;
}

static void measure_zone(struct plant *plant, int x, int y, const double light[3], double white)
{
	struct simcam_zone *zone = &plant->statistics.zones[y][x];
	double defocus = plant->dioptres[y][x] - plant->frame.actual.lens_dioptres;
	double width = hypot(2, plant->blur_per_dioptre * defocus);
	double green = white * plant->reflectance[y][x][1];
	double variance = noise_variance(plant, green);
	bool clipped = false;

	for (int c = 0; c < 3; c++) {
		double level = white * light[c] * plant->reflectance[y][x][c];

		clipped |= level > 0.98;
		zone->sum[c] = SAMPLES * level + sqrt(SAMPLES * variance) * normal(plant);
	}

	if (clipped) {
		*zone = (struct simcam_zone){ .clipped = SAMPLES };
		return;
	}

	double signal = plant->detail * green * green / edge_energy(1, 2);
	double fine = signal * edge_energy(1, width), coarse = signal * edge_energy(4, width);

	zone->unclipped = SAMPLES;
	zone->focus_fine =
		fine + variance + sqrt(2 * variance * (variance + fine) / SAMPLES) * normal(plant);
	zone->focus_coarse = coarse + variance +
			     sqrt(2 * variance * (variance + coarse) / SAMPLES) * normal(plant);

	if (plant->sensor.phase_detection && fine > 0 && x % 2 == 0 && y % 2 == 0) {
		double shift = PLANT_PHASE_SLOPE * defocus;
		double error = hypot(0.15 + sqrt(variance / fine), 0.03 * shift);

		plant->statistics.phase[y / 2][x / 2] =
			(struct simcam_phase){ shift + error * normal(plant), 1 / error };
	}
}

static void measure(struct plant *plant)
{
	double white = white_level(plant);
	double light[3] = { 1, 1, 1 };

	if (!plant->sensor.monochrome)
		plant_light(plant->temperature_k, light);
	memset(&plant->statistics, 0, sizeof(plant->statistics));

	for (int y = 0; y < SIMCAM_ZONES_Y; y++) {
		double row_white = white * banding(plant, (y + 0.5) / SIMCAM_ZONES_Y);

		for (int x = 0; x < SIMCAM_ZONES_X; x++)
			measure_zone(plant, x, y, light, row_white);
	}

	for (int b = 0; b < SIMCAM_ROW_BANDS; b++) {
		double row_white = white * banding(plant, (b + 0.5) / SIMCAM_ROW_BANDS);
		int y = b * SIMCAM_ZONES_Y / SIMCAM_ROW_BANDS;
		double level = 0;

		for (int x = 0; x < SIMCAM_ZONES_X; x++)
			level += fmin(row_white * plant->reflectance[y][x][1], 1) / SIMCAM_ZONES_X;
		plant->statistics.row_bands[b] =
			level + sqrt(noise_variance(plant, level) / (6 * SAMPLES)) * normal(plant);
	}
}

static void expose(struct plant *plant, const struct simcam_settings *planned)
{
	struct simcam_settings *actual = &plant->frame.actual;
	int64_t step_ns = plant->sensor.exposure_step_ns;
	double lens = actual->lens_dioptres, play = plant->lens_play_dioptres;
	double goal = CLAMP(lens, planned->lens_dioptres - play, planned->lens_dioptres + play);
	double reach = plant->lens_dioptres_per_frame;

	plant->frame.planned = *actual = *planned;
	actual->exposure_ns = (planned->exposure_ns + step_ns / 2) / step_ns * step_ns;
	actual->analogue_gain = roundf(planned->analogue_gain * 256) / 256;
	actual->lens_dioptres = CLAMP(goal, lens - reach, lens + reach);

	plant->frame.sequence = plant->sequence++;
	plant->readout_ns += actual->frame_ns;
	plant->frame.exposure_start_ns = plant->readout_ns - actual->exposure_ns;
}

static void plan(struct plant *plant, int slot)
{
	struct simcam_settings again;

	controller_plan(plant->controller, &plant->controls, &plant->queue[slot]);
	controller_plan(plant->controller, &plant->controls, &again);
	assert_memory_equal(&again, &plant->queue[slot], sizeof(again));

	plant->queued_controls[slot] = plant->controls;
	plant->controls.af.trigger = SIMCAM_AF_TRIGGER_NONE;
	plant->controls.af.pause = SIMCAM_AF_PAUSE_NONE;
}

void plant_start(struct plant *plant)
{
	plant->sequence = 0;
	plant->readout_ns = 0;
	plant->draws = 0;
	plant->frame = (struct simcam_frame_info){ 0 };

	controller_configure(plant->controller, &plant->sensor, &plant->parameters);
	for (int i = 0; i < plant->sensor.delay_frames; i++)
		plan(plant, i);
}

void plant_run(struct plant *plant, int frames)
{
	int delay = plant->sensor.delay_frames;

	for (int i = 0; i < frames; i++) {
		int slot = plant->sequence % delay;

		expose(plant, &plant->queue[slot]);
		if (plant->lose_every && plant->sequence % plant->lose_every == 0) {
			/* With no new plan, the sensor keeps the latest settings. */
			plant->queue[slot] = plant->queue[(slot + delay - 1) % delay];
			continue;
		}

		measure(plant);
		controller_process(plant->controller, &plant->queued_controls[slot], &plant->frame,
				   &plant->statistics, &plant->parameters, &plant->results);
		plan(plant, slot);
	}
}

int plant_setup(void **state)
{
	*state = plant_create(plant_tuning);
	return 0;
}

int plant_teardown(void **state)
{
	plant_destroy(*state);
	return 0;
}
