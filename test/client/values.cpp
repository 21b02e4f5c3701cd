/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "values.h"

#include <string.h>

#include <iomanip>
#include <sstream>
#include <vector>

using namespace libcamera;

namespace {

template<typename T>
ControlValue pack(ControlType type, bool isArray, const std::vector<double> &numbers,
		  size_t each = 1)
{
	const std::vector<T> typed(numbers.begin(), numbers.end());
	ControlValue value;

	value.reserve(type, isArray, typed.size() / each);
	if (!typed.empty())
		memcpy(value.data().data(), typed.data(), value.data().size());
	return value;
}

template<typename T>
std::string unpack(const ControlValue &value, size_t each = 1)
{
	std::vector<T> typed(value.numElements() * each);
	const bool isList = value.isArray() || each > 1;
	std::ostringstream text;

	memcpy(typed.data(), value.data().data(), typed.size() * sizeof(T));
	for (size_t i = 0; i < typed.size(); i++)
		text << (i ? "," : "") << std::setprecision(9) << +typed[i];
	return isList ? "[" + text.str() + "]" : text.str();
}

} /* namespace */

ControlValue parseValue(const std::string &text)
{
	const bool isArray = isupper(text[0]);
	std::istringstream list(text.substr(2));
	std::vector<double> numbers;

	for (std::string number; std::getline(list, number, ',');)
		numbers.push_back(std::stod(number));

	switch (tolower(text[0])) {
	case 'b':
		return pack<uint8_t>(ControlTypeBool, isArray, numbers);
	case 'i':
		return pack<int32_t>(ControlTypeInteger32, isArray, numbers);
	case 'l':
		return pack<int64_t>(ControlTypeInteger64, isArray, numbers);
	case 'r':
		return pack<int32_t>(ControlTypeRectangle, isArray, numbers, 4);
	default:
		return pack<float>(ControlTypeFloat, isArray, numbers);
	}
}

std::string toJson(const ControlValue &value)
{
	switch (value.type()) {
	case ControlTypeBool:
		return unpack<uint8_t>(value);
	case ControlTypeInteger32:
		return unpack<int32_t>(value);
	case ControlTypeInteger64:
		return unpack<int64_t>(value);
	case ControlTypeFloat:
		return unpack<float>(value);
	case ControlTypeRectangle:
		return unpack<int32_t>(value, 4);
	case ControlTypeSize:
		return unpack<int32_t>(value, 2);
	default:
		return '"' + value.toString() + '"';
	}
}

std::string toJson(const ControlList &list, const ControlIdMap &ids)
{
	std::ostringstream text;

	for (const auto &[id, value] : list)
		text << (text.tellp() ? ",\"" : "\"") << ids.at(id)->name()
		     << "\":" << toJson(value);
	return "{" + text.str() + "}";
}

std::string toJson(const ControlInfoMap &controls)
{
	std::ostringstream text;

	for (const auto &[id, info] : controls)
		text << (text.tellp() ? ",\"" : "\"") << id->name()
		     << "\":{\"min\":" << toJson(info.min()) << ",\"max\":" << toJson(info.max())
		     << ",\"default\":" << toJson(info.def()) << "}";
	return "{" + text.str() + "}";
}
