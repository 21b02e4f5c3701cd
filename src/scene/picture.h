/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A picture as the content of a part, flat or sliced by a depth map. */
#pragma once

#include "scene/model.h"

void picture_add(struct scene *scene, const struct part *part);

/*
 * Add a layer for each level that the part's depth map uses, white being nearest.
 * Returns the distance at the picture's centre, to which the layers are tied.
 */
double picture_add_slices(struct scene *scene, const struct part *part, double near_m,
			  double far_m);

/* layer_covers() for the layers of a picture. */
bool picture_covers(const struct layer *layer, struct scene_point point);
