/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Random things to ask of a camera, sensible and not. */
#pragma once

#include <libcamera/camera.h>

#include "harness.h"

/* Not yet validated. Null if the camera refuses the roles. */
std::unique_ptr<libcamera::CameraConfiguration> randomConfiguration(Dice &dice,
								    libcamera::Camera &camera);

/* Up to a few, some of the wrong type, length or range. */
void addRandomControls(Dice &dice, const libcamera::ControlInfoMap &offered,
		       libcamera::ControlList *list);

/* For command(): a change to the world, or a fault that lets every frame come soon and unmarked. */
std::string randomChange(Dice &dice);
std::string randomPassingFault(Dice &dice);
