/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "scene/drawing.h"

#include "scene/chart.h"

double drawing_add(struct scene *scene, const struct part *part, struct conf *node)
{
	(void)node;
	chart_add(scene, part, CHART_COLOUR_CHECKER);
	return 1;
}
