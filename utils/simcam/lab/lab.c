/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "lab/lab.h"

#include <fcntl.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "base/util.h"
#include "lab/child.h"
#include "lab/find.h"
#include "scheduler/formats.h"
#include "sensor/driver.h"

/* Wide enough for a chart's patches to hold some hundreds of pixels. */
#define LEAST_WIDTH 400

enum file {
	FILE_CONFIG,
	FILE_SCENE,
	FILE_SCRIPT,
	FILE_TRACE,
	FILE_COUNT,
};

static void show(const char *text)
{
	struct winsize window = { 0 };

	if (!isatty(STDERR_FILENO))
		return;

	ioctl(STDERR_FILENO, TIOCGWINSZ, &window);
	fprintf(stderr, "\r\033[K%.*s", window.ws_col ? window.ws_col - 1 : 79, text);
}

void lab_progress(const char *format, ...)
{
	char text[256];
	va_list args;

	va_start(args, format);
	vsnprintf(text, sizeof(text), format, args);
	va_end(args);
	show(text);
}

void lab_quiet(void)
{
	show("");
}

/* A value for a YAML file, in which only a quote is special between quotes. */
static void put_quoted(FILE *file, const char *key, const char *text)
{
	fprintf(file, "    %s: '", key);
	for (; *text; text++)
		fprintf(file, *text == '\'' ? "''" : "%c", *text);
	fputs("'\n", file);
}

static int write_config(const struct lab *lab, struct scratch *scratch, struct error *error)
{
	char text[4 * PATH_MAX + 512] = "";
	FILE *file = fmemopen(text, sizeof(text) - 1, "w");

	if (!file)
		return error_no_memory(error);

	fputs("cameras:\n  - rotation: 0\n", file);
	put_quoted(file, "id", lab->id);
	put_quoted(file, "camera", lab->camera);
	put_quoted(file, "tuning", lab->tuning);
	fclose(file);
	return scratch_open(scratch, text, error);
}

/* Formats differ between libcamera's versions, so see what a request turns into. */
static int find_raw_format(struct lab *lab, struct error *error)
{
	const char *stream = lab->raw.bits > 12 ? "--stream=role=raw,pixelformat=SRGGB16"
						: "--stream=role=raw,pixelformat=SRGGB12";
	struct scratch config;
	struct child child;
	char *log;

	if (write_config(lab, &config, error))
		return -EIO;

	/* clang-format off */
	const char *arguments[] = {
		"simcam", "run", "--config", config.path, "--scene", "grey", "--",
		"cam", "-c", lab->id, "--info", stream, NULL,
	};
	/* clang-format on */
	int ret = child_start(&child, arguments, error);

	scratch_close(&config);
	if (ret || child_finish(&child, &log, error))
		return -EIO;

	const char *line = strstr(log, "\n0: ");
	const struct format *format = NULL;

	if (line && sscanf(line, " 0: %*[0-9x]-%31[A-Z0-9_]", lab->raw_format) == 1)
		format = format_named(lab->raw_format);
	free(log);

	if (!format || !format->raw || format->packed || format->bits <= 8)
		return error_set(error, -EIO, "cam offers no unpacked raw format for %s", lab->id);
	return 0;
}

static double area(int width, int height)
{
	return (double)width * height;
}

/* Lower is better. */
static double mode_cost(const struct simcam_sensor_info *mode)
{
	double whole = area(mode->array.width, mode->array.height);

	return 100 * (1 - area(mode->window.width, mode->window.height) / whole) +
	       10 * MAX(1 - (double)mode->size.width / LEAST_WIDTH, 0) +
	       area(mode->size.width, mode->size.height) / whole;
}

static void read_data_sheet(struct lab *lab, const struct sensor_description *sensor)
{
	lab->raw = sensor_raw_format(sensor, sensor->modes, false, false);
	lab->raw.quad = sensor->quad;
	lab->mode_count = sensor->mode_count;
	lab->mode = lab->modes;

	for (int i = 0; i < sensor->mode_count; i++) {
		lab->modes[i] = driver_info(sensor, &sensor->modes[i]);
		if (mode_cost(&lab->modes[i]) < mode_cost(lab->mode))
			lab->mode = &lab->modes[i];
	}
}

int lab_open(struct lab *lab, const char *name, struct error *error)
{
	struct camera_description camera;

	*lab = (struct lab){ .tuning = "none" };
	if (find_camera(name, &camera, lab->camera, error))
		return -EINVAL;

	memcpy(lab->id, camera.id, sizeof(lab->id));
	read_data_sheet(lab, &camera.sensor);

	int ret = find_raw_format(lab, error);

	if (camera.tuning[0] && !realpath(camera.tuning, lab->tuning))
		return error_set(error, -EINVAL, "%s: %s", camera.tuning, strerror(errno));
	return ret;
}

static int write_files(const struct lab *lab, const struct shoot *shoot, struct scratch *files,
		       struct error *error)
{
	char *script;

	if (asprintf(&script, "frames:\n%s", shoot->script ? shoot->script : "") < 0)
		return error_no_memory(error);

	bool failed = write_config(lab, &files[FILE_CONFIG], error) ||
		      scratch_open(&files[FILE_SCENE], shoot->scene, error) ||
		      scratch_open(&files[FILE_SCRIPT], script, error) ||
		      scratch_open(&files[FILE_TRACE], "", error);

	free(script);
	return failed ? -EIO : 0;
}

static struct picture expected_picture(const struct lab *lab, const struct shoot *shoot)
{
	const struct simcam_sensor_info *mode = shoot->raw_mode;
	struct picture picture = { .format = lab->raw };

	picture.format.width = mode ? mode->size.width : shoot->size.width;
	picture.format.height = mode ? mode->size.height : shoot->size.height;
	if (mode) {
		picture.format.quad &= mode->binning == 1;
		picture.code_scale = exp2(lab->raw.bits - format_named(lab->raw_format)->bits);
	}

	return picture;
}

static int start_cam(const struct lab *lab, const struct shoot *shoot, const struct scratch *files,
		     int frames_fd, struct child *child, struct error *error)
{
	struct raw_format format = expected_picture(lab, shoot).format;
	char seed[24], count[32], stream[128], script[64], output[64];

	snprintf(seed, sizeof(seed), "%llu", (unsigned long long)shoot->seed);
	snprintf(count, sizeof(count), "--capture=%d", shoot->frames);
	snprintf(stream, sizeof(stream), "--stream=role=%s,pixelformat=%s,width=%d,height=%d",
		 shoot->raw_mode ? "raw" : "viewfinder",
		 shoot->raw_mode ? lab->raw_format : "BGR888,colorspace=sRGB", format.width,
		 format.height);
	snprintf(script, sizeof(script), "--script=%s", files[FILE_SCRIPT].path);
	snprintf(output, sizeof(output), "--file=/proc/self/fd/%d", frames_fd);

	/* clang-format off */
	const char *arguments[] = {
		"simcam", "run", "--clock", "virtual", "--seed", seed,
		"--config", files[FILE_CONFIG].path, "--scene", files[FILE_SCENE].path,
		"--trace", files[FILE_TRACE].path, "--",
		"cam", "-c", lab->id, "--strict-formats", count, stream,
		NULL, NULL, NULL,
	};
	/* clang-format on */
	const char **optional = arguments + ARRAY_SIZE(arguments) - 3;

	if (shoot->script)
		*optional++ = script;
	if (shoot->see)
		*optional = output;

	return child_start(child, arguments, error);
}

static bool read_fully(int fd, uint8_t *bytes, size_t size)
{
	for (size_t done = 0; done < size;) {
		ssize_t got = read(fd, bytes + done, size - done);

		if (!got || (got < 0 && errno != EINTR))
			return false;
		done += MAX(got, 0);
	}

	return true;
}

/* Returns how many frames came. Without memory none does, and cam ends on its broken pipe. */
static int receive(const struct lab *lab, const struct shoot *shoot, int fd)
{
	struct picture picture = expected_picture(lab, shoot);
	size_t size =
		(size_t)picture.format.width * picture.format.height * (shoot->raw_mode ? 2 : 3);
	uint8_t *bytes = malloc(size);
	int count = 0;

	picture.bytes = bytes;
	for (; bytes && read_fully(fd, bytes, size); count++) {
		if (count < shoot->frames)
			shoot->see(shoot->context, count, &picture);
	}

	free(bytes);
	return count;
}

static int run_cam(const struct lab *lab, const struct shoot *shoot, const struct scratch *files,
		   struct error *error)
{
	struct child child;
	int ends[2];
	char *log;

	if (pipe(ends))
		return error_set(error, -EIO, "cannot make a pipe: %s", strerror(errno));
	fcntl(ends[0], F_SETFD, FD_CLOEXEC);
	fcntl(ends[0], F_SETPIPE_SZ, 1 << 20);

	int ret = start_cam(lab, shoot, files, ends[1], &child, error);

	close(ends[1]);

	int count = !ret && shoot->see ? receive(lab, shoot, ends[0]) : shoot->frames;

	close(ends[0]);
	if (ret || child_finish(&child, &log, error))
		return -EIO;

	free(log);
	if (count < shoot->frames)
		return error_set(error, -EIO, "cam gave %d of %d frames", count, shoot->frames);
	return 0;
}

static void ignore(enum log_level level, const char *text)
{
	(void)level;
	(void)text;
}

static int read_records(const char *path, struct traced_frame *records, size_t count,
			struct error *error)
{
	struct traced_run run;

	if (trace_read(path, &run, ignore, error))
		return -EIO;

	size_t found = run.streams[0].frame_count;

	if (found >= count)
		memcpy(records, run.streams[0].frames, count * sizeof(*records));
	traced_run_free(&run);
	return found < count ? error_set(error, -EIO, "cam took %zu of %zu frames", found, count)
			     : 0;
}

int lab_shoot(const struct lab *lab, const struct shoot *shoot, struct traced_frame *records,
	      struct error *error)
{
	struct scratch files[FILE_COUNT];

	for (int i = 0; i < FILE_COUNT; i++)
		files[i].fd = -1;

	bool failed = write_files(lab, shoot, files, error) || run_cam(lab, shoot, files, error) ||
		      read_records(files[FILE_TRACE].path, records, shoot->frames, error);

	for (int i = 0; i < FILE_COUNT; i++)
		scratch_close(&files[i]);
	return failed ? -EIO : 0;
}
