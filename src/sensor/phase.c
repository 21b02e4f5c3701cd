/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "sensor/phase.h"

#include "base/random.h"
#include "base/util.h"

#define ROWS_PER_ZONE 3
/* Pixels this far apart have the same colour in every mosaic. */
#define SPAN 4
/* The centroids of the two halves of a disc are this share of its diameter apart. */
#define PUPIL_BASE (4 / (3 * M_PI))
/* Errors that no amount of light removes: a fixed one, and a share of the shift. */
#define FLOOR_DIOPTRES 0.02
#define RELATIVE_ERROR 0.03

struct zone_sums {
	/* Fisher information about a shift, per square frame pixel. */
	double information;
	double weighted_dioptres;
};

static void add_row(const struct phase_job *job, int y, int thread, struct zone_sums *sums)
{
	struct pixel_model pixel =
		pixel_model(job->description, job->readout->binning, job->frame->gain);
	const int32_t *charge = optics_row(job->optics, y, thread);
	int width = job->readout->format.width;

	for (int x = 0; x + SPAN < width; x += SPAN) {
		double left = MIN((double)charge[x] / CHARGE_ONE, pixel.saturation_e);
		double right = MIN((double)charge[x + SPAN] / CHARGE_ONE, pixel.saturation_e);
		double slope = (right - left) / SPAN;
		double information =
			slope * slope / (left + right + 2 * pixel.read_variance_e2 + 1);
		struct zone_sums *zone = &sums[x * SIMCAM_PHASE_ZONES_X / width];

		if (information < 1e-4)
			continue;

		zone->information += information;
		zone->weighted_dioptres +=
			information * optics_dioptres_at(job->optics, x + SPAN / 2, y, thread);
	}
}

/* In pixels of the array. */
static double shift_of(const struct phase_job *job, double defocus_dioptres)
{
	double focus = job->frame->lens.focus_dioptres;

	return PUPIL_BASE *
	       lens_defocus_um(&job->description->lens, focus, focus + defocus_dioptres) /
	       job->description->pixel_um;
}

void phase_measure_row(void *context, int zone_y, int thread)
{
	const struct phase_job *job = context;
	struct zone_sums sums[SIMCAM_PHASE_ZONES_X] = { { 0 } };

	for (int i = 0; i < ROWS_PER_ZONE; i++) {
		double down = (zone_y + (i + 0.5) / ROWS_PER_ZONE) / SIMCAM_PHASE_ZONES_Y;

		add_row(job, (int)(down * job->readout->format.height), thread, sums);
	}

	for (int x = 0; x < SIMCAM_PHASE_ZONES_X; x++) {
		job->zones[zone_y][x] = (struct simcam_phase){ 0, 0 };
		if (sums[x].information < 0.01)
			continue;

		double dioptres = sums[x].weighted_dioptres / sums[x].information;
		double shift = shift_of(job, dioptres - job->frame->lens.focus_dioptres);
		double error = hypot(job->readout->binning / sqrt(sums[x].information),
				     hypot(shift_of(job, FLOOR_DIOPTRES), RELATIVE_ERROR * shift));

		shift += error * random_normal(job->key, zone_y * SIMCAM_PHASE_ZONES_X + x);
		job->zones[zone_y][x] = (struct simcam_phase){ (float)shift, (float)(1 / error) };
	}
}
