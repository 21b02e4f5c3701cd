/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Which cameras are acquired, so that two that share a sensor exclude each other. */
#pragma once

#include "scheduler/cameras.h"

/* Zeroed, none is. Safe on any thread. */
struct claims {
	/* Bit i stands for camera i of the list. */
	unsigned int taken;
};

/* False if another camera with one of this one's sensors is taken. */
bool claims_take(struct claims *claims, const struct cameras *cameras,
		 const struct camera_description *camera);
void claims_drop(struct claims *claims, const struct cameras *cameras,
		 const struct camera_description *camera);
