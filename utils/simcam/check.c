/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* simcam check */
#include <getopt.h>
#include <stdio.h>

#include "base/conf.h"
#include "commands.h"
#include "validate.h"

static const char help[] =
	"Usage: simcam check FILE...\n\n"
	"Validate camera, configuration, scene and tuning files, and the files that they\n"
	"name. The exit status is 2 if any is bad.\n\n"
	"Example:\n  simcam check my-camera.yaml my-scene.yaml\n";

static bool has_key(struct conf *root, const char *key)
{
	return conf_present(conf_key(root, key));
}

/* The keys at the top tell the kind. Whatever is no YAML may still be a picture. */
static int check_file(const char *path, const char **kind, struct error *error)
{
	int (*validate)(const char *, struct error *) = validate_scene;
	struct conf *root = conf_open(path, 1000000, error);

	*kind = "scene";
	if (root && has_key(root, "cameras")) {
		*kind = "configuration";
		validate = validate_cameras;
	} else if (root &&
		   (has_key(root, "sensor") || has_key(root, "id") || has_key(root, "lens"))) {
		*kind = "camera";
		validate = validate_cameras;
	} else if (root && has_key(root, "algorithms")) {
		*kind = "tuning";
		validate = validate_tuning;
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
