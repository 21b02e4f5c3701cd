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

/* Where the command's parts lie, from its own folder. */
struct parts {
	const char *preload;
	const char *modules;
	const char *workers;
	const char *data;
};

static const struct parts built = {
	.preload = "src/handler/" PRELOAD_FILE,
	.modules = "ipa/module",
	.workers = "src/libcamera",
	.data = SOURCE_FROM_BUILD,
};

static const struct parts installed = {
	.preload = INSTALLED_LIBRARIES "/" PRELOAD_FILE,
	.modules = INSTALLED_LIBRARIES "/ipa",
	.workers = INSTALLED_LIBRARIES,
	.data = INSTALLED_DATA,
};

static int find_part(const char *from_command, char path[PATH_MAX], struct error *error)
{
	char command[PATH_MAX], joined[2 * PATH_MAX];

	if (!realpath("/proc/self/exe", command))
		return error_set(error, -errno, "cannot find itself in /proc: %s", strerror(errno));

	snprintf(joined, sizeof(joined), "%s/%s", dirname(command), from_command);
	if (!realpath(joined, path))
		return error_set(error, -errno, "%s: %s; build or install simcam again", joined,
				 strerror(errno));
	return 0;
}

static const struct parts *own_parts(void)
{
	char path[PATH_MAX];
	struct error unused;

	return find_part(built.workers, path, &unused) ? &installed : &built;
}

int environment_find_data(struct error *error)
{
	const char *chosen = getenv("SIMCAM_DATA_ROOT");
	char path[PATH_MAX];

	if (chosen && *chosen)
		return 0;
	if (find_part(own_parts()->data, path, error))
		return -ENOENT;
	return setenv("SIMCAM_DATA_ROOT", path, 1) ? error_no_memory(error) : 0;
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
	const char *old = getenv(name), *list = old ? old : "";
	size_t length = strlen(entry);

	for (const char *at = strstr(list, entry); at; at = strstr(at + 1, entry)) {
		if ((at == list || at[-1] == ':') && (!at[length] || at[length] == ':'))
			return 0;
	}

	return set_joined(name, list, *list ? ":" : "", entry, error);
}

int environment_add_libraries(struct error *error)
{
	const struct parts *parts = own_parts();
	char preload[PATH_MAX], modules[PATH_MAX], workers[PATH_MAX];

	if (find_part(parts->preload, preload, error) ||
	    find_part(parts->modules, modules, error) || find_part(parts->workers, workers, error))
		return -ENOENT;
	if (strchr(preload, ':'))
		return error_set(error, -EINVAL,
				 "%s: libraries cannot be loaded from a path with ':'", preload);
	if (add_to_list("LIBCAMERA_IPA_MODULE_PATH", modules, error) ||
	    add_to_list("LIBCAMERA_IPA_PROXY_PATH", workers, error))
		return -ENOMEM;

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
