/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A camera's stages without the scheduler, on the caller's thread, for stages.py to time. */
#pragma once

#include "base/raw.h"

#pragma GCC visibility push(default)

struct rig;

/*
 * A shipped camera in its mode that is `width` wide, looking at `scene`, with 3A settled.
 * Returns NULL, after saying why, on failure.
 */
struct rig *rig_create(const char *camera, int width, const char *scene);
void rig_destroy(struct rig *rig);

/* The last frame that the sensor made. */
const struct raw_frame *rig_raw(const struct rig *rig);

/* The stages. Each works on what those before it left, and returns 0 or -errno. */
int rig_sensor(struct rig *rig);
int rig_copy(struct rig *rig);
int rig_p1(struct rig *rig);
int rig_ipa(struct rig *rig);
int rig_p2(struct rig *rig);
int rig_p1_still(struct rig *rig);
int rig_p2_still(struct rig *rig);
int rig_jpeg(struct rig *rig);
int rig_burst_begin(struct rig *rig);
int rig_burst_add(struct rig *rig);
int rig_burst_finish(struct rig *rig);
int rig_burst_finish_hdr(struct rig *rig);
int rig_fuse(struct rig *rig, const struct rig *mono);

#pragma GCC visibility pop
