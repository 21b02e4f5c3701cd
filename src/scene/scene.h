/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The scene: what is in front of the lens, and the truth about it.
 *
 * A scene is a stack of flat layers, back to front. Each is drawn once, as
 * reflectance; its light, distance and place are functions of time, which the
 * sensor applies to each frame.
 *
 * Places are in the upright view of a camera's whole pixel array, in units of the
 * view's width, from its centre, with y down. Times are seconds since the stream
 * started. Layers keep their size in the view whatever their distance.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/error.h"
#include "base/pool.h"
#include "scene/fault.h"
#include "scene/spectrum.h"

#define SCENE_MAX_LAYERS 128
#define SCENE_MAX_LIGHTS 2
/* Stands for a reflectance or a coverage of 1. */
#define SCENE_ONE 32767

struct scene;

struct scene_point {
	double x;
	double y;
};

/* What never changes about a layer. */
struct scene_layer {
	/*
	 * An opaque layer has no edge: it can be drawn anywhere, and its bounds do not
	 * count. Layer 0 is opaque, and no other is.
	 */
	bool opaque;
	/* Outside these the layer is transparent, before any displacement. */
	struct scene_point min;
	struct scene_point max;
	/*
	 * A point's reflectance is the sum of its 1 or 3 planes, each times its
	 * spectrum here. With 3 they are linear sRGB as seen under D65.
	 */
	int planes;
	struct spectrum reflectance[3];
	/* It glows with its own light, as a window does, so a flash adds nothing. */
	bool emissive;
	/* scene_displacement() is ever other than 0. */
	bool moves;
};

struct scene_light {
	/* Scaled as spectrum_illuminant() does. */
	struct spectrum spectrum;
	/* At time t the illuminance is lux * (1 + flicker_depth * cos(2 pi flicker_hz t)). */
	double lux;
	double flicker_hz;
	double flicker_depth;
};

/* A layer at one moment. */
struct scene_layer_state {
	double distance_m;
	struct scene_light lights[SCENE_MAX_LIGHTS];
	int light_count;
	/* Changes when the layer must be drawn again, as for the next picture of a video. */
	int picture;
};

/* Where a layer is drawn. Pixel (0, 0) covers from `origin` to `origin` + `pitch`. */
struct scene_canvas {
	int width;
	int height;
	struct scene_point origin;
	double pitch;
	/* The layer's planes, 0 to SCENE_ONE, already multiplied by the coverage. */
	int16_t *planes[3];
	/* NULL for an opaque layer. */
	int16_t *coverage;
	ptrdiff_t stride; /* in pixels */
};

/* What 3A ought to find. */
struct scene_truth {
	/* The scene's main light, and the distance of what is at the centre of the view. */
	struct scene_light light;
	double distance_m;
};

/*
 * Load a shipped scene by name, a scene file, or a bare PNG or JPEG; NULL is the
 * default scene. `aspect` is the view's height over its width. Pictures are
 * decoded, so that a bad one is found now, but nothing is drawn.
 * Returns NULL with `error` set on failure.
 */
struct scene *scene_load(const char *name, double aspect, struct error *error);
void scene_free(struct scene *scene);

int scene_layer_count(const struct scene *scene);
const struct scene_layer *scene_layer(const struct scene *scene, int index);
void scene_layer_state(const struct scene *scene, int index, double time_s,
		       struct scene_layer_state *state);

/*
 * Draw a `picture` of a layer on a zeroed canvas, filtered to the canvas's pitch.
 * The result does not depend on the number of threads.
 */
int scene_draw(struct scene *scene, int index, int picture, const struct scene_canvas *canvas,
	       struct pool *pool, struct error *error);

/* How far a layer has moved by its own motion. Cheap, and safe on any thread. */
struct scene_point scene_displacement(const struct scene *scene, int index, double time_s);

/*
 * How far hand shake has moved every layer, which is never more along either axis
 * than scene_shake_limit(). Cheap, and safe on any thread.
 */
struct scene_point scene_shake(const struct scene *scene, uint64_t seed, double time_s);
double scene_shake_limit(const struct scene *scene);

void scene_truth(const struct scene *scene, double time_s, struct scene_truth *truth);

/* Let the scene's own time, and so its timeline and its motions, begin at this moment. */
void scene_begin_at(struct scene *scene, double time_s);

/*
 * Change the scene from a moment on, by a mapping that is a timeline entry without `at`. What
 * it names is rid of its timeline. Unless `ramps`, `over` is ignored. Problems stay in the file.
 */
void scene_change(struct scene *scene, struct conf *map, double time_s, bool ramps);

/* The timeline's faults in order, with `at_s` in the stream's time. False after the last. */
bool scene_fault(const struct scene *scene, int index, struct fault *fault);

/* Tell of each fault that a scene's file has at time 0. It loads no picture, and never fails. */
void scene_first_faults(const char *name, void (*found)(void *context, const struct fault *fault),
			void *context);
