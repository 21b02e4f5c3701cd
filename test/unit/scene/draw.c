/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What layers look like: pictures, charts and the shipped scenes. */
#include <png.h>
#include <stdlib.h>

#include "base/random.h"
#include "base/util.h"
#include "fixtures.h"

static const char *const shipped[] = {
	"default", "grey",  "colour-checker", "slanted-edge", "office",	   "backlit",
	"night",   "macro", "moving-target",  "blank-wall",   "landscape",
};

static float *look(struct scene *scene, int width, int height, double pitch)
{
	float *rgb = composite(scene, width, height, pitch);

	scene_free(scene);
	return rgb;
}

static void pictures_are_exact_at_their_own_size(void **state)
{
	enum {
		WIDTH = 300,
		HEIGHT = 90,
		MARGIN = 20
	};
	static uint8_t bytes[WIDTH * HEIGHT * 6];

	(void)state;
	for (size_t i = 0; i < sizeof(bytes); i++)
		bytes[i] = random_bits(2, i);

	for (int size = 1; size <= 2; size++) {
		const char *path = write_png("noise", WIDTH, HEIGHT, 8 * size, PNG_COLOR_TYPE_RGB,
					     false, bytes);
		/* The view is narrower than the picture, and the canvas wider than both. */
		int width = WIDTH + 2 * MARGIN;
		float *rgb = look(load_named(path, 0.5), width, HEIGHT, 0.5 / HEIGHT);

		for (int i = 0; i < width * HEIGHT * 3; i++) {
			int x = i / 3 % width - MARGIN, y = i / 3 / width;
			int mirrored = x < 0 ? -1 - x : MIN(x, 2 * WIDTH - 1 - x);
			const uint8_t *in = bytes + size * ((y * WIDTH + mirrored) * 3 + i % 3);

			assert_near(rgb[i], srgb_to_linear((in[0] * 256 + in[size - 1]) / 65535.0),
				    1.0 / SCENE_ONE);
		}
		free(rgb);
	}
}

static void reduces_in_linear_light_without_aliasing(void **state)
{
	static const int widths[] = { 301, 97, 20, 3 };
	static uint8_t stripes[1000 * 100];

	(void)state;
	for (size_t i = 0; i < sizeof(stripes); i++)
		stripes[i] = i % 2 ? 255 : 0;
	write_png("stripes.png", 1000, 100, 8, PNG_COLOR_TYPE_GRAY, false, stripes);

	for (size_t i = 0; i < ARRAY_SIZE(widths); i++) {
		float *rgb =
			look(load_text("image: stripes.png", 0.1), widths[i], 1, 0.9 / widths[i]);

		for (int x = 0; x < widths[i]; x++)
			assert_near(rgb[3 * x], 0.5, 0.01);
		free(rgb);
	}
}

static void enlarges_without_losing_contrast(void **state)
{
	uint8_t wave[64];

	(void)state;
	for (int x = 0; x < 64; x++)
		wave[x] =
			lround(255 * (1.055 * pow(0.4 + 0.3 * cos((x + 0.5) * M_PI / 4), 1 / 2.4) -
				      0.055));

	float *rgb = look(
		load_named(write_png("wave", 64, 1, 8, PNG_COLOR_TYPE_GRAY, false, wave), 1 / 64.0),
		640, 1, 1 / 640.0);

	/* Straight lines between the pixels would be out by 0.023. */
	for (int x = 0; x < 640; x++)
		assert_near(rgb[3 * x], 0.4 + 0.3 * cos((x + 0.5) * M_PI / 40), 0.008);
	free(rgb);
}

static void layers_keep_their_place_and_alpha(void **state)
{
	const uint8_t pixels[] = { 255, 0, 0, 51, 255, 0, 0, 51 };

	(void)state;
	write_png("red.png", 2, 1, 8, PNG_COLOR_TYPE_RGBA, false, pixels);

	float *rgb = look(
		load_text(
			"{colour: [0, 0.5, 0], layers: [{image: red.png, size: 0.4, place: [0.25, 0.1]}]}",
			1),
		10, 10, 0.1);

	for (int i = 0; i < 100; i++) {
		int x = i % 10, y = i / 10;
		double alpha = y < 5 || y > 6 || x < 5 ? 0 : x == 5 || x == 9 ? 0.1 : 0.2;

		assert_near(rgb[3 * i], alpha, 1e-4);
		assert_near(rgb[3 * i + 1], 0.5 * (1 - alpha), 1e-4);
	}
	free(rgb);
}

static void depth_slices_leave_no_seam(void **state)
{
	uint8_t picture[120 * 30], map[60];
	struct scene_truth truth;

	(void)state;
	for (size_t i = 0; i < sizeof(picture); i++)
		picture[i] = random_bits(3, i);
	for (int x = 0; x < 60; x++)
		map[x] = x / 10 * 51;
	write_png("picture.png", 120, 30, 8, PNG_COLOR_TYPE_GRAY, false, picture);
	write_png("map.png", 60, 1, 8, PNG_COLOR_TYPE_GRAY, false, map);

	struct scene *scene = load_text(
		"{image: picture.png, depth: map.png, near: 0.125, far: 0.333333333}", 0.25);

	scene_truth(scene, 0, &truth);
	assert_near(truth.distance_m, 1 / 6.0, 1e-6);
	assert_int_equal(scene_layer_count(scene), 6);
	for (int i = 1; i < 6; i++) {
		struct scene_canvas canvas = draw_layer(scene, i, 0, 126, 1, 1 / 120.0, 1);
		struct scene_layer_state layer;

		scene_layer_state(scene, i, 0, &layer);
		assert_near(1 / layer.distance_m, 3 + i, 1e-6);
		assert_near(scene_layer(scene, i)->min.x, i / 6.0 - 0.5, 0.04);
		for (int x = -3; x < 123; x++) {
			if (abs(x - 20 * i) > 3)
				assert_int_equal(canvas.coverage[x + 3],
						 x > 20 * i ? SCENE_ONE : 0);
		}
		free_canvas(&canvas);
	}

	float *rgb = look(scene, 120, 30, 1 / 120.0);

	for (size_t i = 0; i < sizeof(picture); i++)
		assert_near(rgb[3 * i], srgb_to_linear(picture[i] / 255.0), 1e-4);
	free(rgb);
}

static void slanted_edge_covers_pixels_by_area(void **state)
{
	float *rgb = look(load_named("slanted-edge", 0.75), 16, 130, 0.003);

	(void)state;
	for (int i = 0; i < 16 * 130; i++) {
		int x = i % 16 - 8, y = i / 16 - 65;
		double light = 0;

		for (int slice = 0; slice < 100; slice++) {
			double width = x + 1 - (y + (slice + 0.5) / 100) * tan(5 * M_PI / 180);

			light += CLAMP(width, 0, 1) / 100;
		}
		assert_near(rgb[3 * i + 1], 0.1 + 0.3 * light, 3e-5);
	}
	free(rgb);
}

static void checker_is_where_the_manual_says(void **state)
{
	static const double aspects[] = { 0.75, 9 / 16.0, 4 / 3.0 };
	static const double grey_lightness[] = { 95.19, 81.29, 66.89, 50.76, 35.63, 20.64 };

	(void)state;
	for (size_t a = 0; a < ARRAY_SIZE(aspects); a++) {
		struct scene *scene = load_named("colour-checker", aspects[a]);

		for (int i = 0; i < 24; i++) {
			const struct scene_layer *patch = scene_layer(scene, 1 + i);
			int column = i % 6, row = i / 6;

			assert_int_equal(patch->planes, 1);
			assert_near(patch->min.x, -0.35 + 0.12 * column, 1e-9);
			assert_near(patch->max.y, -0.13 + 0.12 * row, 1e-9);
		}

		float *rgb = look(scene, 100, 100, 0.01);

		for (int i = 0; i < 6; i++)
			assert_near(116 * cbrt(rgb[3 * (68 * 100 + 20 + 12 * i) + 1]) - 16,
				    grey_lightness[i], 0.3);
		assert_near(rgb[3 * (50 * 100 + 12)], 0.18, 1e-4);
		assert_near(rgb[3 * (50 * 100 + 13)], 0.02, 1e-4);
		free(rgb);
	}
}

static void assert_well_formed(struct scene *scene, int index, int width, double pitch)
{
	const struct scene_layer *layer = scene_layer(scene, index);
	struct scene_canvas one = draw_layer(scene, index, 0, width, width, pitch, 1);
	struct scene_canvas three = draw_layer(scene, index, 0, width, width, pitch, 3);
	bool good = layer->opaque == !index;

	for (int i = 0; i < width * width; i++) {
		int column = i % width, row = i / width;
		double x = one.origin.x + column * pitch, y = one.origin.y + row * pitch;
		bool inside = x + pitch > layer->min.x && x < layer->max.x &&
			      y + pitch > layer->min.y && y < layer->max.y;
		int coverage = one.coverage ? one.coverage[i] : SCENE_ONE;

		good &= layer->opaque || inside || !coverage;
		for (int c = 0; c < layer->planes; c++)
			good &= one.planes[c][i] >= 0 && one.planes[c][i] <= coverage &&
				one.planes[c][i] == three.planes[c][i];
		/* A backdrop has no holes, however far out. */
		good &= !layer->opaque || one.planes[layer->planes / 2][i] > 0;
	}

	assert_true(good);
	free_canvas(&one);
	free_canvas(&three);
}

static void shipped_scenes_keep_the_contract(void **state)
{
	(void)state;
	for (size_t i = 0; i < 2 * ARRAY_SIZE(shipped); i++) {
		struct scene *scene = load_named(shipped[i / 2], i % 2 ? 4 / 3.0 : 0.75);

		for (int index = 0; index < scene_layer_count(scene); index++) {
			assert_well_formed(scene, index, 150, 0.01);
			assert_well_formed(scene, index, 3, 2);
			assert_well_formed(scene, index, 5, 1e-6);
		}
		scene_free(scene);
	}
}

static void drawings_do_not_depend_on_the_canvas(void **state)
{
	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(shipped); i++) {
		/* The tiles of these two fall in different places. */
		float *whole = look(load_named(shipped[i], 0.75), 600, 450, 1 / 500.0);
		float *part = look(load_named(shipped[i], 0.75), 500, 376, 1 / 500.0);

		for (int y = 0; y < 376; y++) {
			for (int x = 0; x < 3 * 500; x++)
				assert_near(part[y * 3 * 500 + x],
					    whole[((y + 37) * 600 + 50) * 3 + x], 0.01);
		}
		free(whole);
		free(part);
	}
}

static void default_scene_is_neutral_and_cheap(void **state)
{
	struct scene *scene = load_named(NULL, 0.75);
	double sums[3] = { 0 }, area = 0.75;

	(void)state;
	for (int i = 1; i < scene_layer_count(scene); i++) {
		const struct scene_layer *layer = scene_layer(scene, i);

		area += (layer->max.x - layer->min.x) * (layer->max.y - layer->min.y);
	}
	assert_true(area / 0.75 < 1.6);

	float *rgb = look(scene, 400, 300, 1 / 400.0);

	for (int i = 0; i < 400 * 300 * 3; i++)
		sums[i % 3] += rgb[i];
	assert_near(sums[0] / sums[1], 1, 0.03);
	assert_near(sums[2] / sums[1], 1, 0.03);
	free(rgb);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(pictures_are_exact_at_their_own_size),
		cmocka_unit_test(reduces_in_linear_light_without_aliasing),
		cmocka_unit_test(enlarges_without_losing_contrast),
		cmocka_unit_test(layers_keep_their_place_and_alpha),
		cmocka_unit_test(depth_slices_leave_no_seam),
		cmocka_unit_test(slanted_edge_covers_pixels_by_area),
		cmocka_unit_test(checker_is_where_the_manual_says),
		cmocka_unit_test(shipped_scenes_keep_the_contract),
		cmocka_unit_test(drawings_do_not_depend_on_the_canvas),
		cmocka_unit_test(default_scene_is_neutral_and_cheap),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
