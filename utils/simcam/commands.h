/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The subcommands of `simcam`. Each takes its own name as argv[0] and returns the exit status. */
#pragma once

enum exit_status {
	STATUS_OK,
	STATUS_FAILED,
	/* Wrong usage, or a bad file. */
	STATUS_USAGE,
};

int command_run(int argc, char **argv);
int command_env(int argc, char **argv);
int command_check(int argc, char **argv);
int command_ctl(int argc, char **argv);
int command_develop(int argc, char **argv);
int command_report(int argc, char **argv);
int command_calibrate(int argc, char **argv);
int command_score(int argc, char **argv);

/* Print "simcam: message" on standard error, and return `status`. */
int complain(enum exit_status status, const char *format, ...)
	__attribute__((format(printf, 2, 3)));

/* Complain of the option that getopt_long() has just refused, given what it returned. */
int complain_of_option(int result, char **argv);
