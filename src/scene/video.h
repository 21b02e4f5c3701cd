/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A sequence of numbered pictures, played in a loop. */
#pragma once

#include "scene/model.h"

/* Find the pictures that follow the one at `path`, by the last number in its name. */
int video_open(struct video *video, const char *path, double fps, struct error *error);
void video_close(struct video *video);

/* Which picture shows at a moment. It is 0 for a zeroed video. */
int video_picture(const struct video *video, double time_s);

int video_read(const struct video *video, int picture, struct image *image, struct error *error);
