/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "environment.h"

#include <libgen.h>
#include <stdio.h>
#include <unistd.h>

#include "base/shipped.h"
#include "base/util.h"
#include "control/address.h"

#define PRELOAD_FILE "libsimcam-preload.so"

static const char *const variables[] = {
	"SIMCAM_CLOCK",
	"SIMCAM_CONFIG",
	"SIMCAM_CONTROL",
	"SIMCAM_DATA_ROOT",
	"SIMCAM_IPA",
	"SIMCAM_IPA_MODULE",
	"SIMCAM_SCENE",
	"SIMCAM_SEED",
	"SIMCAM_THREADS",
	"SIMCAM_TRACE",
	"LD_LIBRARY_PATH",
	"LD_PRELOAD",
	"LIBCAMERA_IPA_MODULE_PATH",
	"LIBCAMERA_IPA_PROXY_PATH",
};

void environment_find_data(void)
{
	setenv("SIMCAM_DATA_ROOT", DATA_ROOT, 0);
}

/* Set a variable to the three parts joined. */
static int set_joined(const char *name, const char *first, const char *joint, const char *last,
		      struct error *error)
{
	char *value;

	if (asprintf(&value, "%s%s%s", first, joint, last) < 0)
		return error_no_memory(error);

	int failed = setenv(name, value, 1);

	free(value);
	return failed ? error_no_memory(error) : 0;
}

/* Last, since a sanitiser's runtime in LD_PRELOAD has to stay first. */
static int add_to_list(const char *name, const char *entry, struct error *error)
{
	const char *list = getenv(name) ? getenv(name) : "";
	size_t length = strlen(entry);

	for (const char *at = strstr(list, entry); at; at = strstr(at + 1, entry)) {
		if ((at == list || at[-1] == ':') && (!at[length] || at[length] == ':'))
			return 0;
	}

	return set_joined(name, list, *list ? ":" : "", entry, error);
}

/* The path of something that was built with this command. */
static int find_part(const char *from_command, char path[PATH_MAX], struct error *error)
{
	char command[PATH_MAX], joined[2 * PATH_MAX];

	if (!realpath("/proc/self/exe", command))
		return error_set(error, -errno, "cannot find itself in /proc: %s", strerror(errno));

	snprintf(joined, sizeof(joined), "%s/%s", dirname(command), from_command);
	if (!realpath(joined, path))
		return error_set(error, -errno, "%s: %s; build simcam again", joined,
				 strerror(errno));
	if (strchr(path, ':'))
		return error_set(error, -EINVAL,
				 "%s: libraries cannot be loaded from a path with ':'", path);
	return 0;
}

int environment_add_libraries(struct error *error)
{
	char preload[PATH_MAX], modules[PATH_MAX], workers[PATH_MAX];

	if (find_part(HANDLER_FROM_COMMAND "/" PRELOAD_FILE, preload, error) ||
	    find_part(IPA_FROM_COMMAND, modules, error) ||
	    find_part(WORKER_FROM_COMMAND, workers, error) ||
	    add_to_list("LIBCAMERA_IPA_MODULE_PATH", modules, error) ||
	    add_to_list("LIBCAMERA_IPA_PROXY_PATH", workers, error))
		return -ENOENT;

	if (!strchr(preload, ' '))
		return add_to_list("LD_PRELOAD", preload, error);

	/* A space ends an entry of LD_PRELOAD, but not one of the search path. */
	int ret = add_to_list("LD_LIBRARY_PATH", dirname(preload), error);

	return ret ? ret : add_to_list("LD_PRELOAD", PRELOAD_FILE, error);
}

static bool names_shipped(enum shipped_kind kind, const char *variable)
{
	const char *name = getenv(variable);
	char path[PATH_MAX];
	struct error unused;

	return name && !shipped_find(kind, name, path, &unused) && strcmp(path, name) != 0;
}

static int anchor(const char *name, bool is_name, struct error *error)
{
	const char *value = getenv(name);
	char folder[PATH_MAX];

	if (!value || !*value || *value == '/' || is_name)
		return 0;
	if (!getcwd(folder, sizeof(folder)))
		return error_set(error, -errno, "cannot tell the current folder: %s",
				 strerror(errno));

	return set_joined(name, folder, "/", value, error);
}

int environment_anchor_paths(struct error *error)
{
	const char *control = getenv("SIMCAM_CONTROL");
	bool shipped_config = names_shipped(SHIPPED_CONFIGURATION, "SIMCAM_CONFIG") ||
			      names_shipped(SHIPPED_CAMERA, "SIMCAM_CONFIG");
	bool failed = anchor("SIMCAM_CONFIG", shipped_config, error) ||
		      anchor("SIMCAM_SCENE", names_shipped(SHIPPED_SCENE, "SIMCAM_SCENE"), error) ||
		      anchor("SIMCAM_TRACE", false, error) ||
		      anchor("SIMCAM_CONTROL", control && !strcmp(control, CONTROL_NONE), error) ||
		      anchor("SIMCAM_IPA_MODULE", false, error) ||
		      anchor("SIMCAM_DATA_ROOT", false, error);

	return failed ? -EINVAL : 0;
}

/* Shells and systemd read double quotes alike. */
static void print_value(const char *value)
{
	static const char safe[] =
		"abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+.,/:@";

	if (!value[strspn(value, safe)]) {
		puts(value);
		return;
	}

	putchar('"');
	for (; *value; value++)
		printf("%s%c", strchr("\"\\$`", *value) ? "\\" : "", *value);
	puts("\"");
}

void environment_print(bool plain)
{
	for (size_t i = 0; i < ARRAY_SIZE(variables); i++) {
		const char *value = getenv(variables[i]);

		if (!value || !*value)
			continue;

		printf("%s%s=", plain ? "" : "export ", variables[i]);
		print_value(value);
	}
}
