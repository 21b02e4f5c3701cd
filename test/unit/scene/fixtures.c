/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "fixtures.h"

#include <png.h>
#include <stdlib.h>

#include <jpeglib.h>

const char *write_png(const char *name, int width, int height, int bits, int type, bool interlaced,
		      const uint8_t *rows)
{
	static const png_color palette[] = { { 255, 0, 0 }, { 0, 255, 0 }, { 0, 0, 255 } };
	static const png_byte alphas[] = { 255, 255, 0 };
	png_structp png = png_create_write_struct(PNG_LIBPNG_VER_STRING, NULL, NULL, NULL);
	png_infop info = png_create_info_struct(png);
	const char *path = unit_path(name);
	FILE *file = fopen(path, "wb");

	assert_non_null(file);
	png_init_io(png, file);
	png_set_IHDR(png, info, width, height, bits, type, interlaced, 0, 0);
	if (type == PNG_COLOR_TYPE_PALETTE) {
		png_set_PLTE(png, info, palette, 3);
		png_set_tRNS(png, info, alphas, 3, NULL);
	}

	png_write_info(png, info);
	for (int passes = png_set_interlace_handling(png); rows && passes; passes--) {
		for (int y = 0; y < height; y++)
			png_write_row(png, rows + y * png_get_rowbytes(png, info));
	}

	if (rows)
		png_write_end(png, info);
	else
		png_write_chunk(png, (png_const_bytep) "IDAT", NULL, 0);
	png_destroy_write_struct(&png, &info);
	fclose(file);
	return path;
}

const char *write_jpeg(int components, const uint8_t *corner, bool progressive, uint8_t orientation)
{
	const uint8_t exif[32] = {
		'E', 'x', 'i', 'f', 0,	  0, 'M', 'M', 0, 42, 0, 0, 0,
		8,   0,	  1,   1,   0x12, 0, 3,	  0,   0, 0,  1, 0, orientation
	};
	const char *path = unit_path("picture.jpg");
	FILE *file = fopen(path, "wb");
	struct jpeg_error_mgr errors;
	struct jpeg_compress_struct jpeg = { .err = jpeg_std_error(&errors) };

	jpeg_create_compress(&jpeg);
	jpeg_stdio_dest(&jpeg, file);
	jpeg.image_width = JPEG_WIDTH;
	jpeg.image_height = JPEG_HEIGHT;
	jpeg.input_components = components;
	jpeg.in_color_space = components == 1	? JCS_GRAYSCALE
			      : components == 3 ? JCS_RGB
						: JCS_CMYK;
	jpeg_set_defaults(&jpeg);
	jpeg_set_quality(&jpeg, 100, TRUE);
	if (progressive)
		jpeg_simple_progression(&jpeg);
	jpeg_start_compress(&jpeg, TRUE);
	jpeg_write_marker(&jpeg, JPEG_APP0 + 1, exif, sizeof(exif));

	for (int y = 0; y < JPEG_HEIGHT; y++) {
		uint8_t row[JPEG_WIDTH * 4] = { 0 };

		for (int i = 0; y < 16 && i < 16 * components; i++)
			row[i] = corner[i % components];
		jpeg_write_scanlines(&jpeg, &(JSAMPROW){ row }, 1);
	}

	jpeg_finish_compress(&jpeg);
	jpeg_destroy_compress(&jpeg);
	fclose(file);
	return path;
}

struct scene *load_named(const char *name, double aspect)
{
	struct error error = { "" };
	struct scene *scene = scene_load(name, aspect, &error);

	assert_string_equal(scene ? "" : error.text, "");
	return scene;
}

struct scene *load_text(const char *yaml, double aspect)
{
	return load_named(unit_write("scene.yaml", yaml), aspect);
}

struct scene_canvas draw_layer(struct scene *scene, int index, int picture, int width, int height,
			       double pitch, int threads)
{
	const struct scene_layer *layer = scene_layer(scene, index);
	struct pool *pool = pool_create(threads);
	struct error error;
	struct scene_canvas canvas = {
		width, height, { -width * pitch / 2, -height * pitch / 2 }, pitch, .stride = width
	};

	for (int c = 0; c < 3; c++)
		canvas.planes[c] = calloc((size_t)width * height, sizeof(int16_t));
	if (!layer->opaque)
		canvas.coverage = calloc((size_t)width * height, sizeof(int16_t));

	assert_int_equal(scene_draw(scene, index, picture, &canvas, pool, &error), 0);
	pool_destroy(pool);
	return canvas;
}

void free_canvas(struct scene_canvas *canvas)
{
	for (int c = 0; c < 3; c++)
		free(canvas->planes[c]);
	free(canvas->coverage);
}

float *composite(struct scene *scene, int width, int height, double pitch)
{
	float *rgb = calloc((size_t)width * height, 3 * sizeof(float));
	struct spectrum d65, eye[3];
	struct error error;

	spectrum_illuminant("D65", &d65, &error);
	spectrum_srgb_sensitivities(eye);

	for (int index = 0; index < scene_layer_count(scene); index++) {
		const struct scene_layer *layer = scene_layer(scene, index);
		struct scene_canvas canvas = draw_layer(scene, index, 0, width, height, pitch, 2);

		for (int i = 0; canvas.coverage && i < 3 * width * height; i++) {
			int coverage = canvas.coverage[i / 3];

			rgb[i] *= 1 - (double)coverage / SCENE_ONE;
		}

		for (int pair = 0; pair < 9 && pair / 3 < layer->planes; pair++) {
			int c = pair % 3, plane = pair / 3;
			double gain = spectrum_dot(&d65, &layer->reflectance[plane], &eye[c]);

			for (int i = 0; i < width * height; i++)
				rgb[3 * i + c] += gain * canvas.planes[plane][i] / SCENE_ONE;
		}

		free_canvas(&canvas);
	}

	return rgb;
}

double srgb_to_linear(double value)
{
	return value <= 0.04045 ? value / 12.92 : pow((value + 0.055) / 1.055, 2.4);
}
