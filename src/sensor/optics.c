/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "sensor/optics.h"

#include "base/prefetch.h"
#include "sensor/lighting.h"
#include "sensor/motion.h"
#include "sensor/plate.h"

/* Room for a mover's smear to grow before it must be drawn again. */
#define MOVER_SLACK 32
/* For frames larger than this, blurred copies of the layers would take too much memory. */
#define LEAN_ABOVE_PIXELS 24000000

struct image_layer {
	const struct scene_layer *scene;
	struct plate plate;
	struct lighting lighting;
	struct motion own_motion;
	const struct motion *motion;
	double dioptres;
	/* The pixels of this frame that it reaches. */
	struct box shown;
};

/* The rows of the plates that a thread is about to come to. Any more are not fetched ahead. */
struct coming {
	_Alignas(64) int count;
	struct {
		const int16_t *pixels;
		int width;
	} rows[32];
};

struct optics {
	const struct sensor_description *description;
	struct sensor_readout readout;
	/* The mosaic of the rows before they are flipped. */
	struct raw_format mosaic;
	struct view view;
	struct scene *scene;
	uint64_t seed;
	const struct sensor_kernels *kernels;
	struct pool *pool;
	struct blur *blur;
	struct spectrum flash;

	/* For each thread: four smeared planes of a row, and a row of charge. */
	struct plane smeared;
	int32_t *charge;
	ptrdiff_t charge_stride;
	struct coming *coming;

	const struct sensor_frame *frame;
	struct motion shake;
	int layer_count;
	struct image_layer layers[];
};

struct optics *optics_create(const struct sensor_description *description, int rotation,
			     const struct sensor_readout *readout, struct scene *scene,
			     uint64_t seed, const struct sensor_kernels *kernels, struct pool *pool)
{
	int count = scene_layer_count(scene), threads = pool_threads(pool);
	struct optics *optics = calloc(1, sizeof(*optics) + count * sizeof(optics->layers[0]));
	struct error unused;

	if (!optics)
		return NULL;

	optics->description = description;
	optics->readout = *readout;
	optics->mosaic = readout->format;
	optics->mosaic.order = description->order;
	optics->view = view_of(description->array, rotation, readout);
	optics->scene = scene;
	optics->seed = seed;
	optics->kernels = kernels;
	optics->pool = pool;
	spectrum_illuminant("LED", &optics->flash, &unused);

	optics->layer_count = count;
	for (int i = 0; i < count; i++)
		optics->layers[i].scene = scene_layer(scene, i);

	optics->blur = blur_create(kernels, pool);
	optics->charge_stride = ALIGN_UP(readout->format.width, SENSOR_BLOCK) + SENSOR_BLOCK;
	optics->charge = alloc_aligned(sizeof(int32_t) * optics->charge_stride * threads);
	optics->coming = alloc_aligned(sizeof(*optics->coming) * threads);
	if (!optics->blur || !optics->charge || !optics->coming ||
	    plane_alloc(&optics->smeared, readout->format.width, 4 * threads)) {
		optics_destroy(optics);
		return NULL;
	}

	return optics;
}

void optics_destroy(struct optics *optics)
{
	if (!optics)
		return;

	for (int i = 0; i < optics->layer_count; i++)
		plate_free(&optics->layers[i].plate);
	plane_free(&optics->smeared);
	free(optics->coming);
	free(optics->charge);
	blur_destroy(optics->blur);
	free(optics);
}

/* In square pixels. Beyond a sixteenth of the frame, more blur shows nothing new. */
static double blur_variance(const struct optics *optics, double focus_dioptres, double dioptres)
{
	double pixel_um = optics->description->pixel_um * optics->readout.binning;
	double limit = optics->view.frame.x1 / 16.0;

	return MIN(lens_blur_um2(&optics->description->lens, focus_dioptres, dioptres) /
			   (pixel_um * pixel_um),
		   limit * limit);
}

/* The part of `frame` that a layer reaches when it is blurred and displaced within `reach`. */
static struct box shown_box(const struct optics *optics, const struct image_layer *layer,
			    struct box frame, double variance, struct box reach)
{
	if (layer->scene->opaque)
		return frame;

	struct box box = box_grow(view_box(&optics->view, layer->scene->min, layer->scene->max),
				  (int)ceil(3.5 * sqrt(variance)) + 1);

	box = (struct box){ ALIGN_DOWN(MAX(box.x0 + reach.x0, frame.x0), SENSOR_BLOCK),
			    box.y0 + reach.y0, ALIGN_UP(box.x1 + reach.x1, SENSOR_BLOCK),
			    box.y1 + reach.y1 };
	return box_intersect(box, frame);
}

/* The part of the plate that those pixels read. */
static struct box source_box(struct box shown, struct box reach)
{
	return (struct box){ shown.x0 - reach.x1, shown.y0 - reach.y1, shown.x1 - reach.x0,
			     shown.y1 - reach.y0 };
}

/* A plate large enough for any focus and shake, and for a mover's next frames. */
static struct box roomy_box(const struct optics *optics, const struct image_layer *layer)
{
	const struct lens_description *lens = &optics->description->lens;
	double slack = lens->hysteresis_dioptres;
	double variance = MAX(blur_variance(optics, lens->min_dioptres - slack, layer->dioptres),
			      blur_variance(optics, lens->max_dioptres + slack, layer->dioptres));
	struct box frame = optics->view.frame, reach = { 0 };

	if (layer->scene->moves) {
		reach = box_grow(layer->motion->reach, MOVER_SLACK);
		frame = box_grow(frame, ALIGN_UP(frame.x1 / 4, SENSOR_BLOCK));
	} else {
		reach = box_grow(reach,
				 (int)ceil(scene_shake_limit(optics->scene) * optics->view.scale));
	}

	return source_box(shown_box(optics, layer, frame, variance, reach), reach);
}

static int lean_threads(const struct optics *optics, const struct image_layer *layer)
{
	const struct raw_format *format = &optics->readout.format;
	struct box reach = layer->motion->reach;
	/* A row's taps may lie one outside the reach. */
	bool fits = reach.y1 - reach.y0 + 2 < PLATE_LEAN_ROWS;

	return format->width * format->height > LEAN_ABOVE_PIXELS && fits
		       ? pool_threads(optics->pool)
		       : 0;
}

static int prepare_layer(struct optics *optics, int index, struct error *error)
{
	const struct sensor_frame *frame = optics->frame;
	struct image_layer *layer = &optics->layers[index];
	struct plate *plate = &layer->plate;
	struct scene_layer_state state;

	scene_layer_state(optics->scene, index, frame->middle_ns * 1e-9, &state);
	layer->dioptres = 1 / state.distance_m;
	lighting_update(&layer->lighting, optics->description, layer->scene, &state, &optics->flash,
			frame, optics->readout.binning);

	layer->motion = layer->scene->moves ? &layer->own_motion : &optics->shake;
	if (layer->scene->moves)
		motion_follow(&layer->own_motion, optics->scene, index, optics->seed, &optics->view,
			      frame);

	double variance = blur_variance(optics, frame->lens.focus_dioptres, layer->dioptres);

	/* The first frame must not depend on what an earlier stream left. */
	struct box roomy = roomy_box(optics, layer);

	if (!frame->sequence &&
	    !(box_contains(roomy, plate->box) && box_contains(plate->box, roomy)))
		plate_free(plate);

	layer->shown = shown_box(optics, layer, optics->view.frame, variance, layer->motion->reach);
	if (box_is_empty(layer->shown))
		return 0;

	if (state.picture != plate->picture ||
	    !box_contains(plate->box, source_box(layer->shown, layer->motion->reach))) {
		int ret = plate_draw(plate, optics->scene, index, state.picture, &optics->view,
				     roomy, optics->pool, error);

		if (ret)
			return ret;
	}

	return plate_blur(plate, optics->blur, variance, lean_threads(optics, layer))
		       ? error_no_memory(error)
		       : 0;
}

int optics_prepare(struct optics *optics, const struct sensor_frame *frame, struct error *error)
{
	int ret = 0;

	optics->frame = frame;
	motion_follow(&optics->shake, optics->scene, -1, optics->seed, &optics->view, frame);
	for (int i = 0; i < optics->layer_count && !ret; i++)
		ret = prepare_layer(optics, i, error);

	return ret;
}

static const int16_t *smear_plane(const struct optics *optics, const struct image_layer *layer,
				  const struct smear *smear, int plane, int y, int thread)
{
	int16_t *out = plane_row(&optics->smeared, 4 * thread + plane);
	const int16_t *rows[FILTER_MAX_TAPS];
	struct coming *coming = &optics->coming[thread];
	int step = optics->readout.format.vflip ? -1 : 1, tap = 0, ahead = 0;

	do {
		rows[tap] = plate_pixel(&layer->plate, plane, layer->shown.x0 - smear->dx[tap],
					y - smear->dy[tap], thread);
		if (step * smear->dy[tap] < step * smear->dy[ahead])
			ahead = tap;
	} while (++tap < smear->taps);

	if (!layer->plate.lean && coming->count < (int)ARRAY_SIZE(coming->rows)) {
		coming->rows[coming->count].pixels =
			plate_pixel(&layer->plate, plane, layer->shown.x0 - smear->dx[ahead],
				    y + step - smear->dy[ahead], thread);
		coming->rows[coming->count++].width = layer->shown.x1 - layer->shown.x0;
	}

	if (smear->taps == 1)
		return rows[0];

	optics->kernels->filter(out, rows, smear->weights, smear->taps,
				layer->shown.x1 - layer->shown.x0);
	return out;
}

int32_t *optics_row(const struct optics *optics, int y, int thread)
{
	const struct sensor_readout *readout = &optics->readout;
	int32_t *charge = optics->charge + thread * optics->charge_stride;
	int rows_before = readout->format.vflip ? readout->format.height - 1 - y : y;
	double to_s = (optics->frame->readout_ns + rows_before * readout->row_ns) * 1e-9;
	double from_s = to_s - sensor_exposure_ns(optics->frame) * 1e-9;
	const struct motion *smeared_by = NULL;
	struct smear smear;
	int colours[4];

	optics->coming[thread].count = 0;
	for (int x = 0; x < 4; x++)
		colours[x] = raw_colour(&optics->mosaic, x, y);

	for (int i = 0; i < optics->layer_count; i++) {
		const struct image_layer *layer = &optics->layers[i];
		const int16_t *planes[3], *coverage = NULL;
		struct shade_params params;

		if (box_is_empty(layer->shown) || y < layer->shown.y0 || y >= layer->shown.y1)
			continue;

		if (layer->motion != smeared_by)
			motion_smear(layer->motion, from_s, to_s, &smear);
		smeared_by = layer->motion;

		/* Planes that the layer lacks have no weight. */
		for (int plane = 0; plane < 3; plane++)
			planes[plane] =
				plane && plane >= layer->scene->planes
					? planes[0]
					: smear_plane(optics, layer, &smear, plane, y, thread);
		if (!layer->scene->opaque)
			coverage = smear_plane(optics, layer, &smear, PLATE_COVERAGE, y, thread);

		lighting_row(&layer->lighting, colours, from_s, to_s, &params);
		optics->kernels->shade(charge + layer->shown.x0, planes, coverage, &params,
				       layer->shown.x1 - layer->shown.x0);
	}

	return charge;
}

void optics_prefetch(const struct optics *optics, int thread, int part, int parts)
{
	const struct coming *coming = &optics->coming[thread];

	for (int i = 0; i < coming->count; i++)
		prefetch_part(coming->rows[i].pixels, sizeof(int16_t) * coming->rows[i].width, part,
			      parts);
}

double optics_dioptres_at(const struct optics *optics, int x, int y, int thread)
{
	for (int i = optics->layer_count - 1; i > 0; i--) {
		const struct image_layer *layer = &optics->layers[i];

		if (!box_contains(layer->shown, (struct box){ x, y, x + 1, y + 1 }))
			continue;

		/* A blurred edge belongs to the layer in front, however faint it is there. */
		struct scene_point moved = layer->motion->path[MOTION_POINTS / 2];

		if (*plate_pixel(&layer->plate, PLATE_COVERAGE, x - (int)lround(moved.x),
				 y - (int)lround(moved.y), thread) > SCENE_ONE / 32)
			return layer->dioptres;
	}

	return optics->layers[0].dioptres;
}
