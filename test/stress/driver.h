/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * A careless application: it puts one camera through random calls, and
 * knows what each must return.
 */
#pragma once

#include <stdint.h>

#include <string>

#include <libcamera/camera_manager.h>

enum class Company {
	/* Every IPA process is this camera's, to be killed at will. */
	Alone,
	Neighbours,
	/* Another thread may hold one of its sensors. */
	Rival,
};

void driveCamera(libcamera::CameraManager &manager, const std::string &id, Company company,
		 uint64_t seed);
