/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Lens shading: radial gains for each colour, which follow the colour temperature. */
#include "algorithm.h"
#include "table.h"

/* A gain is 1 + a r^2 + b r^4 + c r^6 + d r^8, where r is 1 at half the array's diagonal. */
#define TERMS 4

struct shading_tuning {
	/* The terms of red, green and blue. */
	struct table gains;
	/* As shares of the array's width and height. */
	double centre[2];
	double strength;
};

static void read_terms(struct conf *list, double *terms)
{
	for (int i = 0; i < conf_count(list, TERMS); i++)
		terms[i] = conf_number(conf_item(list, i), -100, 100, 0);
}

static void read_gains(struct conf *item, double *row)
{
	struct conf *green = conf_need(item, "green");
	struct conf *red = conf_key(item, "red");
	struct conf *blue = conf_key(item, "blue");

	read_terms(conf_present(red) ? red : green, row);
	read_terms(green, row + TERMS);
	read_terms(conf_present(blue) ? blue : green, row + 2 * TERMS);
}

static void shading_read(void *data, struct conf *node)
{
	struct shading_tuning *tuning = data;

	table_read(&tuning->gains, conf_key(node, "gains"), read_gains, read_gains);
	if (!conf_numbers(conf_key(node, "centre"), 2, 0, 1, tuning->centre))
		tuning->centre[0] = tuning->centre[1] = 0.5;
	tuning->strength = conf_number(conf_key(node, "strength"), 0, 1, 1);
}

static double radial_gain(const double *terms, double radius2)
{
	double sum = 0;

	for (int i = TERMS - 1; i >= 0; i--)
		sum = (sum + terms[i]) * radius2;

	return CLAMP(1 + sum, 0.5, 8);
}

static void shading_fill(const struct instance *self, struct simcam_p1_params *p1)
{
	const struct shading_tuning *tuning = self->tuning;
	struct stream *stream = self->stream;
	const struct simcam_rect *window = &stream->sensor.window;
	struct simcam_size array = stream->sensor.array;
	double scale = 4 / (square(array.width) + square(array.height));
	double left = window->x - tuning->centre[0] * array.width;
	double top = window->y - tuning->centre[1] * array.height;
	double terms[TABLE_MAX_COLUMNS];

	table_at(&tuning->gains, &stream->light, terms);

	for (int y = 0; y < SIMCAM_SHADING_Y; y++) {
		for (int x = 0; x < SIMCAM_SHADING_X; x++) {
			double dx = left + window->width * (x / (SIMCAM_SHADING_X - 1.0));
			double dy = top + window->height * (y / (SIMCAM_SHADING_Y - 1.0));
			double radius2 = scale * (dx * dx + dy * dy);
			double green = radial_gain(terms + TERMS, radius2);
			/* Brightness may be corrected in part, but colour always in full. */
			double share = lerp(1, green, tuning->strength) / green;

			for (int c = 0; c < 3; c++)
				p1->shading[c][y][x] = CLAMP(
					share * radial_gain(terms + c * TERMS, radius2), 0.5, 8);
		}
	}

	_Static_assert(SIMCAM_SHADING_X == SIMCAM_ZONES_X + 1 &&
			       SIMCAM_SHADING_Y == SIMCAM_ZONES_Y + 1,
		       "shading points are the corners of the zones");
	for (int y = 0; y < SIMCAM_ZONES_Y; y++) {
		for (int x = 0; x < SIMCAM_ZONES_X; x++)
			stream->zone_shading[y][x] =
				(p1->shading[1][y][x] + p1->shading[1][y + 1][x + 1]) / 2;
	}
}

static void shading_process(const struct instance *self, const struct frame *frame)
{
	shading_fill(self, &frame->parameters->p1);
}

const struct algorithm shading_algorithm = {
	.name = "shading",
	.tuning_size = sizeof(struct shading_tuning),
	.read = shading_read,
	.configure = shading_fill,
	.process = shading_process,
};
