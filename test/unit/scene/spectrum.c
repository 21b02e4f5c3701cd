/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "scene/spectrum.h"

#include <stdio.h>

#include "base/util.h"
#include "scene/checker.h"
#include "scene/spectrum-tables.h"
#include "unit.h"

static struct spectrum named(const char *name)
{
	struct spectrum light;
	struct error error;

	assert_int_equal(spectrum_illuminant(name, &light, &error), 0);
	return light;
}

static struct spectrum from_text(const char *text)
{
	struct error error = { "" };
	struct spectrum light;

	spectrum_read_illuminant(unit_write("lamp", text), &light, &error);
	assert_string_equal(error.text, "");
	return light;
}

static double seen(const struct spectrum *light, const struct spectrum *surface, int channel)
{
	return spectrum_dot(light, &spectrum_observer()[channel], surface);
}

static void illuminants_have_their_published_colour(void **state)
{
	static const struct {
		const char *name;
		double x, y, temperature_k;
	} lights[] = {
		{ "A", 0.44757, 0.40745, 2856 },      { "D50", 0.34567, 0.35850, 5003 },
		{ "d65", 0.31271, 0.32902, 6504 },    { "F2", 0.3721, 0.3751, 4225 },
		{ "F11", 0.3805, 0.3769, 4000 },      { "LED", 0.3756, 0.3723, 4103 },
		{ "D7504K", 0.29902, 0.31485, 7504 }, { "3000K", 0.4369, 0.4041, 3000 },
		{ "2000 k", 0.5267, 0.4133, 2000 },   { "10000k", 0.2807, 0.2884, 10000 },
	};

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(lights); i++) {
		struct spectrum light = named(lights[i].name);
		double sum = seen(&light, NULL, 0) + 1 + seen(&light, NULL, 2);

		assert_near(seen(&light, NULL, 1), 1, 1e-6);
		assert_near(seen(&light, NULL, 0) / sum, lights[i].x, 2e-4);
		assert_near(1 / sum, lights[i].y, 2e-4);
		assert_near(spectrum_temperature_k(&light), lights[i].temperature_k, 6);
	}
}

static void refuses_unknown_illuminants(void **state)
{
	static const char *const names[] = { "", "D", "3200", "500K", "D3000K", "nanK", "3200KK" };
	struct spectrum light;
	struct error error;

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(names); i++)
		assert_int_equal(spectrum_illuminant(names[i], &light, &error), -EINVAL);
}

static void basis_gives_the_srgb_primaries(void **state)
{
	static const double xy[3][2] = { { 0.64, 0.33 }, { 0.30, 0.60 }, { 0.15, 0.06 } };
	const struct spectrum *basis = srgb_reflectances;
	struct spectrum d65 = named("D65"), eye[3];

	(void)state;
	spectrum_srgb_sensitivities(eye);
	for (int b = 0; b < 3; b++) {
		double sum = 0;

		for (int c = 0; c < 3; c++) {
			sum += seen(&d65, &basis[b], c);
			assert_near(spectrum_dot(&d65, &basis[b], &eye[c]), b == c, 2e-6);
		}
		for (int c = 0; c < 2; c++)
			assert_near(seen(&d65, &basis[b], c) / sum, xy[b][c], 1e-5);
		for (int i = 0; i < SPECTRUM_SAMPLES; i++) {
			assert_true(basis[b].at[i] > 0);
			assert_near(basis[b].at[i], basis[b].at[MAX(i - 1, 0)], 0.16);
			assert_near(basis[0].at[i] + basis[1].at[i] + basis[2].at[i], 1, 1e-6);
		}
	}
}

static void checker_spectra_have_the_published_colour(void **state)
{
	/* The colourants of the ICC's sRGB profile. */
	static const double to_xyz[3][3] = {
		{ 0.4361, 0.3851, 0.1431 },
		{ 0.2225, 0.7169, 0.0606 },
		{ 0.0139, 0.0971, 0.7141 },
	};
	struct spectrum d50 = named("D50"), patch;

	(void)state;
	checker_reflectance(12, &patch);

	double y = cbrt(seen(&d50, &patch, 1));

	assert_near(116 * y - 16, 28.37, 0.01);
	assert_near(500 * (cbrt(seen(&d50, &patch, 0) / 0.9642) - y), 15.42, 0.01);
	assert_near(200 * (y - cbrt(seen(&d50, &patch, 2) / 0.8251)), -49.80, 0.01);

	for (int i = 0; i < CHECKER_PATCHES; i++) {
		double adapted[3];

		checker_reflectance(i, &patch);
		checker_linear_srgb(i, adapted);
		for (int c = 0; c < 3; c++)
			assert_near(seen(&d50, &patch, c),
				    to_xyz[c][0] * adapted[0] + to_xyz[c][1] * adapted[1] +
					    to_xyz[c][2] * adapted[2],
				    5e-4);
		for (int s = 0; s < SPECTRUM_SAMPLES; s++)
			assert_near(patch.at[s], 0.5, 0.49);
	}
}

static void reads_files_as_people_save_them(void **state)
{
	static const char *const files[] = {
		"380,0.5\n580,1.5\n780,2.5\n",
		"400 lux lamp\n３８０,０.５,checked\n580,1.5\n780,2.5\n",
		"Power (W/nm),Wavelength\n0.5,380\n1.5,580\n2.5,780\n",
		"\xef\xbb\xbfMy lamp, 2024\r\n\r\nnm;power\r\n380;0,5\r\n580;1,5\r\n780;2,5\r\n;\r\n",
		"\"380\",\"0,5\"\n\"580\",\"1,5\"\n\"780\",\"2,5\"",
		"# falling\n780\t2.5\n580\t1.5\n380\t5e-1\n",
		"380   0,5\n580   1,5\n780   2,5\n",
		"380, 0.5,\n580 nm, 1.5,\n780 nm,2.5,\n",
		"SPECT\nBEGIN_DATA_FORMAT\nSAMPLE_ID SPEC_380 SPEC_580 SPEC_780\nEND_DATA_FORMAT\nBEGIN_DATA\n\"a b\" 0.5 1.5 2.5 # note\nEND_DATA\n",
		"SPECTRAL_START_NM \"380.0\"\nSPECTRAL_END_NM 780\nBEGIN_DATA_FORMAT\nSPEC_380000 SPEC_780000\nEND_DATA_FORMAT\nBEGIN_DATA\n0,5 2,5\nEND_DATA\n",
	};

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(files); i++) {
		struct spectrum light = from_text(files[i]);

		assert_near(seen(&light, NULL, 1), 1, 1e-6);
		for (int s = 0; s < SPECTRUM_SAMPLES; s++)
			assert_near(light.at[s] / light.at[0], 1 + s / 20.0, 1e-5);
	}
}

static void keeps_the_power_of_narrow_lines(void **state)
{
	struct spectrum light = from_text("449,0\n450,1\n451,0\n530.5,0\n531.5,3\n532.5,0\n");

	(void)state;
	assert_near(light.at[30] / light.at[14], 3, 1e-5);
	assert_near(light.at[60], 0, 0);
}

static void refuses_doubtful_files(void **state)
{
	static const char *const cases[][2] = {
		{ "nm,power\n380,\n400,1\n780,1\n", "lamp:2: expected two columns" },
		{ "380,0,5\n780,2,5\n", "lamp:1: expected two columns" },
		{ "nm,power\n380,1\n580,n/a\n780,1\n", "lamp:3: expected two columns" },
		{ "380,1\n580,1\n480,1\n780,1\n", "lamp:3: wavelength 480 is out of order" },
		{ "0.38,1\n0.78,1\n", "lamp:1: wavelength 0.38" },
		{ "380;900\n580;1,200\n780;800\n", "lamp:2: the power seems to have a thousands" },
		{ "380,1\n500,1\n", "covers only 380 to 500" },
		{ "380,1\n500,-1\n780,1\n", "500 nm is negative" },
		{ "380,0\n780,0\n", "above 0" },
		{ "", "at least two" },
		{ "BEGIN_DATA_FORMAT\nSPEC_380 SPEC_780\nEND_DATA_FORMAT\nBEGIN_DATA\n1 1\n2 2\nEND_DATA\n",
		  "lamp:6: expected END_DATA" },
	};
	struct spectrum light;
	struct error error;

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		assert_true(spectrum_read_illuminant(unit_write("lamp", cases[i][0]), &light,
						     &error) < 0);
		assert_contains(error.text, cases[i][1]);
	}
}

static int read_camera(const char *rows, struct spectrum camera[3], struct error *error)
{
	char json[256];

	snprintf(
		json, sizeof(json),
		"{\"spectral_data\": {\"index\": {\"main\": [\"B\", \"G\", \"R\"]},\n\"data\": {\"main\": {%s}}}}",
		rows);
	return spectrum_read_camera(unit_write("camera.json", json), camera, error);
}

static void reads_a_camera_by_its_index(void **state)
{
	struct spectrum camera[3];
	struct error error;

	(void)state;
	assert_int_equal(read_camera("\"580\": [0, 1, 0], \"780\": [0, 0, 4], \"380\": [2, 0, 0]",
				     camera, &error),
			 0);
	assert_near(camera[0].at[60], 2, 1e-6);
	assert_near(camera[1].at[40], 1, 1e-6);
	assert_near(camera[2].at[20], 1, 1e-6);

	assert_true(read_camera("\"380\": [1, 1]", camera, &error) < 0);
	assert_contains(error.text, "main.380: expected");
	assert_true(read_camera("\"380\" [", camera, &error) < 0);
	assert_contains(error.text, "camera.json:2: not valid JSON");
}

static void reads_a_measured_camera(void **state)
{
	struct spectrum camera[3];
	struct error error;

	(void)state;
	assert_int_equal(
		spectrum_read_camera(unit_data("spectra/Canon_PowerShot_S90.json"), camera, &error),
		0);
	assert_near(camera[0].at[0], 0.0126, 1e-6);
	assert_near(camera[2].at[14], 0.6492, 1e-6);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(illuminants_have_their_published_colour),
		cmocka_unit_test(refuses_unknown_illuminants),
		cmocka_unit_test(basis_gives_the_srgb_primaries),
		cmocka_unit_test(checker_spectra_have_the_published_colour),
		cmocka_unit_test(reads_files_as_people_save_them),
		cmocka_unit_test(keeps_the_power_of_narrow_lines),
		cmocka_unit_test(refuses_doubtful_files),
		cmocka_unit_test(reads_a_camera_by_its_index),
		cmocka_unit_test(reads_a_measured_camera),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
