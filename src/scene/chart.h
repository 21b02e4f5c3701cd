/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Test charts as the content of a part. docs/scenes.rst gives their geometry. */
#pragma once

#include "scene/model.h"

enum chart {
	CHART_GREY,
	CHART_COLOUR_CHECKER,
	CHART_SLANTED_EDGE,
};

void chart_add(struct scene *scene, const struct part *part, enum chart chart);
