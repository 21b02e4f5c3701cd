/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "handler/controls.h"

#include <math.h>
#include <string.h>

#include <algorithm>
#include <map>
#include <string_view>
#include <vector>

#include <libcamera/control_ids.h>
#include <libcamera/property_ids.h>

#include "handler/compat.h"

namespace libcamera::simcam {

namespace {

control_type coreType(ControlType type)
{
	switch (type) {
	case ControlTypeBool:
		return CONTROL_BOOL;
	case ControlTypeInteger32:
		return CONTROL_INT32;
	case ControlTypeInteger64:
		return CONTROL_INT64;
	case ControlTypeFloat:
		return CONTROL_FLOAT;
	case ControlTypeRectangle:
		return CONTROL_RECTANGLE;
	default:
		return CONTROL_OTHER;
	}
}

/* Null if this libcamera has no such control of this type. */
const ControlId *findControl(const char *name, control_type type)
{
	static const auto byName = [] {
		std::map<std::string_view, const ControlId *> ids;

		for (const auto &[number, id] : controls::controls)
			ids.emplace(id->name(), id);
		return ids;
	}();
	const auto found = byName.find(name);

	return found != byName.end() && coreType(found->second->type()) == type ? found->second
										: nullptr;
}

/* libcamera's controls and simcam's own. Clients may hold on to these until they exit. */
const ControlIdMap &allControls()
{
	static const ControlIdMap *const all = [] {
		auto *ids = new ControlIdMap(controls::controls);

		for (int i = 0; const control_info *info = control_vendor_at(i); i++) {
			const ControlType type =
				info->type == CONTROL_BOOL ? ControlTypeBool : ControlTypeInteger32;

			if (!info->later_standard || !findControl(info->name, info->type))
				ids->emplace(info->vendor_id,
					     compat::createControl(*info, type).release());
		}
		return ids;
	}();

	return *all;
}

/* Null if an application cannot set it. */
const ControlId *findSettable(const control_info &info)
{
	const auto own = allControls().find(info.vendor_id);

	if (!info.name || info.read_only)
		return nullptr;
	return own != allControls().end() ? own->second : findControl(info.name, info.type);
}

/* A Rectangle is laid out as four 32-bit numbers. */
size_t numbersIn(control_type type, size_t elements)
{
	return type == CONTROL_RECTANGLE ? 4 * elements : elements;
}

/* Call `visit` with a value of the C++ type that holds one number of a control. */
template<typename Visitor>
void withNumberType(control_type type, Visitor visit)
{
	if (type == CONTROL_BOOL)
		visit(uint8_t{});
	else if (type == CONTROL_INT64)
		visit(int64_t{});
	else if (type == CONTROL_FLOAT)
		visit(float{});
	else if (type != CONTROL_OTHER)
		visit(int32_t{});
}

template<typename Number>
ControlValue makeValue(const ControlId *id, const Number *numbers, size_t count = 1,
		       bool isArray = false)
{
	const control_type type = coreType(id->type());
	ControlValue value;

	value.reserve(id->type(), isArray, count);
	withNumberType(type, [&](auto number) {
		for (size_t i = 0; i < numbersIn(type, count); i++) {
			number = static_cast<decltype(number)>(numbers[i]);
			memcpy(value.data().data() + i * sizeof(number), &number, sizeof(number));
		}
	});
	return value;
}

ControlInfo makeInfo(const ControlId *id, const control_info &info)
{
	const ControlValue fallback =
		makeValue(id, info.fallback, std::max(info.fallback_count, 1), info.fallback_count);

	if (!info.choices)
		return ControlInfo(makeValue(id, info.min), makeValue(id, info.max), fallback);

	std::vector<ControlValue> choices;

	for (int32_t choice = 0; info.choices[choice]; choice++) {
		if (control_offers(&info, choice))
			choices.emplace_back(choice);
	}
	return ControlInfo(Span<const ControlValue>(choices), fallback);
}

} /* namespace */

ControlInfoMap toControlInfoMap(const control_table &table)
{
	ControlInfoMap::Map map;

	for (const control_info &info : table.infos) {
		if (const ControlId *id = findSettable(info))
			map.emplace(id, makeInfo(id, info));
	}

	return { std::move(map), allControls() };
}

void fromControlList(const ControlList &list, control_values *values)
{
	values->count = 0;
	for (const auto &entry : list) {
		const auto id = allControls().find(entry.first);
		const ControlValue &source = entry.second;

		if (id == allControls().end() || values->count == CONTROL_MAX_COUNT)
			continue;

		control_value &value = values->list[values->count++];

		value.name = id->second->name().c_str();
		value.type = coreType(source.type());
		value.is_array = source.isArray();
		value.count = int(source.numElements());

		const size_t count =
			std::min<size_t>(numbersIn(value.type, value.count), CONTROL_MAX_NUMBERS);

		withNumberType(value.type, [&](auto number) {
			for (size_t i = 0; i < count; i++) {
				memcpy(&number, source.data().data() + i * sizeof(number),
				       sizeof(number));
				if (value.type == CONTROL_FLOAT)
					value.reals[i] = number;
				else
					value.integers[i] = number;
			}
		});
	}
}

void toControlList(const control_values &values, ControlList *list)
{
	for (const control_value &value : Span<const control_value>(values.list, values.count)) {
		const ControlId *id = findControl(value.name, value.type);

		if (id && value.type == CONTROL_FLOAT)
			list->set(id->id(),
				  makeValue(id, value.reals, value.count, value.is_array));
		else if (id)
			list->set(id->id(),
				  makeValue(id, value.integers, value.count, value.is_array));
	}
}

void setProperties(const camera_description &camera, const simcam_sensor_info &sensor,
		   ControlList *list)
{
	const Size array(sensor.array.width, sensor.array.height);
	const auto cellNm = static_cast<unsigned int>(lround(1000 * camera.sensor.pixel_um));
	const Rectangle active[] = { Rectangle(array) };

	list->set(properties::Location, int32_t(camera.location));
	list->set(properties::Rotation, camera.rotation);
	list->set(properties::Model, std::string(camera.model));
	if (cellNm)
		list->set(properties::UnitCellSize, Size(cellNm, cellNm));
	list->set(properties::PixelArraySize, array);
	list->set(properties::PixelArrayActiveAreas, Span<const Rectangle>(active));
	list->set(properties::ScalerCropMaximum,
		  Rectangle(sensor.window.x, sensor.window.y, sensor.window.width,
			    sensor.window.height));
	/* Binning averages, so every mode gives the same level. */
	list->set(properties::SensorSensitivity, 1.0f);
	list->set(properties::draft::ColorFilterArrangement,
		  sensor.monochrome ? int32_t(properties::draft::MONO)
				    : int32_t(camera.sensor.order));
	compat::listNoDevice(list);
}

} /* namespace libcamera::simcam */
