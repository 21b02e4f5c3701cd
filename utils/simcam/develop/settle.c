/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Showing the IPA one frame over and over, until it has made up its mind. */
#include <math.h>

#include "base/util.h"
#include "controller.h"
#include "develop.h"
#include "scheduler/controls/state.h"

/* Shading follows the white balance, and both change what the next round measures. */
#define ROUNDS 12
/* For a file that does not tell. A frame exposed well is then taken to be lit as a room is. */
#define USUAL_EXPOSURE_NS 25000000

static struct simcam_controls choose_controls(const struct develop_options *options,
					      const struct rawfile *file,
					      const struct simcam_sensor_info *sensor)
{
	struct control_table table;
	struct control_state state;

	control_table_init(&table, sensor, (struct control_dialect){ true, true });
	control_state_init(&state, &table, NULL, NULL);

	struct simcam_controls controls = control_state_take(&state);

	controls.ae.flicker_mode = SIMCAM_FLICKER_OFF;
	controls.af.mode = SIMCAM_AF_MANUAL;
	if (options->still)
		controls.isp.noise_reduction = SIMCAM_NOISE_REDUCTION_HIGH_QUALITY;

	/* A tuning that the user names decides the colours; else the file does, if it can. */
	if (!options->blocks[BLOCK_AWB] || (file->gains[1] > 0 && !options->tuning)) {
		controls.awb.automatic = false;
		controls.awb.gains[0] = options->blocks[BLOCK_AWB] ? file->gains[0] : 1;
		controls.awb.gains[1] = options->blocks[BLOCK_AWB] ? file->gains[2] : 1;
	}
	return controls;
}

static void amend_p1(const struct develop_options *options, const struct rawfile *file,
		     struct simcam_p1_params *p1)
{
	if (!options->headerless || options->black_level_given)
		p1->black_level = (float)file->black_level;
	if (file->noise.slope > 0 && !options->tuning)
		p1->noise = file->noise;
	if (!options->blocks[BLOCK_DEFECTS])
		p1->defect_sigmas = 0;

	for (int c = 0; c < 3 && !options->blocks[BLOCK_SHADING]; c++)
		for (int y = 0; y < SIMCAM_SHADING_Y; y++)
			for (int x = 0; x < SIMCAM_SHADING_X; x++)
				p1->shading[c][y][x] = 1;
}

static void amend_p2(const struct develop_options *options, const struct rawfile *file,
		     struct simcam_parameters *parameters)
{
	static const float identity[9] = { 1, 0, 0, 0, 1, 0, 0, 0, 1 };
	struct simcam_p2_params *p2 = &parameters->p2;

	p2->noise = parameters->p1.noise;
	if (!options->blocks[BLOCK_MATRIX])
		memcpy(p2->matrix, identity, sizeof(identity));
	else if (file->has_matrix && !options->tuning)
		memcpy(p2->matrix, file->matrix, sizeof(p2->matrix));

	if (!options->blocks[BLOCK_AE])
		p2->digital_gain = 1;
	if (!options->blocks[BLOCK_DENOISE])
		p2->denoise_sigmas = 0;
	if (!options->blocks[BLOCK_SHARPEN])
		p2->sharpen_amount = 0;
	for (int i = 0; i < SIMCAM_TONE_POINTS && !options->blocks[BLOCK_TONE]; i++)
		p2->tone[i] = (float)pow(i / (SIMCAM_TONE_POINTS - 1.0), 2);
}

static struct simcam_settings settings_as_shot(const struct develop_options *options,
					       const struct rawfile *file,
					       const struct simcam_sensor_info *sensor)
{
	int64_t exposure_ns = file->exposure_ns ? file->exposure_ns : USUAL_EXPOSURE_NS;
	double gain = options->analogue_gain > 0 ? options->analogue_gain : file->analogue_gain;

	return (struct simcam_settings){
		.exposure_ns = exposure_ns,
		.frame_ns = MAX(exposure_ns + sensor->exposure_margin_ns, sensor->min_frame_ns),
		.analogue_gain = gain > 0 ? (float)gain : 1,
		.digital_gain = 1,
	};
}

int develop_settle(const struct develop_options *options, const struct rawfile *file,
		   const struct develop_camera *camera, struct p1 *p1,
		   struct simcam_parameters *parameters, struct error *error)
{
	struct controller *controller =
		controller_create(camera->tuning[0] ? camera->tuning : NULL, error);
	struct simcam_controls controls = choose_controls(options, file, &camera->sensor);
	struct simcam_frame_info frame = { .actual = settings_as_shot(options, file,
								      &camera->sensor) };
	struct simcam_statistics statistics = { 0 };
	struct simcam_results results;

	if (!controller)
		return -EINVAL;

	controller_configure(controller, &camera->sensor, parameters);
	amend_p1(options, file, &parameters->p1);

	/* Whatever AE plans, the frame has the same exposure: all it can add is digital gain. */
	for (; frame.sequence < ROUNDS; frame.sequence++) {
		controller_plan(controller, &controls, &frame.planned);
		p1_run(p1, &file->frame, &parameters->p1, 0, &statistics);
		controller_process(controller, &controls, &frame, &statistics, parameters,
				   &results);
		amend_p1(options, file, &parameters->p1);
		frame.exposure_start_ns += frame.actual.frame_ns;
	}

	amend_p2(options, file, parameters);
	controller_destroy(controller);
	return 0;
}
