/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "calibrate/fit.h"

#include <math.h>

#include "base/util.h"
#include "lab/colour.h"

#define UNKNOWNS (SHADING_TERMS + 1)
/* A further term must take this share off the squared error; noise alone takes 0.1 %. */
#define WORTHWHILE 0.02

struct flat_field {
	const struct grid *grid;
	const struct simcam_sensor_info *mode;
};

struct chart {
	double (*patches)[3];
	double reference[CHECKER_PATCHES][3];
};

/* Step along each axis in turn for as long as that helps, then halve the step. */
static void minimise(double (*cost)(const double *, void *), void *context, double *values,
		     int count, double step, double least_step)
{
	double best = cost(values, context);

	for (int round = 0; step > least_step && round < 2000; round++) {
		double before = best;

		for (int i = 0; i < 2 * count; i++) {
			double old = values[i / 2];

			values[i / 2] += i % 2 ? step : -step;

			double tried = cost(values, context);

			if (tried < best)
				best = tried;
			else
				values[i / 2] = old;
		}

		if (!(best < before))
			step /= 2;
	}
}

/* Normal equations need no pivoting. Their right side, in the last column, becomes the answer. */
static void solve(double rows[UNKNOWNS][UNKNOWNS + 1], int count)
{
	for (int i = 0; i < count; i++) {
		for (int k = UNKNOWNS; k >= i; k--)
			rows[i][k] /= rows[i][i];
		for (int j = 0; j < count; j++) {
			for (int k = UNKNOWNS; j != i && k >= i; k--)
				rows[j][k] -= rows[j][i] * rows[i][k];
		}
	}
}

static double radius2(const struct simcam_sensor_info *mode, const double centre[2], int x, int y)
{
	const struct simcam_rect *window = &mode->window;
	double width = mode->array.width, height = mode->array.height;
	double dx = window->x + window->width * (x + 0.5) / GRID_X - centre[0] * width;
	double dy = window->y + window->height * (y + 0.5) / GRID_Y - centre[1] * height;

	return 4 * (dx * dx + dy * dy) / (width * width + height * height);
}

/* Least squares for level times gain = constant. Returns the sum of the squared errors. */
static double fit_terms(const struct flat_field *flat, const double centre[2], int colour,
			struct falloff *falloff)
{
	double rows[UNKNOWNS][UNKNOWNS + 1] = { { 0 } }, sides[UNKNOWNS] = { 0 };
	double error = GRID_X * GRID_Y;
	int count = falloff->count + 1;

	for (int cell = 0; cell < GRID_X * GRID_Y; cell++) {
		int x = cell % GRID_X, y = cell / GRID_X;
		double powers[UNKNOWNS] = { flat->grid->at[y][x][colour] };

		for (int i = 1; i < count; i++)
			powers[i] = powers[i - 1] * radius2(flat->mode, centre, x, y);
		for (int i = 0; i < count; i++) {
			for (int k = 0; k < count; k++)
				rows[i][k] += powers[i] * powers[k];
			rows[i][UNKNOWNS] = sides[i] += powers[i];
		}
	}

	solve(rows, count);
	falloff->level = 1 / rows[0][UNKNOWNS];
	for (int i = 0; i < count; i++) {
		error -= rows[i][UNKNOWNS] * sides[i];
		if (i)
			falloff->terms[i - 1] = rows[i][UNKNOWNS] * falloff->level;
	}

	return error;
}

struct falloff fit_falloff(const struct grid *flat, const struct simcam_sensor_info *mode,
			   const double centre[2], int colour)
{
	const struct flat_field field = { flat, mode };
	struct falloff best = { 0 };
	double least = fit_terms(&field, centre, colour, &best);

	for (int count = 1; count <= SHADING_TERMS; count++) {
		struct falloff tried = { .count = count };
		double error = fit_terms(&field, centre, colour, &tried);
		bool tame = true;

		/* A narrow window shows too little of the radius to pin down high powers. */
		for (int i = 0; i < count; i++)
			tame &= fabs(tried.terms[i]) < 50;

		if (tame && error < (1 - WORTHWHILE) * least) {
			least = error;
			best = tried;
		}
	}

	return best;
}

static double centre_cost(const double *centre, void *context)
{
	struct falloff falloff = { .count = 2 };

	if (fabs(centre[0] - 0.5) > 0.25 || fabs(centre[1] - 0.5) > 0.25)
		return INFINITY;
	return fit_terms(context, centre, 1, &falloff);
}

void fit_centre(const struct grid *flat, const struct simcam_sensor_info *mode, double centre[2])
{
	struct flat_field field = { flat, mode };

	/* An even field has no centre to find. */
	centre[0] = centre[1] = 0.5;
	if (fit_falloff(flat, mode, centre, 1).count)
		minimise(centre_cost, &field, centre, 2, 0.016, 0.0005);
}

/* The diagonal is what makes each row add up to 1. */
static void expand(const double *off_diagonal, double matrix[9])
{
	for (int row = 0; row < 3; row++) {
		const double *pair = off_diagonal + 2 * row;

		matrix[3 * row + (row + 1) % 3] = pair[0];
		matrix[3 * row + (row + 2) % 3] = pair[1];
		matrix[4 * row] = 1 - pair[0] - pair[1];
	}
}

static double matrix_cost(const double *off_diagonal, void *context)
{
	struct chart *chart = context;
	double matrix[9], colours[CHECKER_PATCHES][3] = { { 0 } }, errors[CHECKER_PATCHES];
	double cost = 0;

	expand(off_diagonal, matrix);
	for (int k = 0; k < 9; k++) {
		if (fabs(matrix[k]) > 7.9)
			return INFINITY;
		for (int i = 0; i < CHECKER_PATCHES; i++)
			colours[i][k / 3] += matrix[k] * chart->patches[i][k % 3];
	}

	/* Nearly the mean error, by which a chart is judged, but without its corners. */
	colour_chart_errors(colours, chart->reference, errors);
	for (int i = 0; i < CHECKER_PATCHES; i++)
		cost += hypot(errors[i], 2);

	return cost;
}

/* The chart in daylight, from its reflectances, as a lab has them from a spectrometer. */
static void find_reference(double reference[CHECKER_PATCHES][3])
{
	struct spectrum daylight, srgb[3], reflectance;

	spectrum_daylight(6504, &daylight);
	spectrum_srgb_sensitivities(srgb);
	for (int i = 0; i < CHECKER_PATCHES; i++) {
		checker_reflectance(i, &reflectance);
		for (int c = 0; c < 3; c++)
			reference[i][c] = spectrum_dot(&daylight, &srgb[c], &reflectance) /
					  spectrum_dot(&daylight, &srgb[c], NULL);
	}
}

void fit_matrix(double patches[CHECKER_PATCHES][3], double matrix[9])
{
	struct chart chart = { .patches = patches };
	double off_diagonal[6] = { 0 };

	find_reference(chart.reference);
	minimise(matrix_cost, &chart, off_diagonal, 6, 0.128, 0.0007);
	expand(off_diagonal, matrix);
}
