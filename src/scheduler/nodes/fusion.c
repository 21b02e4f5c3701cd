/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "scheduler/nodes/fusion.h"

#include "base/cpu.h"
#include "scene/scene.h"

int fusion_open(struct fusion *fusion, const struct topology *topology, struct pool *pool)
{
	if (!topology->camera->dual)
		return 0;

	struct raw_format format = topology_raw_format(topology, 1);

	fusion->topology = topology;
	fusion->p1 = p1_create(&format, pool, cpu_flags());
	fusion->dual = dual_create(topology->mode->size, topology_mode(topology, 1)->size, pool,
				   cpu_flags());
	return fusion->p1 && fusion->dual ? 0 : -ENOMEM;
}

void fusion_close(struct fusion *fusion)
{
	if (fusion->p1)
		p1_destroy(fusion->p1);
	if (fusion->dual)
		dual_destroy(fusion->dual);
	*fusion = (struct fusion){ 0 };
}

/* From the optical axis to a frame's top left corner, in pixels of the array. */
static struct scene_point corner(const struct topology *topology, int sensor)
{
	const struct simcam_rect *window = &topology_mode(topology, sensor)->window;
	struct simcam_size array = camera_sensor(topology->camera, sensor)->array;
	double x = window->x - array.width / 2.0, y = window->y - array.height / 2.0;

	return (struct scene_point){ topology->hflip ? -x - window->width : x,
				     topology->vflip ? -y - window->height : y };
}

/* Both arrays span the width of the upright view. */
static struct dual_view view_of(const struct topology *topology,
				const struct development *development)
{
	const struct camera_description *camera = topology->camera;
	struct simcam_size from = camera->sensor.array, to = camera->mono.array;
	double scale = camera->rotation % 180 ? (double)to.height / from.height
					      : (double)to.width / from.width;
	double binning = topology_mode(topology, 1)->binning;
	double pitch = scale * topology->mode->binning * development->shrink / binning;
	struct scene_point colour = corner(topology, 0), mono = corner(topology, 1);

	return (struct dual_view){
		(colour.x * scale - mono.x) / binning,
		(colour.y * scale - mono.y) / binning,
		development->raw->format.width * pitch,
		development->raw->format.height * pitch,
	};
}

void fusion_apply(const struct fusion *fusion, const struct frame *mono,
		  struct development *development)
{
	if (!fusion->dual)
		return;

	struct development grey = development_of(mono, fusion->corrected, 1);
	struct merge_frame colour_input = development_input(development);
	struct merge_frame mono_input = development_input(&grey);
	struct dual_view view = view_of(fusion->topology, development);

	development_adopt(development, dual_run(fusion->dual, &colour_input, &mono_input, &view));
}
