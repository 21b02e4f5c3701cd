/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Scene modes: each is a set of choices that a photographer would make with the other controls. */
#pragma once

#include <simcam/controls.h>

/* The controls with the mode's choices in place of those that are at their defaults. */
struct simcam_controls preset_apply(const struct simcam_controls *controls);
