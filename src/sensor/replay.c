/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "sensor/replay.h"

#include <dirent.h>
#include <math.h>
#include <stdio.h>
#include <strings.h>

#include "base/util.h"

#define UNKNOWN_EXPOSURE_NS 1e7

struct replay {
	const struct sensor_description *description;
	/* A folder's files, in order. None for a single file. */
	struct dirent **names;
	int count;
	/* Which is in `file`, or -1. */
	int loaded;
	struct rawfile file;
};

static int is_visible(const struct dirent *entry)
{
	return entry->d_name[0] != '.' && entry->d_type != DT_DIR;
}

static int is_dng(const struct dirent *entry)
{
	const char *dot = strrchr(entry->d_name, '.');

	return is_visible(entry) && dot && !strcasecmp(dot, ".dng");
}

struct replay *replay_create(const struct sensor_description *description, struct error *error)
{
	const struct replay_source *source = &description->source;
	struct replay *replay = calloc(1, sizeof(*replay));

	if (!replay) {
		error_no_memory(error);
		return NULL;
	}

	int count = scandir(source->path, &replay->names, source->layout.bits ? is_visible : is_dng,
			    versionsort);

	replay->description = description;
	replay->count = MAX(count, 0);
	replay->loaded = -1;
	if (count > 0 || (count < 0 && errno == ENOTDIR))
		return replay;

	error_set(error, 0, "%s: %s", source->path,
		  count			? strerror(errno)
		  : source->layout.bits ? "the folder is empty"
					: "the folder has no .dng file");
	replay_destroy(replay);
	return NULL;
}

void replay_destroy(struct replay *replay)
{
	if (!replay)
		return;

	for (int i = 0; i < replay->count; i++)
		free(replay->names[i]);
	free((void *)replay->names);
	rawfile_free(&replay->file);
	free(replay);
}

static int load(struct replay *replay, int index, struct error *error)
{
	const struct replay_source *source = &replay->description->source;
	char path[PATH_MAX + NAME_MAX + 1];

	if (index == replay->loaded)
		return 0;

	snprintf(path, sizeof(path), "%s%s%s", source->path, replay->count ? "/" : "",
		 replay->count ? replay->names[index]->d_name : "");
	rawfile_free(&replay->file);

	int ret = rawfile_read(path, source->layout.bits ? &source->layout : NULL, &replay->file,
			       error);

	replay->loaded = ret ? -1 : index;
	return ret;
}

static void read_source(struct conf *node, struct replay_source *source)
{
	struct conf *name = conf_is_map(node) ? conf_need(node, "path") : node;
	const char *path = conf_path(name);
	struct error error;
	double size[2] = { 0, 0 };

	snprintf(source->path, sizeof(source->path), "%s", path ? path : "");
	if (!conf_is_map(node) || !conf_present(conf_key(node, "format")))
		return;

	if (rawfile_parse_format(conf_string(conf_key(node, "format"), ""), &source->layout,
				 &error))
		conf_fail(conf_key(node, "format"), "%s", error.text);
	conf_numbers(conf_need(node, "size"), 2, RAWFILE_MIN_SIDE, RAWFILE_MAX_SIDE, size);
	source->layout.size = (struct simcam_size){ (int32_t)size[0], (int32_t)size[1] };
	source->layout.black_level = conf_number(conf_key(node, "black_level"), 0, 65535, 0);
}

static void describe_file(const struct rawfile *file, double fps, struct sensor_description *d)
{
	const struct raw_format *format = &file->frame.format;
	double exposure_ns = file->exposure_ns ? (double)file->exposure_ns : UNKNOWN_EXPOSURE_NS;
	double gain = file->analogue_gain > 0 ? file->analogue_gain : 1;

	d->array = (struct simcam_size){ format->width, format->height };
	d->order = format->order;
	d->bits = ALIGN_UP(format->bits, 2);
	d->black_level = (int)lround(file->black_level);
	d->white_level = format->white_level;

	d->min_exposure_ns = d->max_exposure_ns = exposure_ns;
	d->fine_exposure = true;
	d->max_frame_ns = MAX(1e9, 1e9 / fps);
	d->gain = (struct gain_coding){ .m0 = gain, .c1 = 1, .min_code = 1, .max_code = 1 };
	d->delays = (struct sensor_delays){ 2, 1, 2, 1, 2, 2 };
	d->mode_count = 1;
	d->modes[0] = (struct sensor_mode){
		.size = d->array,
		.binning = 1,
		.window = { 0, 0, format->width, format->height },
		.min_frame_lines = MAX(format->height, 1000),
		.row_ns = 1e9 / fps / MAX(format->height, 1000),
	};
}

void replay_describe(struct conf *source, struct sensor_description *description)
{
	double fps = conf_is_map(source) ? conf_number(conf_key(source, "fps"), 0.5, 500, 30) : 30;
	struct error error;

	read_source(source, &description->source);
	if (conf_failed(source))
		return;

	struct replay *replay = replay_create(description, &error);

	if (!replay || load(replay, 0, &error))
		conf_fail(source, "%s", error.text);
	else if (MIN(replay->file.frame.format.width, replay->file.frame.format.height) < 64)
		conf_fail(source, "a camera needs at least 64 pixels along each side");
	else
		describe_file(&replay->file, fps, description);
	replay_destroy(replay);
}

int replay_capture(struct replay *replay, struct sensor_frame *frame, const struct raw_frame *raw,
		   struct error *error)
{
	const struct sensor_description *d = replay->description;
	const struct rawfile *file = &replay->file;
	const struct raw_format *from = &file->frame.format, *to = &raw->format;
	int index = (int)(frame->sequence % MAX(replay->count, 1)),
	    ret = load(replay, index, error);

	if (ret)
		return ret;
	if (from->width != to->width || from->height != to->height || from->order != d->order ||
	    from->white_level != d->white_level)
		return error_set(
			error, -EINVAL, "%s: %s has another size or format than the first file had",
			d->source.path, replay->count ? replay->names[index]->d_name : "it");

	for (int y = 0; y < to->height; y++) {
		const uint16_t *in = raw_row(&file->frame, to->vflip ? to->height - 1 - y : y);
		uint16_t *out = raw_row(raw, y);

		for (int x = 0; x < to->width; x++)
			out[x] = in[to->hflip ? to->width - 1 - x : x];
	}

	if (file->exposure_ns)
		frame->exposure_start_ns = frame->readout_ns - file->exposure_ns;
	if (file->analogue_gain > 0)
		frame->gain = file->analogue_gain;
	return 0;
}
