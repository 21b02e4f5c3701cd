/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "scheduler/nodes/plugins.h"

#include <dlfcn.h>

#include "base/util.h"

static int failure(const struct plugin *plugin, int ret, char *message, struct error *error)
{
	int code = ret < 0 && ret > -4096 ? ret : -EIO;

	message[SIMCAM_NODE_MESSAGE_SIZE - 1] = '\0';
	return error_set(error, code, "the plug-in %s failed: %s", plugin->path,
			 *message ? message : strerror(-code));
}

static int start(struct plugin *plugin, const struct plugin_description *description,
		 struct error *error)
{
	const struct simcam_node *node = dlsym(plugin->library, "simcam_node");
	char message[SIMCAM_NODE_MESSAGE_SIZE] = "";

	if (!node)
		return error_set(error, -EINVAL,
				 "%s is no plug-in: it does not export `simcam_node`",
				 plugin->path);
	if (node->version != SIMCAM_NODE_VERSION)
		return error_set(
			error, -EINVAL,
			"the plug-in %s is for version %u of the node interface, but this is version %d",
			plugin->path, node->version, SIMCAM_NODE_VERSION);
	if (!node->process)
		return error_set(error, -EINVAL, "the plug-in %s has no `process`", plugin->path);

	int ret = node->create ? node->create(&plugin->instance, description->point,
					      description->options, message)
			       : 0;

	if (ret)
		return failure(plugin, ret, message, error);

	plugin->node = node;
	return 0;
}

int plugins_open(struct plugins *plugins, const struct camera_description *camera,
		 enum simcam_node_point point, struct error *error)
{
	int ret = 0;

	for (int i = 0; !ret && i < camera->plugin_count; i++) {
		const struct plugin_description *description = &camera->plugins[i];

		if (description->point != point)
			continue;

		void *library = dlopen(description->library, RTLD_NOW | RTLD_LOCAL);

		if (!library)
			return error_set(error, -EINVAL, "cannot load the plug-in %s", dlerror());

		plugins->list[plugins->count] =
			(struct plugin){ .path = description->library, .library = library };
		ret = start(&plugins->list[plugins->count++], description, error);
	}

	return ret;
}

void plugins_close(struct plugins *plugins)
{
	while (plugins->count) {
		struct plugin *plugin = &plugins->list[--plugins->count];

		if (plugin->node && plugin->node->destroy)
			plugin->node->destroy(plugin->instance);
		dlclose(plugin->library);
	}
}

static int run(const struct plugins *plugins, const struct frame *frame,
	       struct simcam_node_frame *image, struct error *error)
{
	struct simcam_settings settings = frame_settings(frame);

	image->sequence = (uint32_t)frame->sensor.sequence;
	image->exposure_ns = settings.exposure_ns;
	image->analogue_gain = settings.analogue_gain;
	image->lens_dioptres = settings.lens_dioptres;

	for (const struct plugin *p = plugins->list; p < plugins->list + plugins->count; p++) {
		char message[SIMCAM_NODE_MESSAGE_SIZE] = "";
		int ret = p->node->process(p->instance, image, message);

		if (ret)
			return failure(p, ret, message, error);
	}

	return 0;
}

int plugins_run_raw(const struct plugins *plugins, const struct frame *frame,
		    const struct raw_frame *raw, struct error *error)
{
	static const char *const names[] = { "SRGGB", "SGRBG", "SGBRG", "SBGGR", "R" };
	const struct raw_format *format = &raw->format;
	struct simcam_node_frame image = {
		.format = names[format->order],
		.width = format->width,
		.height = format->height,
		.plane_count = 1,
		.planes = { { (uint8_t *)raw->pixels, 2 * raw->stride, 2 * (size_t)format->width,
			      format->height } },
		.black_level = (int32_t)frame->parameters.p1.black_level,
		.white_level = format->white_level,
		.quad = format->quad,
	};
	int ret = run(plugins, frame, &image, error);

	/* P1 counts on the range of the codes. */
	for (int y = 0; plugins->count && y < format->height; y++) {
		uint16_t *row = raw_row(raw, y);

		for (int x = 0; x < format->width; x++)
			row[x] = MIN(row[x], format->white_level);
	}

	return ret;
}

int plugins_run_picture(const struct plugins *plugins, const struct frame *frame,
			const struct format *format, const struct p2_output *picture,
			struct error *error)
{
	struct layout tight = format_layout(format, picture->size, 0);
	struct simcam_node_frame image = {
		.format = format->name,
		.width = picture->size.width,
		.height = picture->size.height,
		.plane_count = tight.plane_count,
	};

	for (int i = 0; i < tight.plane_count; i++)
		image.planes[i] = (struct simcam_node_plane){
			picture->planes[i],
			picture->strides[i],
			tight.strides[i],
			(int32_t)(tight.plane_sizes[i] / tight.strides[i]),
		};

	return run(plugins, frame, &image, error);
}
