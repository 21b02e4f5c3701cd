/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* simcam check */
#include <getopt.h>
#include <stdio.h>
#include <string.h>

#include "base/conf.h"
#include "base/text.h"
#include "commands.h"
#include "scene/spectrum.h"
#include "scheduler/cameras.h"
#include "validate.h"

static const char help[] =
	"Usage: simcam check FILE...\n\n"
	"Validate camera, configuration, scene, tuning and spectrum files, and the files\n"
	"that they name. The exit status is 2 if any is bad.\n\n"
	"Example:\n  simcam check my-camera.yaml my-scene.yaml\n";

static bool has_key(const struct conf *root, const char *key)
{
	return root && conf_has_like(root, (const char *const[]){ key, NULL });
}

static bool named_as_table(const char *path)
{
	static const char *const endings[] = { ".csv", ".tsv", ".sp", ".spd", ".cgats", NULL };
	const char *dot = strrchr(path, '.');

	return dot && text_find_name(dot, endings) >= 0;
}

static int validate_illuminant(const char *path, struct error *error)
{
	struct spectrum illuminant;

	return spectrum_read_illuminant(path, &illuminant, error);
}

static int validate_response(const char *path, struct error *error)
{
	struct spectrum sensitivities[3];

	return spectrum_read_camera(path, sensitivities, error);
}

/* The keys at the top tell the kind. Whatever is no YAML may still be a picture or a spectrum. */
static int check_file(const char *path, const char **kind, struct error *error)
{
	int (*validate)(const char *, struct error *) = validate_scene;
	struct conf *root = conf_open(path, 1000000, error);

	*kind = "scene";
	if (root && cameras_is_single(root)) {
		*kind = "camera";
		validate = validate_cameras;
	} else if (has_key(root, "cameras")) {
		*kind = "configuration";
		validate = validate_cameras;
	} else if (has_key(root, "algorithms")) {
		*kind = "tuning";
		validate = validate_tuning;
	} else if (has_key(root, "spectral_data")) {
		*kind = "spectrum";
		validate = validate_response;
	} else if (named_as_table(path) || (!root && !validate_illuminant(path, error))) {
		*kind = "spectrum";
		validate = validate_illuminant;
	}

	if (root)
		conf_close(root, error);
	return validate(path, error);
}

int command_check(int argc, char **argv)
{
	static const struct option options[] = { { "help", no_argument, NULL, 'h' }, { 0 } };
	int result = getopt_long(argc, argv, ":h", options, NULL), status = STATUS_OK;

	if (result == 'h') {
		fputs(help, stdout);
		return STATUS_OK;
	}
	if (result != -1)
		return complain_of_option(result, argv);
	if (optind == argc)
		return complain(STATUS_USAGE, "name the files to check; see 'simcam check --help'");

	for (int i = optind; i < argc; i++) {
		struct error error;
		const char *kind;

		if (check_file(argv[i], &kind, &error))
			status = complain(STATUS_USAGE, "%s", error.text);
		else
			printf("%s: a good %s file\n", argv[i], kind);
	}

	return status;
}
