/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* simcam develop */
#include <getopt.h>
#include <math.h>
#include <stdio.h>
#include <strings.h>

#include "../commands.h"
#include "base/cpu.h"
#include "base/text.h"
#include "base/util.h"
#include "develop.h"
#include "scheduler/options.h"

static const char help[] =
	"Usage: simcam develop IN -o OUT [OPTIONS]\n\n"
	"Develop a DNG or a headerless raw with the cameras' own P1, AE, AWB and P2.\n\n"
	"  -o, --output FILE     a .png, or a .jpg or .jpeg\n"
	"  --path stream|still   the fast path, or the better one (the default)\n"
	"  --blocks LIST         run only these, of defects,shading,ae,awb,demosaic,denoise,\n"
	"                        matrix,tone,sharpen; the demosaic always runs\n"
	"  --tuning NAME|FILE    use this tuning, and not the file's gains and matrix\n"
	"  --gain N              the analogue gain as shot, which scales the noise model\n"
	"  --quality N           of a JPEG, 1 to 100 (95)\n\n"
	"For a headerless raw:\n"
	"  --format NAME         as libcamera names it: SRGGB12, SBGGR10_CSI2P, R8\n"
	"  --size WxH\n"
	"  --stride BYTES        from one row to the next, if rows are padded\n"
	"  --black-level N       in the file's codes (the tuning's, or 0)\n"
	"  --white-level N       (the largest code)\n"
	"  --quad                each colour covers 2x2 pixels\n\n"
	"Examples:\n"
	"  simcam develop frame.dng -o frame.jpg\n"
	"  simcam develop frame.raw -o frame.png --format SRGGB12 --size 1920x1080 "
	"--black-level 256\n";

static const char *const block_names[BLOCK_COUNT + 1] = {
	"defects", "shading", "ae", "awb", "demosaic", "denoise", "matrix", "tone", "sharpen",
};

/* The capitals describe a headerless raw. */
static const struct option known_options[] = {
	{ "output", required_argument, NULL, 'o' },
	{ "path", required_argument, NULL, 'p' },
	{ "blocks", required_argument, NULL, 'b' },
	{ "tuning", required_argument, NULL, 't' },
	{ "gain", required_argument, NULL, 'g' },
	{ "quality", required_argument, NULL, 'q' },
	{ "help", no_argument, NULL, 'h' },
	{ "format", required_argument, NULL, 'F' },
	{ "size", required_argument, NULL, 'S' },
	{ "stride", required_argument, NULL, 'R' },
	{ "black-level", required_argument, NULL, 'B' },
	{ "white-level", required_argument, NULL, 'W' },
	{ "quad", no_argument, NULL, 'Q' },
	{ 0 },
};

static int parse_number(const char *text, double min, double max, double *value,
			struct error *error)
{
	const char *rest = text_number(text, value);

	if (rest && !*rest && *value >= min && *value <= max)
		return 0;
	return error_set(error, -EINVAL, "'%s' is not a number from %.10g to %.10g", text, min,
			 max);
}

static int parse_whole(const char *text, int min, int max, int *value, struct error *error)
{
	double number;

	if (parse_number(text, min, max, &number, error) || number != floor(number))
		return error_set(error, -EINVAL, "'%s' is not a whole number from %d to %d", text,
				 min, max);
	*value = (int)number;
	return 0;
}

static int parse_size(char *text, struct simcam_size *size, struct error *error)
{
	char *cross = strpbrk(text, "xX");

	if (!cross)
		return error_set(error, -EINVAL, "'%s' is not a size such as 1920x1080", text);

	*cross = '\0';
	if (parse_whole(text, RAWFILE_MIN_SIDE, RAWFILE_MAX_SIDE, &size->width, error))
		return -EINVAL;
	return parse_whole(cross + 1, RAWFILE_MIN_SIDE, RAWFILE_MAX_SIDE, &size->height, error);
}

/* Returns its index. */
static int parse_name(const char *name, const char *const *names, struct error *error)
{
	int index = text_find_name(name, names);
	char hint[256];

	if (index >= 0)
		return index;
	return error_set(error, -EINVAL, "'%s' is unknown; %s", name,
			 text_hint(hint, sizeof(hint), name, names));
}

static int parse_blocks(char *list, bool blocks[BLOCK_COUNT], struct error *error)
{
	memset(blocks, 0, sizeof(*blocks) * BLOCK_COUNT);
	while (list) {
		int block = parse_name(strsep(&list, ","), block_names, error);

		if (block < 0)
			return block;
		blocks[block] = true;
	}
	return 0;
}

static int parse_layout(int letter, char *text, struct rawfile_layout *layout, struct error *error)
{
	switch (letter) {
	case 'F':
		return rawfile_parse_format(text, layout, error);
	case 'S':
		return parse_size(text, &layout->size, error);
	case 'R':
		return parse_whole(text, 1, 1 << 20, &layout->stride, error);
	case 'B':
		return parse_number(text, 0, UINT16_MAX, &layout->black_level, error);
	case 'W':
		return parse_whole(text, 1, UINT16_MAX, &layout->white_level, error);
	default:
		layout->quad = true;
		return 0;
	}
}

static int parse_option(int letter, char *text, struct develop_options *options,
			struct error *error)
{
	static const char *const paths[] = { "stream", "still", NULL };
	int path;

	switch (letter) {
	case 'o':
		options->output = text;
		return 0;
	case 'p':
		path = parse_name(text, paths, error);
		options->still = path == 1;
		return MIN(path, 0);
	case 'b':
		return parse_blocks(text, options->blocks, error);
	case 't':
		options->tuning = text;
		return 0;
	case 'g':
		return parse_number(text, 0.01, 10000, &options->analogue_gain, error);
	case 'q':
		return parse_whole(text, 1, 100, &options->quality, error);
	default:
		options->headerless = true;
		options->black_level_given |= letter == 'B';
		return parse_layout(letter, text, &options->layout, error);
	}
}

/* Returns what is wrong, or NULL. */
static const char *finish_options(struct develop_options *options, int count, char **arguments)
{
	if (count != 1)
		return "name one raw file";
	if (!options->output)
		return "name the picture to write, with -o";

	const char *suffix = strrchr(options->output, '.');

	options->input = arguments[0];
	options->jpeg = suffix && (!strcasecmp(suffix, ".jpg") || !strcasecmp(suffix, ".jpeg"));
	if (!options->jpeg && (!suffix || strcasecmp(suffix, ".png") != 0))
		return "the picture's name must end in .png, .jpg or .jpeg";
	if (options->headerless && rawfile_is_dng(options->input))
		return "a DNG tells its own format, size and levels";
	if (options->headerless && (!options->layout.bits || !options->layout.size.width))
		return "a headerless raw needs both --format and --size";
	return NULL;
}

static int develop_file(const struct develop_options *options, struct rawfile *file,
			struct error *error)
{
	struct develop_camera camera;
	struct simcam_parameters parameters;
	struct options environment;

	if (options_read(&environment, error) ||
	    develop_find_camera(options, environment.config, file, &camera, error))
		return STATUS_USAGE;

	struct pool *pool = pool_create(environment.threads);
	struct p1 *p1 = pool ? p1_create(&file->frame.format, pool, cpu_flags()) : NULL;
	int status = STATUS_FAILED;

	if (!p1)
		error_no_memory(error);
	else if (develop_settle(options, file, &camera, p1, &parameters, error))
		status = STATUS_USAGE;
	else if (!develop_picture(options, file, p1, pool, &parameters, error))
		status = STATUS_OK;

	p1_destroy(p1);
	pool_destroy(pool);
	return status;
}

static int develop(const struct develop_options *options)
{
	struct rawfile file;
	struct error error;
	int ret = rawfile_read(options->input, options->headerless ? &options->layout : NULL, &file,
			       &error);

	if (ret)
		return complain(ret == -ENOMEM ? STATUS_FAILED : STATUS_USAGE, "%s", error.text);

	int status = develop_file(options, &file, &error);

	rawfile_free(&file);
	return status ? complain(status, "%s", error.text) : STATUS_OK;
}

int command_develop(int argc, char **argv)
{
	struct develop_options options = { .still = true, .quality = 95 };
	struct error error;
	int letter, index = 0;

	for (int block = 0; block < BLOCK_COUNT; block++)
		options.blocks[block] = true;

	while ((letter = getopt_long(argc, argv, ":ho:", known_options, &index)) != -1) {
		if (letter == 'h') {
			fputs(help, stdout);
			return STATUS_OK;
		}
		if (letter == '?' || letter == ':')
			return complain_of_option(letter, argv);
		if (parse_option(letter, optarg, &options, &error))
			return complain(STATUS_USAGE, "--%s: %s", known_options[index].name,
					error.text);
	}

	const char *problem = finish_options(&options, argc - optind, argv + optind);

	if (problem)
		return complain(STATUS_USAGE, "%s; see 'simcam develop --help'", problem);
	return develop(&options);
}
