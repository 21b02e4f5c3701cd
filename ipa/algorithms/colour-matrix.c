/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* From balanced sensor colours to linear sRGB, and saturation. */
#include "algorithm.h"
#include "table.h"

struct colour_matrix_tuning {
	struct table matrices;
	double saturation;
};

static void read_matrix(struct conf *item, double *row)
{
	struct conf *node = conf_need(item, "matrix");

	if (!conf_numbers(node, 9, -8, 8, row))
		return;

	for (int i = 0; i < 9; i += 3) {
		double sum = row[i] + row[i + 1] + row[i + 2];

		if (fabs(sum - 1) > 0.05)
			conf_fail(node, "row %d must add up to 1, so that grey stays grey",
				  i / 3 + 1);
	}
}

static void colour_matrix_read(void *data, struct conf *node)
{
	struct colour_matrix_tuning *tuning = data;

	table_read(&tuning->matrices, conf_key(node, "matrices"), read_matrix, read_matrix);
	tuning->saturation = conf_number(conf_key(node, "saturation"), 0, 2, 1);
}

static void colour_matrix_configure(const struct instance *self, struct simcam_p1_params *first)
{
	const struct colour_matrix_tuning *tuning = self->tuning;

	(void)first;
	self->stream->matrices = tuning->matrices.count ? &tuning->matrices : NULL;
}

static void colour_matrix_process(const struct instance *self, const struct frame *frame)
{
	const struct colour_matrix_tuning *tuning = self->tuning;
	const struct simcam_controls *controls = frame->controls;
	double matrix[TABLE_MAX_COLUMNS] = { 1, 0, 0, 0, 1, 0, 0, 0, 1 };
	double saturation = controls->isp.saturation;

	if (self->stream->sensor.monochrome) {
		saturation = 1;
	} else if (!controls->awb.automatic && controls->awb.matrix_given) {
		for (int i = 0; i < 9; i++)
			matrix[i] = controls->awb.matrix[i];
	} else {
		if (tuning->matrices.count)
			table_at(&tuning->matrices, &self->stream->light, matrix);
		saturation *= tuning->saturation;
	}

	/* Each output moves towards or away from the luminance, which stays as it is. */
	for (int i = 0; i < 9; i++) {
		const double *column = matrix + i % 3;
		double luminance = 0.2126 * column[0] + 0.7152 * column[3] + 0.0722 * column[6];

		frame->parameters->p2.matrix[i] =
			clamp(lerp(matrix[i], luminance, 1 - saturation), -8, 8);
	}
}

const struct algorithm colour_matrix_algorithm = {
	.name = "colour_matrix",
	.tuning_size = sizeof(struct colour_matrix_tuning),
	.read = colour_matrix_read,
	.configure = colour_matrix_configure,
	.process = colour_matrix_process,
};
