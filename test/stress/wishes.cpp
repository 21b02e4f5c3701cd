/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "wishes.h"

#include <math.h>
#include <string.h>

#include <algorithm>

#include <libcamera/color_space.h>
#include <libcamera/formats.h>
#include <libcamera/stream.h>
#include <libcamera/transform.h>

using namespace libcamera;

namespace {

template<typename Config>
auto turn(Config *config, int way, int) -> decltype(void(config->orientation))
{
	config->orientation = static_cast<decltype(config->orientation)>(way + 1);
}

template<typename Config>
void turn(Config *config, int way, long)
{
	config->transform = static_cast<Transform>(way);
}

unsigned int randomLength(Dice &dice)
{
	return dice.oneIn(8) ? dice.pick({ 0u, 1u, 65537u, UINT32_MAX }) : dice.between(25, 150);
}

void alter(Dice &dice, StreamConfiguration *stream)
{
	const std::vector<PixelFormat> formats = stream->formats().pixelformats();

	stream->pixelFormat =
		dice.oneIn(12) ? dice.pick({ PixelFormat(), formats::NV24, formats::SRGGB12_CSI2P })
			       : formats[dice.bits() % formats.size()];
	if (!dice.oneIn(4))
		stream->size = { randomLength(dice), randomLength(dice) };
	stream->bufferCount = dice.oneIn(2) ? dice.between(1, 32) : dice.pick({ 0, 1, 2, 32, 99 });
	if (dice.oneIn(4))
		stream->colorSpace =
			dice.pick({ ColorSpace::Raw, ColorSpace::Srgb, ColorSpace::Sycc,
				    ColorSpace::Smpte170m, ColorSpace::Rec2020 });
}

template<typename Number>
ControlValue randomNumbers(Dice &dice, const ControlInfo &info, size_t count, bool isArray)
{
	const bool bounded = info.min().type() == ControlValue(Number()).type() && !dice.oneIn(8);
	std::vector<Number> numbers(count);

	for (Number &number : numbers) {
		const double low = bounded ? info.min().get<Number>() : 0;
		const double high = bounded ? info.max().get<Number>() : 0;
		const double value = low + (high - low) * dice.fraction();

		/* Random bits give huge, tiny and negative numbers, and now and then a NaN. */
		const uint64_t bits =
			dice.pick<uint64_t>({ dice.bits(), 0, UINT64_MAX, 0x7f800000, 1u << 31 });

		number = Number(std::is_integral_v<Number> ? round(value) : value);
		if (!bounded)
			memcpy(&number, &bits, sizeof(number));
	}

	return isArray ? ControlValue(Span<const Number>(numbers)) : ControlValue(numbers[0]);
}

ControlValue randomRectangles(Dice &dice, size_t count, bool isArray)
{
	std::vector<Rectangle> rectangles(count);

	for (Rectangle &rectangle : rectangles)
		rectangle = { int(randomLength(dice)) - 40, int(randomLength(dice)) - 40,
			      randomLength(dice), randomLength(dice) };
	return isArray ? ControlValue(Span<const Rectangle>(rectangles))
		       : ControlValue(rectangles[0]);
}

size_t properLength(const std::string &name)
{
	if (name == "ColourCorrectionMatrix")
		return 9;
	return name == "ColourGains" || name == "FrameDurationLimits" ? 2 : 1;
}

ControlValue randomValue(Dice &dice, const ControlId &id, const ControlInfo &info)
{
	static const uint8_t kBytes[] = { 1, 2, 3 };

	/* libcamera 0.7.2 reads this one itself, and asserts that it is a bool. */
	if (id.name() == "AeEnable")
		return dice.oneIn(2);

	const size_t count = dice.oneIn(8) ? dice.pick({ 1, 3, 9, 70 }) : properLength(id.name());
	const bool isArray = count != 1 || dice.oneIn(8);

	switch (dice.oneIn(8) ? dice.between(ControlTypeNone, ControlTypeSize) : id.type()) {
	case ControlTypeNone:
		return {};
	case ControlTypeBool:
		return dice.oneIn(2);
	case ControlTypeInteger32:
		return randomNumbers<int32_t>(dice, info, count, isArray);
	case ControlTypeInteger64:
		return randomNumbers<int64_t>(dice, info, count, isArray);
	case ControlTypeFloat:
		return randomNumbers<float>(dice, info, count, isArray);
	case ControlTypeRectangle:
		return randomRectangles(dice, count, isArray);
	case ControlTypeSize:
		return Size(3, 4);
	default:
		return Span<const uint8_t>(kBytes);
	}
}

} /* namespace */

std::unique_ptr<CameraConfiguration> randomConfiguration(Dice &dice, Camera &camera)
{
	std::vector<StreamRole> roles(dice.pick({ 1, 1, 2, 2, 3, 4 }));

	for (StreamRole &role : roles)
		role = static_cast<StreamRole>(dice.between(0, 3));

	std::unique_ptr<CameraConfiguration> config = camera.generateConfiguration(roles);

	if (!config)
		return nullptr;

	for (StreamConfiguration &stream : *config)
		alter(dice, &stream);
	if (dice.oneIn(3))
		turn(config.get(), dice.between(0, 7), 0);
	return config;
}

void addRandomControls(Dice &dice, const ControlInfoMap &offered, ControlList *list)
{
	/* The map's own order depends on addresses. */
	std::vector<const ControlId *> ids;

	for (const auto &[id, info] : offered) {
		const bool ownsFrames = id->name() == "HdrMode" || id->name() == "FlashMode";

		ids.insert(ids.end(), ownsFrames ? 3 : 1, id);
	}
	std::sort(ids.begin(), ids.end(), [](auto *a, auto *b) { return a->id() < b->id(); });

	for (int left = dice.between(1, 5); left; left--) {
		const ControlId *id = ids[dice.bits() % ids.size()];

		list->set(id->id(), randomValue(dice, *id, offered.at(id)));
	}
}

std::string randomChange(Dice &dice)
{
	return dice.pick({
		"'command': 'state'",
		"'command': 'set', 'light': {'lux': 0.5}",
		"'command': 'set', 'light': {'lux': 30000, 'illuminant': 'A'}, 'over': 0.05",
		"'command': 'set', 'light': {'flicker_hz': 100}, 'distance': 0.2",
		"'command': 'torch', 'on': true",
		"'command': 'torch', 'on': false",
		"'command': 'scene', 'scene': 'grey'",
		"'command': 'scene', 'scene': 'slanted-edge'",
	});
}

std::string randomPassingFault(Dice &dice)
{
	return dice.pick({
		"'drop', 'frames': 3",
		"'corrupt', 'frames': 2, 'rows': 9",
		"'corrupt', 'rows': 9999",
		"'late', 'ms': 15",
		"'jitter', 'ms': 1000",
		"'stall', 'ms': 20",
		"'stuck-lens'",
		"'sensor-delay', 'by': 1",
		"'sensor-delay', 'by': 4, 'frames': 6",
	});
}
