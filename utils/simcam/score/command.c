/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* simcam score */
#include <getopt.h>
#include <math.h>
#include <stdio.h>
#include <unistd.h>

#include "base/shipped.h"
#include "base/text.h"
#include "base/util.h"
#include "commands.h"
#include "scheduler/options.h"
#include "score/trial.h"
#include "validate.h"

#define PICTURE_WIDTH 480

static const char help[] =
	"Usage: simcam score [OPTIONS] [SCENE...]\n\n"
	"Grade AE, AWB and AF against the truth, and fail if a result is beyond its limit.\n"
	"Each SCENE is a scene file, a PNG, a JPEG or a shipped scene; the default is seven\n"
	"of those. Grey cards and charts are always used too.\n\n"
	"  -c, --camera CAMERA     A camera file, a shipped camera or an id (default: back)\n"
	"  --config NAME|FILE      The cameras among which to look for an id\n"
	"  --tuning NAME|FILE      Use this tuning file, or 'none', not the camera's own\n"
	"  --ipa-module FILE       Score your own IPA module\n"
	"  --ipa isolated|thread   Where the IPA runs (default: isolated where possible)\n"
	"  --only GROUP,...        Of ae, flicker, awb, colour, af and consistency\n"
	"  --seed N                Choose the noise (default 0)\n"
	"  -v, --verbose           List every case\n"
	"  --json                  Print JSON, with every case\n"
	"\nExample:\n  simcam score --camera front --only ae,awb photos/*.jpg\n";

static const struct option flags[] = {
	{ "camera", required_argument, NULL, 'c' },
	{ "config", required_argument, NULL, 'C' },
	{ "tuning", required_argument, NULL, 't' },
	{ "ipa-module", required_argument, NULL, 'm' },
	{ "ipa", required_argument, NULL, 'i' },
	{ "only", required_argument, NULL, 'o' },
	{ "seed", required_argument, NULL, 's' },
	{ "verbose", no_argument, NULL, 'v' },
	{ "json", no_argument, NULL, 'j' },
	{ "help", no_argument, NULL, 'h' },
	{ 0 },
};

static const char *const shipped_scenes[] = { "default", "office",    "backlit",       "night",
					      "macro",	 "landscape", "colour-checker" };

/* A scenario is run once, or once for each scene. */
static const struct scenario {
	/* Bits for the groups that it serves. */
	unsigned int groups;
	int (*once)(struct trial *trial);
	int (*for_scene)(struct trial *trial, const struct subject *subject);
} scenarios[] = {
	{ 1 << GROUP_AE | 1 << GROUP_AWB | 1 << GROUP_AF, NULL, score_as_written },
	{ 1 << GROUP_AE, NULL, score_light_steps },
	{ 1 << GROUP_AWB, NULL, score_illuminants },
	{ 1 << GROUP_AF, NULL, score_focus_steps },
	{ 1 << GROUP_AE, score_grey_card, NULL },
	{ 1 << GROUP_AE, score_drift, NULL },
	{ 1 << GROUP_FLICKER, score_flicker, NULL },
	{ 1 << GROUP_AWB, score_one_colour, NULL },
	{ 1 << GROUP_COLOUR, score_charts, NULL },
	{ 1 << GROUP_AF, score_hard_focus, NULL },
	{ 1 << GROUP_CONSISTENCY, score_consistency, NULL },
};

struct job {
	const char *camera;
	const char *tuning;
	/* Bits, as in a scenario. */
	unsigned int groups;
	bool verbose;
	bool json;

	struct subject *subjects;
	int subject_count;
	struct trial trial;
};

static int read_groups(struct job *job, char *list)
{
	char hint[128];

	job->groups = 0;
	for (const char *name; (name = strsep(&list, ","));) {
		int group = text_find_name(name, group_names);

		if (group < 0)
			return complain(STATUS_USAGE, "--only: unknown group '%s'; %s", name,
					text_hint(hint, sizeof(hint), name, group_names));
		job->groups |= 1u << group;
	}

	return -1;
}

/* Returns -1 to go on, or else the exit status. */
static int read_flag(struct job *job, int flag, char **argv)
{
	const char *variable = flag == 'C'   ? "SIMCAM_CONFIG"
			       : flag == 'm' ? "SIMCAM_IPA_MODULE"
			       : flag == 'i' ? "SIMCAM_IPA"
			       : flag == 's' ? "SIMCAM_SEED"
					     : NULL;

	if (flag == 'h') {
		fputs(help, stdout);
		return STATUS_OK;
	}

	if (variable)
		setenv(variable, optarg, 1);
	else if (flag == 'c')
		job->camera = optarg;
	else if (flag == 't')
		job->tuning = optarg;
	else if (flag == 'o')
		return read_groups(job, optarg);
	else if (flag == 'v')
		job->verbose = true;
	else if (flag == 'j')
		job->json = true;
	else
		return complain_of_option(flag, argv);

	return -1;
}

static int choose_tuning(struct lab *lab, const char *name, bool own_ipa, struct error *error)
{
	char path[PATH_MAX];

	if (name && !strcmp(name, "none"))
		memcpy(lab->tuning, "none", sizeof("none"));
	else if (name && shipped_find(SHIPPED_TUNING, name, path, error))
		return -EINVAL;
	else if (name && !realpath(path, lab->tuning))
		return error_set(error, -EINVAL, "%s: %s", path, strerror(errno));

	/* Someone else's IPA has its own idea of a tuning file. */
	if (own_ipa && strcmp(lab->tuning, "none") != 0 && validate_tuning(lab->tuning, error))
		return -EINVAL;
	return 0;
}

static int open_camera(struct job *job)
{
	struct trial *trial = &job->trial;
	struct options options;

	if (options_read(&options, &trial->error))
		return -EINVAL;
	if (options.ipa_module && access(options.ipa_module, R_OK))
		return error_set(&trial->error, -EINVAL, "%s: %s", options.ipa_module,
				 strerror(errno));

	int ret = lab_open(&trial->lab, job->camera, &trial->error);

	if (ret)
		return ret;

	const struct simcam_sensor_info *mode = trial->lab.mode;
	int width = ALIGN_DOWN(MIN(mode->size.width, PICTURE_WIDTH), 8);

	trial->size = (struct simcam_size){
		width, MAX(ALIGN_DOWN(width * mode->size.height / mode->size.width, 2), 32)
	};
	trial->seed = options.seed;

	if (mode->monochrome)
		job->groups &= ~(1u << GROUP_AWB | 1u << GROUP_COLOUR);
	if (mode->max_dioptres <= mode->min_dioptres)
		job->groups &= ~(1u << GROUP_AF);
	if (!job->groups)
		return error_set(&trial->error, -EINVAL, "none of those groups applies to %s",
				 trial->lab.id);

	for (int group = 0; group < GROUP_COUNT; group++)
		trial->board.wanted[group] = job->groups >> group & 1;
	return choose_tuning(&trial->lab, job->tuning, !options.ipa_module, &trial->error);
}

static int open_subjects(struct job *job, const char *const *names, int count)
{
	job->subjects = calloc(count, sizeof(*job->subjects));
	if (!job->subjects)
		return error_no_memory(&job->trial.error);

	job->subject_count = count;
	for (int i = 0; i < count; i++) {
		if (subject_open(&job->subjects[i], names[i], &job->trial.error))
			return -EINVAL;
	}

	return 0;
}

static int runs_of(const struct job *job, const struct scenario *scenario)
{
	return !(scenario->groups & job->groups) ? 0 : scenario->once ? 1 : job->subject_count;
}

static int run_scenarios(struct job *job)
{
	const struct scenario *end = scenarios + ARRAY_SIZE(scenarios);
	struct trial *trial = &job->trial;
	struct board *board = &trial->board;
	int total = 0, done = 0;

	for (const struct scenario *scenario = scenarios; scenario < end; scenario++)
		total += runs_of(job, scenario);

	for (const struct scenario *scenario = scenarios; scenario < end; scenario++) {
		for (int i = 0; i < runs_of(job, scenario); i++) {
			trial->percent = 100 * done++ / MAX(total, 1);
			if (scenario->once ? scenario->once(trial)
					   : scenario->for_scene(trial, &job->subjects[i]))
				return -EIO;
		}
	}

	/* On a grey card there is nothing to gain on grey world. */
	if (board_result(board, AWB_GREY_WORLD) > 1)
		board_add(board, AWB_RATIO,
			  board_result(board, AWB_ERROR) / board_result(board, AWB_GREY_WORLD),
			  "all");

	return board->out_of_memory ? error_no_memory(&trial->error) : 0;
}

static int score(struct job *job, const char *const *names, int count)
{
	struct trial *trial = &job->trial;
	int ret = open_camera(job);

	if (!ret)
		ret = count ? open_subjects(job, names, count)
			    : open_subjects(job, shipped_scenes, ARRAY_SIZE(shipped_scenes));
	if (!ret)
		ret = run_scenarios(job);
	lab_quiet();

	if (!ret && job->json)
		ret = board_print_json(&trial->board, trial->lab.id, &trial->error);
	else if (!ret)
		board_print(&trial->board, trial->lab.id, job->verbose);

	if (ret)
		return complain(ret == -EINVAL ? STATUS_USAGE : STATUS_FAILED, "%s",
				trial->error.text);
	return board_failures(&trial->board) ? STATUS_FAILED : STATUS_OK;
}

int command_score(int argc, char **argv)
{
	struct job *job = calloc(1, sizeof(*job));
	int status = -1, flag;

	if (!job)
		return complain(STATUS_FAILED, "out of memory");

	job->camera = "back";
	job->groups = (1u << GROUP_COUNT) - 1;
	while (status < 0 && (flag = getopt_long(argc, argv, ":c:hv", flags, NULL)) != -1)
		status = read_flag(job, flag, argv);

	if (status < 0)
		status = score(job, (const char *const *)argv + optind, argc - optind);

	for (int i = 0; i < job->subject_count; i++)
		subject_close(&job->subjects[i]);
	free(job->subjects);
	free(job->trial.board.entries);
	free(job);
	return status;
}
