/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* simcam run and simcam env */
#include <fcntl.h>
#include <getopt.h>
#include <stdio.h>
#include <unistd.h>

#include "base/util.h"
#include "commands.h"
#include "control/address.h"
#include "environment.h"
#include "handler/process.h"
#include "scheduler/options.h"
#include "validate.h"

#define OPTIONS_HELP                                                                                  \
	"  --config NAME|FILE      The cameras: default, phone, or a configuration or camera file\n"  \
	"  --scene NAME|FILE       What they see: a shipped scene, a scene file, a PNG or a JPEG\n"   \
	"  --clock real|virtual    Follow the host's clock (default), or advance only for requests\n" \
	"  --clock paused          The virtual clock, held until 'simcam ctl step' or 'resume'\n"     \
	"  --control SOCKET|none   Where 'simcam ctl' reaches the application\n"                      \
	"  --seed N                Choose the noise and the hand shake (default 0)\n"                 \
	"  --trace FILE            Record every frame and register write as JSON Lines\n"             \
	"  --ipa isolated|thread   Where the IPA runs (default: isolated where possible)\n"           \
	"  --ipa-module FILE       Use your own IPA module\n"                                         \
	"  --threads N             Threads for each camera (default: one for each core, up to 8)\n"

static const char run_help[] =
	"Usage: simcam run [OPTIONS] -- COMMAND...\n\n"
	"Run a libcamera application with the simulated cameras present, and return its\n"
	"exit status.\n\n" OPTIONS_HELP
	"\nExample:\n  simcam run --scene photo.jpg -- cam -c simcam/back -C60 --metadata\n";

static const char env_help[] =
	"Usage: simcam env [OPTIONS]\n\n"
	"Print the environment settings under which libcamera applications have the\n"
	"simulated cameras.\n\n" OPTIONS_HELP
	"  --plain                 Leave out 'export', for a service unit's EnvironmentFile\n"
	"\nExample:\n  eval \"$(simcam env --clock virtual)\"\n";

/* An option's index is its value; these set the variable of the same index. */
static const char *const variables[] = {
	"SIMCAM_CONFIG", "SIMCAM_SCENE",      "SIMCAM_CLOCK",	"SIMCAM_SEED",	  "SIMCAM_TRACE",
	"SIMCAM_IPA",	 "SIMCAM_IPA_MODULE", "SIMCAM_THREADS", "SIMCAM_CONTROL",
};

static const struct option flags[] = {
	{ "config", required_argument, NULL, 0 },     { "scene", required_argument, NULL, 1 },
	{ "clock", required_argument, NULL, 2 },      { "seed", required_argument, NULL, 3 },
	{ "trace", required_argument, NULL, 4 },      { "ipa", required_argument, NULL, 5 },
	{ "ipa-module", required_argument, NULL, 6 }, { "threads", required_argument, NULL, 7 },
	{ "control", required_argument, NULL, 8 },    { "plain", no_argument, NULL, 'p' },
	{ "help", no_argument, NULL, 'h' },	      { 0 },
};

/* Returns -1 to go on, or else the exit status. `plain` is NULL where that is no option. */
static int read_flags(int argc, char **argv, const char *help, bool *plain)
{
	int result;

	while ((result = getopt_long(argc, argv, "+:h", flags, NULL)) != -1) {
		if (result == 'h') {
			fputs(help, stdout);
			return STATUS_OK;
		}

		if (result == 'p' && plain)
			*plain = true;
		else if (result >= (int)ARRAY_SIZE(variables))
			return complain_of_option(result, argv);
		else if (!*optarg)
			return complain(STATUS_USAGE, "--%s needs a value", flags[result].name);
		else
			setenv(variables[result], optarg, 1);
	}

	return -1;
}

/* Check all that the cameras will read, and complete the environment. */
static int prepare(struct options *options)
{
	struct sockaddr_un address;
	struct error error;

	if (options_read(options, &error) || validate_cameras(options->config, &error) ||
	    validate_scene(options->scene, &error))
		return complain(STATUS_USAGE, "%s", error.text);
	if (options->ipa_module && access(options->ipa_module, R_OK))
		return complain(STATUS_USAGE, "%s: %s", options->ipa_module, strerror(errno));
	if (environment_anchor_paths(&error) || environment_add_libraries(&error))
		return complain(STATUS_FAILED, "%s", error.text);
	if (options->control && control_address(getenv("SIMCAM_CONTROL"), &address, &error))
		return complain(STATUS_USAGE, "--control: %s", error.text);
	return STATUS_OK;
}

/* Cameras append to the trace, since several may share it. */
static int empty_trace(const char *path)
{
	int fd = open(path, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC | O_NONBLOCK, 0666);

	if (fd < 0)
		return complain(STATUS_USAGE, "cannot write the trace %s: %s", path,
				strerror(errno));

	close(fd);
	return STATUS_OK;
}

int command_run(int argc, char **argv)
{
	int status = read_flags(argc, argv, run_help, NULL);
	char socket_path[PATH_MAX];
	struct options options;
	struct error error;

	if (status >= 0)
		return status;
	if (optind == argc)
		return complain(STATUS_USAGE,
				"name a command to run, as in 'simcam run -- cam --list'");

	status = prepare(&options);
	if (status)
		return status;

	if ((options.ipa == IPA_ISOLATED || options.ipa_module) &&
	    process_choose_isolation(&options, &error) < 0)
		return complain(STATUS_FAILED, "%s", error.text);
	if (options.trace && empty_trace(options.trace))
		return STATUS_USAGE;

	/* Named now, so that a `simcam ctl` in this run waits for it and for no other. */
	if (!options.control && !control_new_path(socket_path, &error))
		setenv("SIMCAM_CONTROL", socket_path, 1);

	execvp(argv[optind], argv + optind);
	return complain(STATUS_USAGE, "cannot run %s: %s", argv[optind], strerror(errno));
}

int command_env(int argc, char **argv)
{
	bool plain = false;
	int status = read_flags(argc, argv, env_help, &plain);
	struct options options;

	if (status >= 0)
		return status;
	if (optind < argc)
		return complain(STATUS_USAGE, "unexpected argument '%s'; see 'simcam env --help'",
				argv[optind]);

	status = prepare(&options);
	if (!status)
		environment_print(plain);
	return status;
}
