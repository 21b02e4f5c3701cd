/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Pictures and scenes for the tests, and a plain compositor to look at them with. */
#pragma once

#include "scene/scene.h"
#include "unit.h"

/* Write a PNG of any kind with libpng itself. A palette has red, green and a clear blue. */
const char *write_png(const char *name, int width, int height, int bits, int type, bool interlaced,
		      const uint8_t *rows);

#define JPEG_WIDTH 48
#define JPEG_HEIGHT 32

/* Grey, RGB or CMYK. The top left 16 pixels square have `corner`, and the rest 0. */
const char *write_jpeg(int components, const uint8_t *corner, bool progressive,
		       uint8_t orientation);

struct scene *load_named(const char *name, double aspect);
struct scene *load_text(const char *yaml, double aspect);

/* A canvas around the view's centre, with one layer drawn on it. */
struct scene_canvas draw_layer(struct scene *scene, int index, int picture, int width, int height,
			       double pitch, int threads);
void free_canvas(struct scene_canvas *canvas);

/* The layers at the start, as linear sRGB triples under D65. The caller frees them. */
float *composite(struct scene *scene, int width, int height, double pitch);

double srgb_to_linear(double value);
