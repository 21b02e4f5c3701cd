/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Valid inputs to start from: the shipped files, the manual's examples, and what those lack. */
#include <glob.h>
#include <limits.h>
#include <stdio.h>

#include "base/text.h"
#include "base/util.h"
#include "fuzz.h"

static struct fuzz_seed list[64];
static int count;

int fuzz_seeds(const struct fuzz_target *target, const struct fuzz_seed **seeds)
{
	count = 0;
	target->sow();
	*seeds = list;
	return count;
}

void fuzz_add_seed(const void *data, size_t size)
{
	fuzz_require(count < (int)ARRAY_SIZE(list) && size < FUZZ_MAX_BYTES);
	memcpy(list[count].data, data, size);
	list[count++].size = size;
}

void fuzz_add_seed_file(const char *path)
{
	uint8_t data[FUZZ_MAX_BYTES];
	FILE *file = fopen(path, "rb");

	fuzz_require(file);
	fuzz_add_seed(data, fread(data, 1, sizeof(data), file));
	fclose(file);
}

static void add_text(const char *text)
{
	fuzz_add_seed(text, strlen(text));
}

/* Each indented block that follows ".. code-block::" in a page. */
static void add_examples(const char *path)
{
	struct error error;
	char *text;

	fuzz_require(!text_read(path, &text, &error));
	for (const char *at = text; (at = strstr(at, ".. code-block::"));) {
		const char *start = at = strchrnul(at, '\n');

		while (at[0] && (at[1] == ' ' || at[1] == '\n'))
			at = strchrnul(at + 1, '\n');
		fuzz_add_seed(start, at - start);
	}
	free(text);
}

static void add_shipped(const char *pattern, void (*add)(const char *path))
{
	char full[PATH_MAX];
	glob_t found;

	snprintf(full, sizeof(full), "%s/%s", getenv("SIMCAM_DATA_ROOT"), pattern);
	fuzz_require(!glob(full, GLOB_BRACE, NULL, &found));
	for (size_t i = 0; i < found.gl_pathc; i++)
		add(found.gl_pathv[i]);
	globfree(&found);
}

void fuzz_sow_cameras(void)
{
	add_shipped("{data/cameras,data/configurations,tuning}/*.yaml", fuzz_add_seed_file);
	add_shipped("docs/{cameras,controls,nodes,tuning}.rst", add_examples);
	add_text("id: a\nsource: {path: shot.dng, fps: 10}\n");
	add_text("id: b\nrotation: 90\ncontrols: {Brightness: 0.5, AeEnable: false}\nsensor:\n"
		 "  size: [128, 96]\n  quad: true\n  phase_detection: true\n"
		 "  pixel: {response: response.json, e_per_lux_s: 900, codes_per_e: 0.2}\n"
		 "  gain: {min: 1, max: 8, step_db: 0.3}\n  max_frame_us: 90000\n"
		 "  modes: [{min_frame_us: 20000, frame_lines: 120}]\n"
		 "lens: {focal_length_mm: 4, f_number: 2, focus_dioptres: [0, 10]}\n");
}

void fuzz_sow_scenes(void)
{
	add_shipped("data/scenes/*.yaml", fuzz_add_seed_file);
	add_shipped("docs/{scenes,faults}.rst", add_examples);
	add_text("image: photo.png\ndepth: depth.png\nnear: 0.5\nfar: 4\n"
		 "light: &warm {illuminant: lamp.csv, lux: 30, flicker_hz: 100, flicker_depth: 1}\n"
		 "layers:\n- {video: frame-1.png, fps: 5, size: 0.3, lamp: {<<: *warm, lux: 2}}\n"
		 "- {colour: [0.1, 0.2, 0.3], size: [0.1, 0.2], place: [0.1, 0]}\n"
		 "timeline:\n- {at: 0, hour: 5}\n- {at: 0.01, over: 9, hour: 30}\n"
		 "- {at: 0, fault: stride, bytes: 64, camera: small}\n");
}

void fuzz_sow_spectra(void)
{
	static const char utf16[] = "\xff\xfe\x34\0\x30\0\x30\0\t\0\x31\0\r\0\n\0"
				    "\x37\0\x30\0\x30\0\t\0\x32\0";

	fuzz_add_seed_file("lamp.csv");
	fuzz_add_seed_file("response.json");
	fuzz_add_seed(utf16, sizeof(utf16) - 1);
	add_text(
		"\xef\xbb\xbfLamp\r\nPower;Wavelength\r\n\"0,5\";700 nm\r\n1,250;402\r\n3;400\r\n");
	add_text("SPECT\nKEYWORD \"SPECTRAL_START_NM\"\nSPECTRAL_START_NM \"400\"\n"
		 "SPECTRAL_END_NM \"700\" # end\nBEGIN_DATA_FORMAT\nID SPEC_400 SPEC_550 SPEC_700\n"
		 "END_DATA_FORMAT\nBEGIN_DATA\n1 0.5 1,5 2\nEND_DATA\n");
}

void fuzz_sow_traces(void)
{
	add_text("{\"type\":\"start\",\"camera\":\"a\",\"version\":1,\"scene\":\"grey\","
		 "\"clock\":\"real\",\"seed\":7,\"size\":[64,48],\"binning\":1,\"row_ns\":9}\n"
		 "{\"type\":\"register\",\"camera\":\"a\",\"address\":256,\"value\":1}\n"
		 "{\"type\":\"frame\",\"camera\":\"a\",\"frame\":0,\"request\":null,"
		 "\"events_ns\":{\"vsync\":5},\"ae\":{\"state\":\"searching\",\"lux\":400}}\n"
		 "{\"type\":\"frame\",\"camera\":\"a\",\"frame\":1,\"request\":0,"
		 "\"applied\":{\"colour_gains\":[2,1.5]},\"truth\":{\"white\":[1,null,1]}}\n");
}

void fuzz_sow_commands(void)
{
	add_shipped("docs/control.rst", add_examples);
	add_text("{\"command\": \"step\", \"frames\": 5, \"timeout\": 0, \"camera\": \"small\"}");
	add_text("{\"command\": \"set\", \"layer\": \"card\", \"hour\": 7, \"over\": 2, "
		 "\"lamp\": {\"illuminant\": \"lamp.csv\", \"lux\": 9}}\n{\"command\": \"state\"}");
	add_text("{\"command\": \"fault\", \"fault\": \"unplug\", \"ms\": 5}\n"
		 "{\"command\": \"torch\", \"on\": true}\n{\"command\": \"state\"}");
}
