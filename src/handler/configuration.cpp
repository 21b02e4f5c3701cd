/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "handler/configuration.h"

#include <algorithm>
#include <map>
#include <vector>

#include <libcamera/color_space.h>
#include <libcamera/stream.h>

namespace libcamera::simcam {

namespace {

bool formatExists(const struct format *format)
{
	return PixelFormat::fromString(format->name).isValid();
}

Size toSize(simcam_size size)
{
	return { static_cast<unsigned int>(size.width), static_cast<unsigned int>(size.height) };
}

struct stream toStream(const StreamConfiguration &config)
{
	const ColorSpace space = config.colorSpace.value_or(ColorSpace::Raw);
	const Size size = config.size.boundedTo({ INT32_MAX, INT32_MAX });
	struct stream stream = {};

	stream.format = format_named(config.pixelFormat.toString().c_str());
	stream.size = { int32_t(size.width), int32_t(size.height) };
	stream.buffer_count = config.bufferCount;
	stream.colour_space = {
		static_cast<colour_space::colour_primaries>(space.primaries),
		static_cast<colour_space::colour_transfer>(space.transferFunction),
		static_cast<colour_space::colour_encoding>(space.ycbcrEncoding),
		static_cast<colour_space::colour_range>(space.range),
	};
	return stream;
}

/* Returns whether anything that the application had set has changed. */
bool fromStream(const struct stream &stream, StreamConfiguration *config)
{
	const StreamConfiguration before = *config;

	config->pixelFormat = PixelFormat::fromString(stream.format->name);
	config->size = toSize(stream.size);
	config->bufferCount = stream.buffer_count;
	config->stride = stream.layout.strides[0];
	config->frameSize = stream.layout.frame_size;
	config->colorSpace =
		ColorSpace(static_cast<ColorSpace::Primaries>(stream.colour_space.primaries),
			   static_cast<ColorSpace::TransferFunction>(stream.colour_space.transfer),
			   static_cast<ColorSpace::YcbcrEncoding>(stream.colour_space.encoding),
			   static_cast<ColorSpace::Range>(stream.colour_space.range));

	return config->pixelFormat != before.pixelFormat || config->size != before.size ||
	       config->bufferCount != before.bufferCount ||
	       (before.colorSpace && config->colorSpace != before.colorSpace);
}

/*
 * Raw formats for the raw role only: libcamerasrc would pick them for a
 * sink that takes anything.
 */
StreamFormats streamFormats(const struct topology &topology, bool raw)
{
	std::map<PixelFormat, std::vector<SizeRange>> formats;
	simcam_size sizes[MAX_SIZES];

	for (int i = 0; const struct format *format = format_at(i); i++) {
		const int count = format->raw == raw ? topology_sizes(&topology, format, sizes) : 0;

		/* Steps of 0 keep libcamerasrc from making a range of a lone size. */
		for (const simcam_size &size : Span<simcam_size>(sizes, count))
			formats[PixelFormat::fromString(format->name)].emplace_back(
				toSize(size), toSize(size), 0, 0);
	}

	return formats;
}

} /* namespace */

Configuration::Configuration(std::shared_ptr<struct station> station) : station_(std::move(station))
{
	resetTopology();
}

void Configuration::resetTopology()
{
	topology_ = {};
	topology_.camera = station_->camera;
	topology_.stride_padding = station_stride_padding(station_.get());
	topology_.format_exists = formatExists;
}

std::unique_ptr<Configuration> Configuration::forRoles(std::shared_ptr<struct station> station,
						       compat::Roles roles)
{
	auto config = std::make_unique<Configuration>(std::move(station));
	struct topology &topology = config->topology_;

	for (const StreamRole role : roles) {
		if (!topology_add_role(&topology, static_cast<stream_role>(role))) {
			LOG(Simcam, Error)
				<< "A camera makes at most one raw and three processed streams";
			return nullptr;
		}
	}

	topology_settle(&topology);
	for (const struct stream &stream :
	     Span<struct stream>(topology.streams, topology.stream_count)) {
		StreamConfiguration streamConfig(streamFormats(topology, stream.format->raw));

		fromStream(stream, &streamConfig);
		config->addConfiguration(streamConfig);
		config->stillIndex_ = stream.still ? int(config->size()) - 1 : config->stillIndex_;
	}

	config->validate();
	return config;
}

CameraConfiguration::Status Configuration::validate()
{
	bool adjusted = false;

	resetTopology();
	if (config_.empty())
		return Invalid;

	if (!compat::takeSensorMode(this, &topology_)) {
		LOG(Simcam, Error) << "The sensor has no mode of that size and bit depth";
		return Invalid;
	}

	const Transform flips = compat::settleFlips(this, station_->camera->rotation, &adjusted);

	topology_.hflip = !!(flips & Transform::HFlip);
	topology_.vflip = !!(flips & Transform::VFlip);

	for (auto config = config_.begin(); config != config_.end();) {
		struct stream stream = toStream(*config);

		stream.still = config - config_.begin() == stillIndex_;

		const bool kept = topology_add_stream(&topology_, &stream);

		config = kept ? config + 1 : config_.erase(config);
		adjusted |= !kept;
	}

	topology_settle(&topology_);
	for (size_t i = 0; i < config_.size(); i++)
		adjusted |= fromStream(topology_.streams[i], &config_[i]);

	return adjusted ? Adjusted : Valid;
}

} /* namespace libcamera::simcam */
