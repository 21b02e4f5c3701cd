/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Control values as text. */
#pragma once

#include <string>

#include <libcamera/controls.h>

/* From "type:numbers": b, i, l (64 bits), f or r (rectangles), in capitals for an array. */
libcamera::ControlValue parseValue(const std::string &text);

std::string toJson(const libcamera::ControlValue &value);

/* An object, by the names in `ids`. */
std::string toJson(const libcamera::ControlList &list, const libcamera::ControlIdMap &ids);
std::string toJson(const libcamera::ControlInfoMap &controls);
