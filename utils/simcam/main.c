/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The simcam command. */
#include <getopt.h>
#include <stdarg.h>
#include <stdio.h>

#include "base/text.h"
#include "base/util.h"
#include "commands.h"
#include "environment.h"

static const struct {
	const char *name;
	int (*run)(int argc, char **argv);
	const char *summary;
} commands[] = {
	{ "run", command_run, "Run a libcamera application with the simulated cameras present" },
	{ "env", command_env, "Print the environment settings that do the same" },
	{ "ctl", command_ctl, "Change the scene or inject a fault while an application runs" },
	{ "check", command_check, "Validate camera, configuration, scene and tuning files" },
	{ "develop", command_develop, "Make a picture of a DNG or a headerless raw" },
	{ "report", command_report, "Plot a trace as an HTML page" },
	{ "calibrate", command_calibrate, "Make a tuning file for a camera" },
	{ "score", command_score, "Grade AE, AWB and AF against the truth" },
};

int complain(enum exit_status status, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	fputs("simcam: ", stderr);
	vfprintf(stderr, format, args);
	fputc('\n', stderr);
	va_end(args);
	return status;
}

int complain_of_option(int result, char **argv)
{
	return complain(STATUS_USAGE, "%s %s; see 'simcam %s --help'", argv[optind - 1],
			result == ':' ? "needs a value" : "is not an option", argv[0]);
}

static void print_usage(FILE *stream)
{
	fputs("Usage: simcam COMMAND [ARGUMENTS]\n\n"
	      "Simulated cameras for libcamera.\n\nCommands:\n",
	      stream);
	for (size_t i = 0; i < ARRAY_SIZE(commands); i++)
		fprintf(stream, "  %-11s%s\n", commands[i].name, commands[i].summary);
	fputs("\n'simcam COMMAND --help' tells more; 'simcam --version' gives the version.\n\n"
	      "Example:\n  simcam run -- cam -c simcam/back -C30 --metadata\n",
	      stream);
}

static int dispatch(int argc, char **argv)
{
	const char *names[ARRAY_SIZE(commands) + 1] = { NULL };
	char hint[256];

	if (!strcmp(argv[0], "--help") || !strcmp(argv[0], "-h") || !strcmp(argv[0], "help")) {
		print_usage(stdout);
		return STATUS_OK;
	}

	if (!strcmp(argv[0], "--version")) {
		printf("simcam %s, for libcamera %s\n", SIMCAM_VERSION, LIBCAMERA_VERSION);
		return STATUS_OK;
	}

	for (size_t i = 0; i < ARRAY_SIZE(commands); i++) {
		if (!strcmp(argv[0], commands[i].name))
			return commands[i].run(argc, argv);
		names[i] = commands[i].name;
	}

	return complain(STATUS_USAGE, "unknown command '%s'; %s", argv[0],
			text_hint(hint, sizeof(hint), argv[0], names));
}

int main(int argc, char **argv)
{
	struct error error;

	if (argc < 2) {
		print_usage(stderr);
		return STATUS_USAGE;
	}

	opterr = 0;
	if (environment_find_data(&error))
		return complain(STATUS_FAILED, "%s", error.text);

	int status = dispatch(argc - 1, argv + 1);

	if (fflush(stdout) || ferror(stdout))
		return complain(STATUS_FAILED, "cannot write the output: %s", strerror(errno));
	return status;
}
