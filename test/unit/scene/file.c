/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What a scene file says about each moment, and what it may not say. */
#include <png.h>

#include "base/util.h"
#include "fixtures.h"

static struct scene_layer_state state_of(const struct scene *scene, int index, double time_s)
{
	struct scene_layer_state state;

	scene_layer_state(scene, index, time_s, &state);
	return state;
}

static struct scene_truth truth_of(const struct scene *scene, double time_s)
{
	struct scene_truth truth;

	scene_truth(scene, time_s, &truth);
	return truth;
}

static void assert_light(struct scene_light light, double lux, double temperature_k, double hz)
{
	assert_near(light.lux, lux, 1e-9 * lux);
	assert_near(1e6 / spectrum_temperature_k(&light.spectrum), 1e6 / temperature_k, 0.5);
	assert_near(light.flicker_hz, hz, 0);
	assert_int_equal(light.flicker_depth > 0, hz > 0);
}

static void write_grey(const char *name, uint8_t value)
{
	write_png(name, 1, 1, 8, PNG_COLOR_TYPE_GRAY, false, &value);
}

static void has_defaults(void **state)
{
	struct scene *scene = load_text("chart: grey", 0.75);

	(void)state;
	assert_light(truth_of(scene, 0).light, 400, 6504, 0);
	assert_near(truth_of(scene, -1).distance_m, 1.5, 0);
	assert_int_equal(state_of(scene, 0, 0).light_count, 1);
	assert_near(scene_shake_limit(scene), 0, 0);
	scene_free(scene);
}

static void steps_change_only_what_they_name(void **state)
{
	struct scene *scene = load_text("chart: grey\n"
					"light: {lux: 100, illuminant: 3200 K, flicker_hz: 100}\n"
					"timeline:\n"
					"  - {at: 4.0, distance: 0.15}\n"
					"  - {at: 2.0, light: {lux: 6400}}\n",
					0.75);

	(void)state;
	assert_light(truth_of(scene, 1.999).light, 100, 3200, 100);
	assert_light(truth_of(scene, 2).light, 6400, 3200, 100);
	assert_light(truth_of(scene, 9).light, 6400, 3200, 100);
	assert_near(truth_of(scene, 3.999).distance_m, 1.5, 0);
	assert_near(truth_of(scene, 4).distance_m, 0.15, 0);
	scene_free(scene);
}

static void ramps_are_even_in_stops_and_dioptres(void **state)
{
	struct scene *scene = load_text(
		"chart: grey\ndistance: 1\ntimeline:\n"
		"  - {at: 1, over: 4, light: {lux: 6400, flicker_hz: 120}, distance: 0.2}\n"
		"  - {at: 4, over: 2, light: {lux: 0}}\n"
		"  - {at: 10, over: 2, light: {lux: 10, illuminant: A}}\n",
		0.75);
	struct spectrum a, d65, mixed = truth_of(scene, 11).light.spectrum;
	struct error error;

	(void)state;
	assert_light(truth_of(scene, 2).light, 800, 6504, 120);
	assert_near(truth_of(scene, 3).distance_m, 1 / 3.0, 1e-9);
	/* The second ramp takes over at 3200 lux, while the distance carries on. */
	assert_near(truth_of(scene, 5).light.lux, 1600, 1e-6);
	assert_near(truth_of(scene, 5).distance_m, 0.2, 1e-9);

	spectrum_illuminant("A", &a, &error);
	spectrum_illuminant("D65", &d65, &error);
	assert_near(mixed.at[10], (a.at[10] + d65.at[10]) / 2, 1e-7);
	scene_free(scene);
}

static void follows_the_hour(void **state)
{
	struct scene *scene = load_text("hour: 12\ntimeline:\n"
					"  - {at: 0, over: 18, hour: 30}\n"
					"  - {at: 20, over: 6, hour: 12}\n"
					"  - {at: 30, light: {lux: 7}}\n",
					0.75);

	(void)state;
	assert_light(truth_of(scene, 0).light, 100000, 5500, 0);
	assert_light(truth_of(scene, 6).light, 400, 3000, 0);
	assert_light(truth_of(scene, 6.5).light, 4, 12000, 0);
	assert_light(truth_of(scene, 9).light, 1, 4100, 0);
	assert_light(truth_of(scene, 14).light, 0.002, 4100, 0);
	assert_light(truth_of(scene, 18).light, 400, 3000, 0);
	assert_light(truth_of(scene, 23).light, 1, 4100, 0);
	assert_light(truth_of(scene, 30).light, 7, 5500, 0);
	scene_free(scene);
}

static void distance_moves_only_a_drawings_subject(void **state)
{
	struct scene *scene = load_text("timeline: [{at: 1, distance: 0.15}]", 0.75);
	int moved = 0;

	(void)state;
	assert_near(truth_of(scene, 0).distance_m, 1, 0);
	assert_near(truth_of(scene, 1).distance_m, 0.15, 0);
	for (int i = 0; i < scene_layer_count(scene); i++)
		moved += state_of(scene, i, 0).distance_m != state_of(scene, i, 1).distance_m;
	assert_int_equal(moved, 1);
	scene_free(scene);
}

static void layers_take_what_they_do_not_state(void **state)
{
	unit_write("flat.csv", "380,1\n780,1\n");

	struct scene *scene = load_text(
		"distance: 3\nlight: {lux: 50, illuminant: A, flicker_hz: 100}\n"
		"layers:\n"
		"  - {colour: 0.5}\n"
		"  - {colour: 1, size: 0.1, light: {lux: 9000}, emissive: true, distance: 9}\n"
		"  - {name: Cup, colour: 1, size: 0.1, lamp: {lux: 20, illuminant: flat.csv}}\n"
		"timeline:\n"
		"  - {at: 1, light: {lux: 80}}\n"
		"  - {at: 2, layer: cup, light: {illuminant: F11}, distance: 1}\n",
		0.75);

	(void)state;
	assert_int_equal(scene_layer_count(scene), 3);
	assert_true(scene_layer(scene, 1)->emissive && !scene_layer(scene, 2)->emissive);
	assert_light(state_of(scene, 1, 3).lights[0], 9000, 6504, 0);
	assert_light(state_of(scene, 2, 1).lights[0], 80, 2856, 100);
	assert_light(state_of(scene, 2, 3).lights[0], 80, 4000, 100);
	assert_light(state_of(scene, 2, 3).lights[1], 20, 5455, 0);
	assert_int_equal(state_of(scene, 2, 3).light_count, 2);
	assert_light(truth_of(scene, 3).light, 80, 2856, 100);
	assert_near(state_of(scene, 0, 3).distance_m, 3, 0);
	assert_near(truth_of(scene, 1).distance_m, 3, 0);
	assert_near(truth_of(scene, 3).distance_m, 1, 0);
	scene_free(scene);
}

static void truth_follows_a_moving_layer(void **state)
{
	struct scene *scene =
		load_text("layers: [{colour: 1, size: 0.1, place: [-0.2, 0.1], distance: 0.5,"
			  " motion: {velocity: [0.2, -0.1], turn_every: 2}}]",
			  0.75);

	(void)state;
	assert_true(scene_layer(scene, 1)->moves && !scene_layer(scene, 0)->moves);
	assert_near(scene_displacement(scene, 1, 1.5).x, 0.3, 1e-12);
	assert_near(scene_displacement(scene, 1, 3.5).y, -0.05, 1e-12);
	for (int second = 0; second < 6; second++)
		assert_near(truth_of(scene, second).distance_m, second % 2 ? 0.5 : 1.5, 0);
	scene_free(scene);
}

static void shakes_at_the_frequencies_of_a_hand(void **state)
{
	struct scene *scene = load_text("{chart: grey, shake: 2}", 0.75);

	(void)state;
	for (int hz = 1; hz < 20; hz++) {
		double sums[4] = { 0 };

		for (int i = 0; i < 100; i++) {
			struct scene_point shake = scene_shake(scene, 7, i / 100.0);

			assert_true(MAX(fabs(shake.x), fabs(shake.y)) <= scene_shake_limit(scene));
			for (int k = 0; k < 4; k++)
				sums[k] += (k < 2 ? shake.x : shake.y) *
					   sin(2 * M_PI * hz * i / 100 + k * M_PI / 2) / 50;
		}

		assert_near(hypot(sums[0], sums[1]), hz == 2 ? 0.004 : hz == 13 ? 0.0008 : 0, 1e-9);
		assert_near(hypot(sums[2], sums[3]), hz == 3 ? 0.004 : hz == 11 ? 0.0008 : 0, 1e-9);
	}

	assert_true(scene_shake(scene, 7, 0).x != scene_shake(scene, 8, 0).x);
	scene_free(scene);
}

static void plays_a_video_in_a_loop(void **state)
{
	static const char *const names[] = { "4k 100%-8.png", "4k 100%-9.png", "4k 100%-10.png" };

	(void)state;
	for (int i = 0; i < 3; i++)
		write_grey(names[i], 100 * i);

	struct scene *scene = load_text("{video: 4k 100%-8.png, fps: 10}", 0.75);

	for (int i = 0; i < 8; i++) {
		struct scene_canvas canvas =
			draw_layer(scene, 0, state_of(scene, 0, i / 10.0).picture, 1, 1, 1, 1);

		assert_near(canvas.planes[0][0], SCENE_ONE * srgb_to_linear(i % 3 * 100 / 255.0),
			    1);
		free_canvas(&canvas);
	}
	scene_free(scene);
}

static void assert_refused(const char *yaml, const char *where, const char *cause)
{
	struct error error;

	assert_null(scene_load(unit_write("bad.yaml", yaml), 0.75, &error));
	assert_contains(error.text, where);
	assert_contains(error.text, cause);
}

static void names_the_line_and_key(void **state)
{
	static const char *const cases[][3] = {
		{ "\nimage: absent.png", "bad.yaml:2: image:", "No such file" },
		{ "layers:\n- image: a1.png\n- image: b2.png",
		  ":3: layers[1].image:", "truncated" },
		{ "video: a1.png", ":1: video:", "a2.png is missing" },
		{ "video: b1.png", ":1: video:", "b2.png: bad PNG" },
		{ "video: plain.png", ":1: video:", "numbered" },
		{ "image: a1.png\nchart: grey", ":2: chart:", "cannot go with 'image'" },
		{ "chart: gray", ":1: chart:", "did you mean 'grey'" },
		{ "depth: a1.png", ":1: depth:", "needs 'image'" },
		{ "image: a1.png\ndepth: a1.png\nnear: 20", ":3: near:", "less than far" },
		{ "image: a1.png\ndepth: a1.png\ndistance: 2",
		  ":3: distance:", "'near' and 'far'" },
		{ "light: {flicker: 50}", ":1: light.flicker:", "did you mean 'flicker_hz'" },
		{ "light: {illuminant: D66}", ":1: light.illuminant:", "expected A, D50" },
		{ "light: {illuminant: x.sp}", ":1: light.illuminant:", "x.sp: No such file" },
		{ "distance: 0", ":1: distance:", "from 0.01" },
		{ "layers: [{imgae: a1.png}]", "layers[0].imgae:", "did you mean 'image'" },
		{ "layers: [{name: a}, {name: A}]", "layers[1].name:", "another layer" },
		{ "timeline:\n- {distance: 1}", ":2: timeline[0].at:", "required" },
		{ "layers: [{name: cup}]\ntimeline: [{at: 1, layer: cap}]", ":2:", "mean 'cup'" },
		{ "layers: [{distance: 1}]\ntimeline: [{at: 1, distance: 2}]", ":2:", "name one" },
		{ "layers: [&c {chart: colour-checker}, *c, *c, *c, *c, *c]", "layers[5]", "128" },
	};

	(void)state;
	write_grey("a1.png", 1);
	write_grey("a3.png", 1);
	write_grey("b1.png", 1);
	write_grey("plain.png", 1);
	unit_write("b2.png", "\x89PNG\r\n\x1a\n");
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++)
		assert_refused(cases[i][0], cases[i][1], cases[i][2]);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(has_defaults),
		cmocka_unit_test(steps_change_only_what_they_name),
		cmocka_unit_test(ramps_are_even_in_stops_and_dioptres),
		cmocka_unit_test(follows_the_hour),
		cmocka_unit_test(distance_moves_only_a_drawings_subject),
		cmocka_unit_test(layers_take_what_they_do_not_state),
		cmocka_unit_test(truth_follows_a_moving_layer),
		cmocka_unit_test(shakes_at_the_frequencies_of_a_hand),
		cmocka_unit_test(plays_a_video_in_a_loop),
		cmocka_unit_test(names_the_line_and_key),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
