/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Between libcamera's controls and properties and the core's. */
#pragma once

#include <libcamera/controls.h>

#include "handler/core.h"

namespace libcamera::simcam {

ControlInfoMap toControlInfoMap(const control_table &table);

/* Nothing is trusted: libcamera checks neither the type nor the length of a value. */
void fromControlList(const ControlList &list, control_values *values);

void toControlList(const control_values &values, ControlList *list);

void setProperties(const camera_description &camera, const simcam_sensor_info &sensor,
		   ControlList *list);

} /* namespace libcamera::simcam */
