/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A careless application: it puts one camera through random calls, and knows what each must return.
 */
#pragma once

#include <libcamera/camera_manager.h>

/* `rivalled` says that another thread may hold one of the camera's sensors. */
void driveCamera(libcamera::CameraManager &manager, const std::string &id, bool rivalled,
		 uint64_t seed);
