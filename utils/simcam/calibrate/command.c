/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* simcam calibrate */
#include <getopt.h>

#include "base/file.h"
#include "base/util.h"
#include "calibrate/calibration.h"
#include "commands.h"
#include "lab/child.h"
#include "validate.h"

static const char help[] =
	"Usage: simcam calibrate [OPTIONS] CAMERA\n\n"
	"Make a tuning file from dark frames, flat fields and charts under known lights.\n"
	"CAMERA is a camera file, the name of a shipped camera, or an id.\n\n"
	"  -o, --output FILE       Write it there, not to standard output\n"
	"  --config NAME|FILE      The cameras among which to look for an id\n"
	"\nExample:\n  simcam calibrate webcam.yaml -o webcam-tuning.yaml\n"
	"Then add 'tuning: webcam-tuning.yaml' to webcam.yaml.\n";

static const struct option flags[] = {
	{ "output", required_argument, NULL, 'o' },
	{ "config", required_argument, NULL, 'c' },
	{ "help", no_argument, NULL, 'h' },
	{ 0 },
};

/* A very odd sensor can give figures that the IPA refuses. */
static int check_text(const char *text, struct error *error)
{
	struct scratch file;

	if (scratch_open(&file, text, error))
		return -EIO;

	int ret = validate_tuning(file.path, error);
	const char *key = strstr(error->text, "algorithms");

	scratch_close(&file);
	return ret ? error_set(error, ret, "the measurements make no valid tuning: %s",
			       key ? key : error->text)
		   : 0;
}

static int put_text(FILE *file, void *text, struct error *error)
{
	(void)error;
	fputs(text, file);
	return 0;
}

static int deliver(struct bench *bench, const char *output)
{
	char *text = NULL;
	size_t size;
	FILE *file = open_memstream(&text, &size);

	if (!file)
		return error_no_memory(&bench->error);

	calibration_print(&bench->result, &bench->lab, file);

	int ret = fclose(file) ? error_no_memory(&bench->error) : check_text(text, &bench->error);

	if (!ret && output)
		ret = file_write(output, put_text, text, &bench->error);
	else if (!ret)
		fputs(text, stdout);

	free(text);
	return ret;
}

static int calibrate(const char *camera, const char *output)
{
	struct bench bench = { 0 };

	/* AF's trial tuning is a file that a separate process could not open. */
	setenv("SIMCAM_IPA", "thread", 1);
	unsetenv("SIMCAM_IPA_MODULE");

	int ret = lab_open(&bench.lab, camera, &bench.error);

	if (ret)
		return complain(ret == -EINVAL ? STATUS_USAGE : STATUS_FAILED, "%s",
				bench.error.text);

	memcpy(bench.lab.tuning, "none", sizeof("none"));

	bool failed = measure_black(&bench) || measure_lights(&bench) || measure_noise(&bench) ||
		      measure_phase(&bench);

	lab_quiet();
	if (failed || deliver(&bench, output))
		return complain(STATUS_FAILED, "%s", bench.error.text);
	return STATUS_OK;
}

int command_calibrate(int argc, char **argv)
{
	const char *output = NULL;
	int result;

	while ((result = getopt_long(argc, argv, ":ho:", flags, NULL)) != -1) {
		if (result == 'h') {
			fputs(help, stdout);
			return STATUS_OK;
		}

		if (result == 'o')
			output = optarg;
		else if (result == 'c')
			setenv("SIMCAM_CONFIG", optarg, 1);
		else
			return complain_of_option(result, argv);
	}

	if (optind != argc - 1)
		return complain(STATUS_USAGE, "name one camera, as in 'simcam calibrate back'");
	return calibrate(argv[optind], output);
}
