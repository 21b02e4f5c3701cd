/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The built-in drawings, as the content of a part. */
#pragma once

#include "scene/model.h"

/*
 * Add the layers of the drawing that `node` names, or of the still life if it is
 * absent. Returns the usual distance of the drawing's subject.
 */
double drawing_add(struct scene *scene, const struct part *part, struct conf *node);
