/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* simcam ctl */
#include <cJSON.h>
#include <dirent.h>
#include <fcntl.h>
#include <getopt.h>
#include <stdio.h>
#include <sys/socket.h>
#include <unistd.h>

#include "base/shipped.h"
#include "base/text.h"
#include "base/util.h"
#include "commands.h"
#include "control/address.h"
#include "scheduler/clock.h"

static const char help[] =
	"Usage: simcam ctl [OPTIONS] COMMAND [KEY=VALUE...]\n\n"
	"Change the scene or inject a fault while an application runs.\n\n"
	"Commands:\n"
	"  state                   Print the cameras' state and the truth, as JSON\n"
	"  set KEY=VALUE...        lux, illuminant, flicker_hz, flicker_depth, lamp.lux and so\n"
	"                          on, distance or hour; with over=SECONDS and layer=NAME\n"
	"  scene NAME|FILE         Show another scene\n"
	"  torch on|off            Switch the torch, even of a closed camera\n"
	"  fault KIND              drop, error, corrupt, late, jitter, stall, wrap, stuck-lens,\n"
	"                          sensor-delay, configure, allocate, start, stride, limit,\n"
	"                          unplug, replug or clear\n"
	"  pause, resume           Hold or release the virtual clock\n"
	"  step [FRAMES]           Make that many frames, and hold\n"
	"torch, fault and step take camera=ID.\n\n"
	"Options:\n"
	"  --control SOCKET        The application's socket. By default that of the enclosing\n"
	"                          'simcam run', or else this user's only one\n"
	"  --pid PID               Find the socket by the process id of 'simcam run'\n"
	"  --wait SECONDS          How long the application may take to start (default 5)\n\n"
	"Examples:\n"
	"  simcam ctl set lux=20 illuminant=A over=2\n"
	"  simcam ctl fault drop frames=3 camera=simcam/back\n";

struct target {
	const char *socket;
	const char *pid;
	double wait_s;
};

static bool is_among(const char *name, const char *const *names)
{
	return text_find_name(name, names) >= 0;
}

/* The application may work in another folder. */
static cJSON *make_value(const char *key, const char *text)
{
	char path[PATH_MAX];
	struct error unused;
	double number;
	const char *rest = text_number(text, &number);
	bool is_file = text_same_name(key, "illuminant")
			       ? strpbrk(text, "./") != NULL
			       : text_same_name(key, "scene") &&
					 (shipped_find(SHIPPED_SCENE, text, path, &unused) ||
					  !strcmp(path, text));

	if (is_file && realpath(text, path))
		return cJSON_CreateString(path);
	if (text_same_name(key, "on") && is_among(text, (const char *const[]){ "on", "off", NULL }))
		return cJSON_CreateBool(text_same_name(text, "on"));
	return rest && !*rest ? cJSON_CreateNumber(number) : cJSON_CreateString(text);
}

static void add_setting(cJSON *request, char *key, const char *text)
{
	static const char *const of_light[] = { "lux", "illuminant", "flicker_hz", "flicker_depth",
						NULL };
	const char *group = is_among(key, of_light) ? "light" : NULL;
	char *dot = strchr(key, '.');

	if (dot) {
		*dot = '\0';
		group = key;
		key = dot + 1;
	}

	cJSON *object = group ? cJSON_GetObjectItem(request, group) : request;

	cJSON_AddItemToObject(object ? object : cJSON_AddObjectToObject(request, group), key,
			      make_value(key, text));
}

/* Returns NULL after complaining. */
static char *make_request(int count, char **words)
{
	static const char *const commands[] = { "scene", "torch", "fault", "step", NULL };
	static const char *const first_keys[] = { "scene", "on", "fault", "frames" };
	int command = text_find_name(words[0], commands), i = 1;
	cJSON *request = cJSON_CreateObject();

	cJSON_AddStringToObject(request, "command", words[0]);
	if (command >= 0 && count > 1 && (command == 0 || !strchr(words[1], '=')))
		cJSON_AddItemToObject(request, first_keys[command],
				      make_value(first_keys[command], words[i++]));

	for (char *equals; i < count && (equals = strchr(words[i], '=')); i++) {
		*equals = '\0';
		add_setting(request, words[i], equals + 1);
	}

	char *text = i == count ? cJSON_PrintUnformatted(request) : NULL;

	if (!text)
		complain(STATUS_USAGE, "expected KEY=VALUE, found '%s'; see 'simcam ctl --help'",
			 words[MIN(i, count - 1)]);
	cJSON_Delete(request);
	return text;
}

/* Connect to the one live socket in the user's folder whose name fits `pid`. */
static int connect_to_only(const char *pid, struct error *error)
{
	char folder[PATH_MAX], path[PATH_MAX + NAME_MAX + 1];
	struct error others = { "" };
	int found = -ENOENT, count = 0;
	DIR *listing = control_folder(folder, error) ? NULL : opendir(folder);

	if (!listing)
		return -EACCES;

	for (const struct dirent *entry; (entry = readdir(listing));) {
		size_t digits = strcspn(entry->d_name, "-");

		if (entry->d_name[0] == '.' ||
		    (pid && (strlen(pid) != digits || strncmp(entry->d_name, pid, digits) != 0)))
			continue;

		snprintf(path, sizeof(path), "%s/%s", folder, entry->d_name);

		int fd = control_connect(path, error);

		if (fd < 0)
			continue;
		if (count++)
			close(found);
		found = fd;
		error_set(&others, 0, "%s %.*s", others.text, (int)digits, entry->d_name);
	}
	closedir(listing);

	if (count > 1) {
		close(found);
		return error_set(error, -EINVAL,
				 "several applications are running; give --pid with one of%s",
				 others.text);
	}

	return count ? found
		     : error_set(error, -ENOENT, "no application is running with simcam's cameras");
}

static int reach(const struct target *target, struct error *error)
{
	int64_t deadline_ns = clock_now_ns() + (int64_t)(1e9 * target->wait_s);

	for (;;) {
		int fd = target->socket && !target->pid ? control_connect(target->socket, error)
							: connect_to_only(target->pid, error);

		if ((fd != -ENOENT && fd != -ECONNREFUSED && fd != -EAGAIN) ||
		    clock_now_ns() >= deadline_ns)
			return fd;
		usleep(10000);
	}
}

/* Takes over `fd`. NULL if no answer comes. */
static cJSON *exchange(int fd, const char *request)
{
	FILE *link = fcntl(fd, F_SETFL, 0) ? NULL : fdopen(fd, "r");
	char *line = NULL;
	size_t size = 0;
	bool answered = link && send(fd, request, strlen(request), MSG_NOSIGNAL) > 0 &&
			!shutdown(fd, SHUT_WR) && getline(&line, &size, link) > 0;
	cJSON *answer = answered ? cJSON_Parse(line) : NULL;

	free(line);
	if (link)
		fclose(link);
	else
		close(fd);
	return answer;
}

static int show(cJSON *answer)
{
	const char *problem = cJSON_GetStringValue(cJSON_GetObjectItem(answer, "error"));
	const char *kind = cJSON_GetStringValue(cJSON_GetObjectItem(answer, "kind"));

	if (!cJSON_IsTrue(cJSON_GetObjectItem(answer, "ok")))
		return complain(kind && !strcmp(kind, "usage") ? STATUS_USAGE : STATUS_FAILED, "%s",
				problem ? problem : "the application went away without an answer");

	cJSON_DeleteItemFromObject(answer, "ok");

	char *text = answer->child ? cJSON_Print(answer) : NULL;

	if (text)
		puts(text);
	cJSON_free(text);
	return STATUS_OK;
}

/* Returns -1 to go on, or else the exit status. */
static int read_flags(int argc, char **argv, struct target *target)
{
	static const struct option flags[] = {
		{ "control", required_argument, NULL, 'c' },
		{ "pid", required_argument, NULL, 'p' },
		{ "wait", required_argument, NULL, 'w' },
		{ "help", no_argument, NULL, 'h' },
		{ 0 },
	};

	for (int result; (result = getopt_long(argc, argv, ":h", flags, NULL)) != -1;) {
		const char *rest = result == 'w' ? text_number(optarg, &target->wait_s) : "";

		if (!rest || *rest || target->wait_s < 0 || target->wait_s > 86400)
			return complain(STATUS_USAGE,
					"--wait: expected seconds from 0 to 86400, found '%s'",
					optarg);
		if (result == 'h')
			return fputs(help, stdout) < 0;
		if (result == '?' || result == ':')
			return complain_of_option(result, argv);
		target->socket = result == 'c' ? optarg : target->socket;
		target->pid = result == 'p' ? optarg : target->pid;
	}

	return optind < argc ? -1
			     : complain(STATUS_USAGE, "name a command; see 'simcam ctl --help'");
}

int command_ctl(int argc, char **argv)
{
	const char *inherited = getenv("SIMCAM_CONTROL");
	struct target target = { .socket = inherited && *inherited ? inherited : NULL,
				 .wait_s = 5 };
	int status = read_flags(argc, argv, &target);
	struct error error;

	if (status >= 0)
		return status;

	char *request = make_request(argc - optind, argv + optind);

	if (!request)
		return STATUS_USAGE;

	int fd = reach(&target, &error);
	cJSON *answer = fd >= 0 ? exchange(fd, request) : NULL;

	status = fd >= 0 ? show(answer)
			 : complain(fd == -EINVAL ? STATUS_USAGE : STATUS_FAILED, "%s", error.text);
	cJSON_Delete(answer);
	cJSON_free(request);
	return status;
}
