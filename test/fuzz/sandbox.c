/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The scratch folder, and guards that the linker's --wrap puts before three functions. */
#include <fcntl.h>
#include <stdio.h>
#include <unistd.h>

#include "base/image-codec.h"
#include "base/shipped.h"
#include "base/util.h"
#include "fuzz.h"
#include "unit.h"

/* Larger pictures take the same paths, only slowly. */
#define MAX_PIXELS (1 << 18)

const char *real_conf_path(struct conf *node) __asm__("__real_conf_path");
const char *guard_conf_path(struct conf *node) __asm__("__wrap_conf_path");
int real_shipped_find(enum shipped_kind kind, const char *name, char path[PATH_MAX],
		      struct error *error) __asm__("__real_shipped_find");
int guard_shipped_find(enum shipped_kind kind, const char *name, char path[PATH_MAX],
		       struct error *error) __asm__("__wrap_shipped_find");
int real_image_alloc(struct image *image, struct error *error) __asm__("__real_image_alloc");
int guard_image_alloc(struct image *image, struct error *error) __asm__("__wrap_image_alloc");

static int input_fd;

static bool leads_out(const char *name)
{
	return name[0] == '/' || name[0] == '\\' || strstr(name, "..");
}

/* Every path in a file passes through here. */
const char *guard_conf_path(struct conf *node)
{
	if (!leads_out(conf_string(node, "")))
		return real_conf_path(node);

	conf_fail(node, "outside the sandbox");
	return NULL;
}

/* So does the scene that a command names. */
int guard_shipped_find(enum shipped_kind kind, const char *name, char path[PATH_MAX],
		       struct error *error)
{
	return leads_out(name) ? error_set(error, -EACCES, "outside the sandbox")
			       : real_shipped_find(kind, name, path, error);
}

int guard_image_alloc(struct image *image, struct error *error)
{
	int64_t pixels = (int64_t)image->width * image->height;

	return pixels > MAX_PIXELS && pixels <= IMAGE_MAX_PIXELS ? error_no_memory(error)
								 : real_image_alloc(image, error);
}

void fuzz_broken(const char *promise, const char *file, int line)
{
	fprintf(stderr, "%s:%d: broken promise: %s\nThe input is %s\n", file, line, promise,
		unit_path("input"));
	abort();
}

void fuzz_enter_sandbox(void)
{
	static const char *const pictures[] = { "photo.png", "depth.png", "frame-1.png",
						"frame-2.png" };
	uint8_t rgb[8 * 6 * 3];
	struct error error;

	fuzz_require(getenv("SIMCAM_DATA_ROOT") && !chdir(unit_path(".")));
	for (size_t i = 0; i < sizeof(rgb); i++)
		rgb[i] = i * 37;
	for (size_t i = 0; i < ARRAY_SIZE(pictures); i++)
		fuzz_require(!image_write_png(pictures[i], rgb, 8, 6, 24, &error));

	fuzz_write_dng("shot.dng", 12, false, false);
	unit_write("lamp.csv", "400,1\n550,2\n700,1\n");
	unit_write("response.json",
		   "{\"spectral_data\": {\"index\": {\"main\": [\"R\", \"G\", \"B\"]},\n"
		   "\"data\": {\"main\": {\"400\": [0, 0.1, 0.9], \"550\": [0.2, 1, 0.1], "
		   "\"700\": [0.5, 0, 0]}}}}");
	unit_write("small.yaml", "id: small\nsensor: {size: [64, 64]}\nflash: {torch_cd: 9}\n");
	unit_write("card.yaml", "chart: grey\nlayers: [{name: card, size: 0.2}]\n");

	input_fd = open("input", O_WRONLY | O_CREAT | O_CLOEXEC, 0600);
	fuzz_require(input_fd >= 0);
}

const char *fuzz_input_file(const uint8_t *data, size_t size)
{
	fuzz_require(pwrite(input_fd, data, size, 0) == (ssize_t)size &&
		     !ftruncate(input_fd, size));
	return "./input";
}
